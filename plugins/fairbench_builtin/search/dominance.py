"""Dominance among points on three axes, each of which is better when smaller."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from fairbench import Floats, Ints
from fairbench_builtin.search.compiled import kernel


def undominated(keys: Floats, tie_break: Floats) -> Ints:
    """Indices of the front of `keys` (3, points), in order of the first axis.

    Among points equal on the first two axes, a smaller `tie_break` is never dropped for a larger.
    """
    order = np.argsort(keys[0])
    ranks = np.unique(keys[1], return_inverse=True)[1]
    keep = np.zeros(len(order), dtype=np.bool_)
    _mark_front(order, keys[0].copy(), ranks, keys[2].copy(), tie_break.copy(), keep)
    return order[keep]


@kernel("void(i8[::1], f8[::1], i8[::1], f8[::1], f8[::1], b1[::1])")
def _mark_front(
    order: Ints, first: Floats, ranks: Ints, third: Floats, tie: Floats, keep: NDArray[np.bool_]
) -> None:
    count = len(order)
    # Shell sort each run of ties on the first axis by the second, the tie-break and the index.
    start = 0
    while start < count:
        stop = start + 1
        while stop < count and first[order[stop]] == first[order[start]]:
            stop += 1
        gap = stop - start
        while gap > 1:
            gap = max(1, gap * 5 // 11)
            for place in range(start + gap, stop):
                point = order[place]
                while place >= start + gap:
                    other = order[place - gap]
                    if (ranks[other], tie[other], other) < (ranks[point], tie[point], point):
                        break
                    order[place] = other
                    place -= gap
                order[place] = point
        start = stop
    # A Fenwick tree holds the least third key among earlier points up to each rank.
    least = np.empty(count + 1)
    least[:] = np.inf
    for place in range(count):
        point = order[place]
        node = ranks[point] + 1
        while node > 0 and least[node] > third[point]:
            node -= node & -node
        if node == 0:
            keep[place] = True
            node = ranks[point] + 1
            while node <= count and least[node] > third[point]:
                least[node] = third[point]
                node += node & -node


@dataclass(frozen=True, eq=False)
class Sieve:
    """A grid over the first two axes that shows in one look-up that a point is dominated.

    A point's cell is floor((key − low) · scale), clipped to the grid. The cell holds the least
    third key among known points that are no worse than the cell's best corner.
    """

    grid: Floats
    low: Floats
    scale: Floats

    @classmethod
    def of(cls, keys: Floats, size: int, strict: bool) -> "Sieve":
        """The sieve of known points. If `strict`, ties on both of the first axes get through."""
        grid = np.full((size, size), np.inf)
        if not keys.shape[1]:
            return cls(grid, np.zeros(2), np.ones(2))
        least = keys[:2].min(axis=1)
        # A power of two, so that the best key falls exactly on the edge of cell 1.
        width = 2.0 ** np.ceil(np.log2(np.maximum(np.ptp(keys[:2], axis=1), 1e-6) / (size - 3)))
        low = least - width * (1.001 if strict else 1.0)
        cells = np.ceil((keys[:2].T - low) / width).astype(np.int64).clip(0, size - 1)
        np.minimum.at(grid, tuple(cells.T), keys[2])
        np.minimum.accumulate(grid, axis=0, out=grid)
        np.minimum.accumulate(grid, axis=1, out=grid)
        return cls(grid, low, 1 / width)

    def passes(self, keys: Floats) -> NDArray[np.bool_]:
        """Which points may be undominated."""
        size = len(self.grid)
        rows, columns = (
            ((keys[axis] - self.low[axis]) * self.scale[axis]).clip(0, size - 1).astype(np.int64)
            for axis in range(2)
        )
        result: NDArray[np.bool_] = keys[2] < self.grid.ravel()[rows * size + columns]
        return result
