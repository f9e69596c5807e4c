"""Every linear rule on one or two covariates, by rotating the weights through all orderings.

A rule is an ordering of the points and a cut for each world; prefix sums score it in O(1). When
the rotation passes a critical angle, only the cuts between the points that trade places are new.
"""

from collections.abc import Iterator

import numpy as np

from fairbench import Floats, Ints, Policy
from fairbench_builtin.search.archive import Archive
from fairbench_builtin.search.dominance import Sieve
from fairbench_builtin.search.frame import Frame
from fairbench_builtin.search.pool import Pool
from fairbench_builtin.search.rotation import rotate

#: Points or critical angles closer than this differ only by rounding, so no rule splits them.
_SAME = 1e-10
_BATCH = 30_000


class Sweep:
    """The listing of linear rules. A tag is (angle, cut in world 0, cut in world 1)."""

    tag_width = 3

    def __init__(self, frame: Frame, unaware: bool) -> None:
        self.frame, self.table, self.unaware = frame, frame.table, unaware
        plane = np.zeros((len(self.table), 2))
        plane[:, : len(frame.middle)] = frame.middle.T
        labels = _clusters(plane[:, 0]) * len(plane) + _clusters(plane[:, 1])
        _, first, self.codes = np.unique(labels, return_index=True, return_inverse=True)
        self.points = plane[first]
        self.gains = np.zeros((len(first), *self.table.gains.shape[1:]))
        np.add.at(self.gains, self.codes, self.table.gains)
        none = np.empty((0, 2), dtype=np.int64), np.zeros(2, dtype=np.int64)
        if len(frame.middle) == 2:
            self.turns = [_critical_angles(self.points)]
        else:
            self.turns = [(np.array([angle]), *none) for angle in (0.0, np.pi)]

    def stream(self, archive: Archive | None) -> Iterator[Pool]:
        # Two sparse passes give the sieve a nearly final front before the full one.
        for stride in (499, 23, 1) if archive and archive.axes else (1,):
            for turn in self.turns:
                yield from self._pass(archive, stride, *turn)

    def _pass(
        self, archive: Archive | None, stride: int, angles: Floats, pairs: Ints, bounds: Ints
    ) -> Iterator[Pool]:
        count, _, width = self.gains.shape
        axes = archive.axes if archive else None
        matrix = axes.matrix if axes else np.zeros((3, width))
        gains = np.concatenate([self.gains, self.gains @ matrix.T], axis=2)
        order = self._order(angles[0])
        prefix = np.zeros((3, width + 3, count + 1))
        prefix[:, :, 1:] = np.cumsum(gains[order], axis=0).transpose(1, 2, 0)
        state = np.array([0, count + 1, 0])
        places, cuts = np.argsort(order), np.arange(count + 1)
        while state[0] < len(angles):
            sieve = archive.sieve if archive and axes else Sieve.of(np.empty((3, 0)), 1, False)
            shape = [axes.offset, axes.link] if axes else [np.zeros(3), np.ones(3)]
            found = np.empty((_BATCH + 2 * count + 2, width + 3))
            filled = rotate(
                self.points, gains, angles, pairs, bounds, order, places, prefix, cuts, state,
                sieve.grid, np.concatenate([sieve.low, sieve.scale, *shape]),
                self.table.limit, stride, self.unaware, found,
            )  # fmt: skip
            yield Pool(found[:filled, :width], found[:filled, width:])

    def _order(self, angle: float) -> Ints:
        return np.argsort(-(self.points @ [np.cos(angle), np.sin(angle)]), kind="stable")

    def rule(self, tag: Floats) -> Policy:
        """The rule at the middle of the angles that treat the same points."""
        angle, places = tag[0], np.argsort(self._order(tag[0]))
        treated = [places < cut for cut in tag[1:]]
        if len(self.frame.middle) == 2:
            turned = (self.points @ [1, 1j]) * np.exp(-1j * angle)
            apart = [np.angle(turned[mask, None] - turned[~mask]).ravel() for mask in treated]
            if len(offsets := np.concatenate(apart)):
                angle += (offsets.min() + offsets.max()) / 2
        direction = np.array([np.cos(angle), np.sin(angle)])[: len(self.frame.middle)]
        weights = self.frame.basis @ direction
        return self.frame.midway(weights, [mask[self.codes] for mask in treated])


def _clusters(values: Floats) -> Ints:
    order = np.argsort(values)
    labels = np.empty(len(values), dtype=np.int64)
    labels[order] = np.cumsum(np.diff(values[order], prepend=-np.inf) > _SAME)
    return labels


def _critical_angles(points: Floats) -> tuple[Floats, Ints, Ints]:
    """An angle inside each ordering k, and the pairs[bounds[k]:bounds[k + 1]] that swap for it."""
    pairs = np.stack(np.triu_indices(len(points), 1), axis=1)
    apart = points[pairs[:, 0]] - points[pairs[:, 1]]
    critical = (np.arctan2(apart[:, 1], apart[:, 0]) + np.pi / 2) % np.pi
    order = np.argsort(critical)
    # Start in the widest gap, so that no cluster of equal angles is cut in two.
    start = np.diff(critical[order], prepend=critical[order[-1]] - np.pi).argmax()
    critical[order[:start]] += np.pi
    order = np.roll(order, -start)
    critical = np.concatenate([critical[order], critical[order] + np.pi])
    before = np.concatenate([[critical[-1] - 2 * np.pi], critical[:-1]])
    firsts = np.flatnonzero(critical - before > _SAME)
    angles = (before[firsts] + critical[firsts]) / 2
    return angles, np.tile(pairs[order], (2, 1)), np.concatenate([[0], firsts])
