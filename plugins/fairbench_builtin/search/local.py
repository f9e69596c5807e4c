"""Local search over any class that can propose neighbours.

One exploration of the front serves every query. A query then polishes the best rules on it. Both
steps are pure functions of their inputs, so a cell's result never depends on the other cells.
"""

from collections.abc import Hashable
from typing import Protocol

import numpy as np

from fairbench import Floats, Objective, Policy, Problem, Region, Scores, Solution
from fairbench_builtin.search.archive import View
from fairbench_builtin.search.dominance import undominated
from fairbench_builtin.search.pool import Pool, Query, solutions
from fairbench_builtin.search.table import Table


class Neighbourhood(Protocol):
    """The part of a local search that knows the class."""

    table: Table

    def explore(self, view: View) -> Pool:
        """Rules within the budget that come near the front in this view."""

    def polish(self, query: Query, known: Pool, scores: Scores) -> Pool:
        """The best rule that can be reached from the known ones; never worse than they are."""

    def rule(self, tag: Floats) -> Policy:
        """The policy that a tag stands for."""


class LocalSearch:
    """One cell's search. It remembers its answers, as later stages must start inside them."""

    def __init__(self, problem: Problem, neighbourhood: Neighbourhood, key: Hashable) -> None:
        self._problem, self._moves, self._key = problem, neighbourhood, key
        self._answers: list[Pool] = []

    def explored(self, view: View) -> Pool:
        """The shared exploration of a view."""
        return self._problem.shared((self._key, view), lambda: self._moves.explore(view))

    def minimize(self, objective: Objective, region: Region) -> Solution | None:
        query, table = Query(objective, region), self._moves.table
        view = View.answering(query)
        fronts = [self.explored(each) for each in ([view] if view else View)]
        # An unconstrained query needs no earlier answer, so all cells that ask it share it.
        earlier = [] if region == Region() else self._answers
        known = Pool.join([*fronts, *earlier])
        key = (self._key, query, tuple(answer.tags.tobytes() for answer in earlier))
        best = self._problem.shared(
            key, lambda: self._moves.polish(query, known, table.scores(known.sums))
        )
        self._answers.append(best)
        scores = Scores(table.scores(best.sums).array[0])
        return query.answer(scores, best.tags[0], self._moves.rule, False)

    def front(self) -> list[Solution]:
        pool = Pool.join([self.explored(View.TRADE_OFF), *self._answers])
        scores = self._moves.table.scores(pool.sums)
        keys = np.stack([-scores.value, scores.outcome_unfairness, scores.action_unfairness])
        keep = undominated(keys, keys[2])
        return solutions(Scores(scores.array[keep]), pool.tags[keep], self._moves.rule, False)
