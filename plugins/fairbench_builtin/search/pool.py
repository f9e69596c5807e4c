"""A set of scored rules, and the choice of the best among them."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fairbench import Floats, Objective, Policy, Region, Scores, Solution

#: Objectives closer than this, in search units, are equal.
TOLERANCE = 1e-9


@dataclass(frozen=True, eq=False)
class Pool:
    """Rules as sums (rules, columns), with tags (rules, ...) from which to rebuild them."""

    sums: Floats
    tags: Floats

    def __len__(self) -> int:
        return len(self.sums)

    def __getitem__(self, index: NDArray[Any] | slice | list[int]) -> Pool:
        return Pool(self.sums[index], self.tags[index])

    @classmethod
    def join(cls, pools: Sequence[Pool]) -> Pool:
        """The rules of all the pools, in order."""
        sums, tags = [pool.sums for pool in pools], [pool.tags for pool in pools]
        return cls(np.concatenate(sums), np.concatenate(tags))


@dataclass(frozen=True)
class Query:
    """An objective to minimise within a region."""

    objective: Objective
    region: Region

    @property
    def objectives(self) -> list[Objective]:
        """Everything that the query wants small."""
        return [self.objective, *(limit for part in self.region.parts for limit in part)]

    def split(self) -> list[Query]:
        """The query on each distinct part of its region."""
        return [Query(self.objective, Region((part,))) for part in dict.fromkeys(self.region.parts)]

    def best(self, scores: Scores) -> int:
        """The nearest to the region, then the least objective, most value and least unfairness."""
        excess = self.region.excess(scores)
        least = excess.min()
        index = np.flatnonzero(excess <= max(least, TOLERANCE))
        for measure in (self.objective, _lost_value, _total_unfairness):
            if len(index) > 1:
                values = measure(Scores(scores.array[index]))
                index = index[values <= values.min() + TOLERANCE]
        if not len(index):
            raise ValueError("an objective or the metric gave NaN")
        return int(index[0])

    def ranking(self, scores: Scores) -> NDArray[np.intp]:
        """All indices, better ones first; unlike `best` it breaks no ties."""
        excess = np.maximum(self.region.excess(scores), TOLERANCE)
        return np.lexsort((self.objective(scores), excess))

    def elite(self, scores: Scores, count: int) -> NDArray[np.intp]:
        """The best rules, in turn with those just outside the region that would beat them."""
        best, values, excess = self.best(scores), self.objective(scores), self.region.excess(scores)
        outside = excess > max(excess[best], TOLERANCE)
        sides = (~outside, values), (outside & (values < values[best]), excess)
        picks = [
            np.flatnonzero(side)[np.unique(key[side], return_index=True)[1][:count]]
            for side, key in sides
        ]
        turns = np.argsort(np.concatenate([np.arange(len(each)) for each in picks]), kind="stable")
        return np.append(best, np.concatenate(picks)[turns])

    def answer(
        self, scores: Scores, tag: Floats, build: Callable[[Floats], Policy], exact: bool
    ) -> Solution | None:
        """One rule as the solution, unless it lies outside the region."""
        if self.region.excess(scores) > TOLERANCE:
            return None
        return Solution(scores, partial(build, tag), exact)


def solutions(
    scores: Scores, tags: Floats, build: Callable[[Floats], Policy], exact: bool
) -> list[Solution]:
    """Every rule as a solution."""
    pairs = zip(scores.array, tags, strict=True)
    return [Solution(Scores(row), partial(build, tag), exact) for row, tag in pairs]


def _lost_value(scores: Scores) -> Floats:
    return -scores.value


def _total_unfairness(scores: Scores) -> Floats:
    return scores.action_unfairness + scores.outcome_unfairness
