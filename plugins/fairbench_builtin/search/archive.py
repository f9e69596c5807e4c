"""Fronts that answer many queries at once, kept up to date as rules stream in."""

from dataclasses import dataclass
from enum import Enum

import numpy as np

from fairbench import Floats
from fairbench_builtin.search.dominance import Sieve, undominated
from fairbench_builtin.search.pool import Pool, Query
from fairbench_builtin.search.table import TERMS, Table


class View(Enum):
    """Three objectives whose front holds the answer to any query that is monotone in them."""

    TRADE_OFF = "value, outcome unfairness, action unfairness"
    WELFARE_ACTION = "both groups' welfare, action unfairness"
    WELFARE_OUTCOME = "both groups' welfare, outcome unfairness"

    @classmethod
    def answering(cls, query: Query) -> "View | None":
        """A view whose front holds the query's answer, if there is one."""
        if all(each.favours_front for each in query.objectives):
            return cls.TRADE_OFF
        if not all(each.forms for each in query.objectives):
            return None
        forms = np.concatenate([each.matrix(2) for each in query.objectives])
        _, value, action, outcome, treated, *welfare = forms.T
        if treated.any() or np.max([value, *welfare, -action, -outcome]) > 0:
            return None
        if not outcome.any():
            return cls.WELFARE_ACTION
        return None if action.any() else cls.WELFARE_OUTCOME


@dataclass(frozen=True, eq=False)
class Axes:
    """A view's keys straight from the sums: max(x, link · x) with x = matrix · sums + offset."""

    matrix: Floats
    offset: Floats
    link: Floats


class Archive:
    """The front, in one view, of all the rules offered so far."""

    def __init__(self, table: Table, view: View, tag_width: int, sieve_size: int) -> None:
        self.table, self.view, self._sieve_size = table, view, sieve_size
        self.axes = _axes(table, view)
        self.keep(Pool(np.empty((0, len(table.base))), np.empty((0, tag_width))))

    def keys(self, sums: Floats) -> Floats:
        """Each rule's place on the view's axes, shape (3, rules); smaller is better."""
        if self.axes is not None:
            values = self.axes.matrix @ sums.T + self.axes.offset[:, None]
            keys: Floats = np.maximum(values, values * self.axes.link[:, None])
            return keys
        scores = self.table.scores(sums)
        action, outcome = scores.action_unfairness, scores.outcome_unfairness
        if self.view is View.TRADE_OFF:
            return np.stack([-scores.value, outcome, action])
        third = action if self.view is View.WELFARE_ACTION else outcome
        return np.stack([-sums[:, 0], -sums[:, 1], third])

    def offer(self, rules: Pool) -> None:
        """Add the rules that nothing dominates, and drop those that they dominate."""
        passed = np.flatnonzero(self.sieve.passes(self.keys(rules.sums)))
        if len(passed):
            pool = Pool.join([self.pool, rules[passed]])
            scores = self.table.scores(pool.sums)
            total = scores.action_unfairness + scores.outcome_unfairness
            self.keep(pool[undominated(self.keys(pool.sums), total)])

    def keep(self, pool: Pool) -> None:
        """Replace the contents."""
        self.pool = pool
        strict = self.view is not View.TRADE_OFF
        self.sieve = Sieve.of(self.keys(pool.sums), self._sieve_size, strict)


def _axes(table: Table, view: View) -> Axes | None:
    if table.links is None:
        return None
    matrix, offset, link = np.zeros((3, len(table.base))), np.zeros(3), np.ones(3)
    if view is View.TRADE_OFF:
        matrix[0, :2] = -1
        unfairness = {1: 1, 2: 0}
    else:
        matrix[0, 0] = matrix[1, 1] = -1
        unfairness = {2: 0 if view is View.WELFARE_ACTION else 1}
    for axis, kind in unfairness.items():
        matrix[axis, TERMS + kind] = 1
        link[axis] = table.links[kind]
        if link[axis] < 0:
            offset[axis] = table.base[TERMS + kind] / table.step[TERMS + kind]
    return Axes(matrix, offset, link)
