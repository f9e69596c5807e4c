"""Exact answers over a class whose rules can all be listed."""

from collections.abc import Hashable, Iterator
from typing import Protocol

from fairbench import Floats, Objective, Policy, Problem, Region, Scores, Solution
from fairbench_builtin.search.archive import Archive, View
from fairbench_builtin.search.pool import Pool, Query, solutions
from fairbench_builtin.search.table import Table


class Listing(Protocol):
    """Every rule of a class that is within the budget."""

    table: Table
    tag_width: int

    def stream(self, archive: Archive | None) -> Iterator[Pool]:
        """The rules, in batches. Those that the archive already dominates may be left out."""

    def rule(self, tag: Floats) -> Policy:
        """The policy that a tag stands for."""


class ExactSearch:
    """Answers from a front where the query allows it, and otherwise by scanning every rule."""

    def __init__(self, problem: Problem, listing: Listing, key: Hashable) -> None:
        self._problem, self._listing, self._key = problem, listing, key

    def minimize(self, objective: Objective, region: Region) -> Solution | None:
        query = Query(objective, region)
        view = View.answering(query)
        pool, scores = self.scored_front(view) if view else self.scan(query)
        best = query.best(scores)
        return query.answer(Scores(scores.array[best]), pool.tags[best], self._listing.rule, True)

    def front(self) -> list[Solution]:
        pool, scores = self.scored_front(View.TRADE_OFF)
        return solutions(scores, pool.tags, self._listing.rule, True)

    def scored_front(self, view: View) -> tuple[Pool, Scores]:
        """The whole front in a view."""

        def collect() -> tuple[Pool, Scores]:
            archive = Archive(self._listing.table, view, self._listing.tag_width, 256)
            for batch in self._listing.stream(archive):
                archive.offer(batch)
            return archive.pool, archive.table.scores(archive.pool.sums)

        return self._problem.shared((self._key, view), collect)

    def scan(self, query: Query) -> tuple[Pool, Scores]:
        """The best rule of each batch."""
        table = self._listing.table
        batches = (batch for batch in self._listing.stream(None) if len(batch))
        pool = Pool.join([batch[[query.best(table.scores(batch.sums))]] for batch in batches])
        return pool, table.scores(pool.sums)
