"""A problem as sums over merged rows: the one form that every deterministic search works on."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from fairbench import Floats, GapMetric, Ints, Metric, Problem, Scores, Units

#: The columns of the sums: each world's reward, the number treated, then the metric's terms.
TREATED, TERMS = 2, 3


@dataclass(frozen=True, eq=False)
class Table:
    """What each distinct row adds to the sums, by its actions a0 and a1 in the two worlds.

    It adds a0·gains[0] + a1·gains[1] + a0·a1·gains[2]; `gains` has shape (rows, 3, columns) and
    `points`, the covariates, (2, rows, features). Gains are rounded to a grid on which addition
    is exact, so equal rules get equal sums in any order. A column's mean is base + step · sum.

    World 0 is that of the first row's group, so swapping the labels changes no search path.
    """

    points: Floats
    gains: Floats
    base: Floats
    step: Floats
    limit: float
    groups: tuple[int, int]
    shares: Floats
    metric: Metric
    units: Units

    def __len__(self) -> int:
        return len(self.gains)

    @property
    def links(self) -> tuple[float, float] | None:
        """For each unfairness, -1 if it grows with |term's mean| and 1 if with the mean itself.

        None if the metric has some other form, so that only NumPy can score it.
        """
        if not has_gap_form(self.metric):
            return None
        return (-1.0, -1.0) if getattr(self.metric, "pooled", False) else (1.0, 1.0)

    def scores(self, sums: Floats) -> Scores:
        """The objectives in search units, from sums of shape (rules, columns)."""
        means = sums * self.step + self.base
        unfairness = self.metric.unfairness(means[:, TERMS:])
        columns = np.empty((6, len(sums)))
        columns[0] = (sums[:, 0] + sums[:, 1]) * self.step[0] + (self.base[0] + self.base[1])
        columns[1] = np.maximum(unfairness[:, 0], 0)
        columns[2] = np.maximum(unfairness[:, 1], 0) / self.units.outcome_unfairness
        columns[3] = means[:, TREATED]
        for world, group in enumerate(self.groups):
            columns[4 + group] = means[:, world] / self.shares[world]
        return Scores(columns.T)

    def sums(self, first: Floats, second: Floats, rows: slice = slice(None)) -> Floats:
        """The sums for rules whose actions in the two worlds have shape (rules, rows)."""
        gains = self.gains[rows]
        total: Floats = first @ gains[:, 0] + second @ gains[:, 1] + (first * second) @ gains[:, 2]
        return total

    def affordable(self, sums: Floats) -> NDArray[np.bool_]:
        """Which rules keep to the budget."""
        return sums[:, TREATED] <= self.limit

    def blocks(self, size: int) -> list[slice]:
        """The rows, in slices that bound the memory of a step."""
        return [slice(start, start + size) for start in range(0, len(self), size)]

    def sample(self, rows: Ints) -> Table:
        """A smaller table of about the same means."""
        share = len(rows) / len(self)
        return replace(
            self,
            points=self.points[:, rows],
            gains=self.gains[rows],
            step=self.step / share,
            limit=self.limit * share,
        )


def has_gap_form(metric: Metric) -> bool:
    """Whether the metric is a `GapMetric` that has kept that class's formulas."""
    return all(
        getattr(type(metric), name) is getattr(GapMetric, name) for name in ("terms", "unfairness")
    )


def table_of(problem: Problem) -> Table:
    """The problem's table, built once."""
    return problem.shared("table", lambda: _build(problem))


def merge(*matrices: Floats) -> tuple[Ints, Ints]:
    """Number the distinct rows in order of appearance: each row's number, each number's row."""
    mixed = np.zeros(len(matrices[0]), dtype=np.uint64)
    for matrix in matrices:
        for column in matrix.T:
            mixed = pd.util.hash_array(mixed ^ (column + 0.0).view(np.uint64), categorize=False)
    codes = pd.factorize(mixed)[0]
    return codes, np.flatnonzero(np.diff(np.maximum.accumulate(codes), prepend=-1))


def _build(problem: Problem) -> Table:
    worlds = problem.worlds
    count = len(worlds.group)
    groups = (int(worlds.group[0]), 1 - int(worlds.group[0]))
    member = np.stack([worlds.group == group for group in groups], axis=1)

    def columns(*actions: int) -> Floats:
        by_group = np.array(actions)[list(groups)]
        own = by_group[worlds.group]
        reward = worlds.reward[np.arange(count), own] / problem.units.value
        terms = worlds.terms(np.broadcast_to(np.eye(2)[by_group][:, None], (2, count, 2)))
        if not np.isfinite(terms).all():
            raise ValueError(f"the metric {worlds.metric.name} gave NaN or infinite terms")
        return np.column_stack([member * reward[:, None], own, terms])

    untreated = columns(0, 0)
    gains: Floats = np.empty((count, 3, untreated.shape[1]))
    for part, actions in enumerate([(1, 0), (0, 1), (1, 1)]):
        gains[:, part] = columns(*actions) - untreated
    scale = np.maximum(gains.max(axis=(0, 1)), -gains.min(axis=(0, 1)))
    scale[:2] = scale[:2].max()
    scale[scale == 0] = 1.0
    grid = 2.0 ** min(36, 49 - math.ceil(math.log2(count)))
    gains *= grid / scale
    np.round(gains, out=gains)
    gains /= grid
    gains[:, 2] -= gains[:, 0] + gains[:, 1]

    codes, first = merge(*(worlds.covariates[group] for group in groups))
    if len(first) < count:
        flat = gains.reshape(count, -1).T
        merged: Floats = np.array([np.bincount(codes, each) for each in flat])
        gains = np.ascontiguousarray(merged.T).reshape(len(first), 3, -1)
    # A view where no rows merge, which saves a copy of the largest array.
    points = worlds.covariates[:: 1 - 2 * groups[0]]
    return Table(
        points=points[:, first] if len(first) < count else points,
        gains=gains,
        base=untreated.mean(axis=0),
        step=scale / count,
        limit=problem.budget * count * (1 + 1e-12),
        groups=groups,
        shares=member.mean(axis=0),
        metric=worlds.metric,
        units=problem.units,
    )
