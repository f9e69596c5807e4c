"""Every tree of depth 1 or 2 over the candidate splits."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from fairbench import Floats, Policy
from fairbench_builtin.search.archive import Archive
from fairbench_builtin.search.pool import Pool
from fairbench_builtin.search.splits import Splits

_BLOCK = 8192


def rewritten(splits: Splits, if_yes: NDArray[np.bool_], if_no: NDArray[np.bool_]) -> Floats:
    """The sums for every question and its negation, shape (2 · questions, columns).

    `if_yes` and `if_no`, of shape (2, rows), are the actions that follow from each answer.
    """
    table, count = splits.table, len(splits)
    sums = np.zeros((2 * count, len(table.base)))
    sums += table.sums(if_no[:1] * 1.0, if_no[1:] * 1.0)
    moved = np.flatnonzero((if_yes != if_no).any(axis=0))
    for start in range(0, len(moved), _BLOCK):
        rows = moved[start : start + _BLOCK]
        own, other, both = table.gains[rows].transpose(1, 0, 2)
        base = if_no[:, rows, None] * 1.0
        change = if_yes[:, rows, None] - base
        first, second = change[0] * (own + base[1] * both), change[1] * (other + base[0] * both)
        joint = change[0] * change[1] * both
        yes0, yes1 = splits.answers[:, rows]
        alone = yes0.T @ first + yes1.T @ second
        together = (yes0 & yes1).T @ joint
        sums[:count] += alone + together
        # Question 0 is always true, so its row holds the totals.
        sums[count:] += alone[0] - alone + (~(yes0 | yes1)).T @ joint
    return sums


class Trees:
    """The listing of trees. A tag is a tree's questions."""

    def __init__(self, splits: Splits, depth: int) -> None:
        self.splits, self.table, self.tag_width = splits, splits.table, 2**depth - 1

    def stream(self, archive: Archive | None) -> Iterator[Pool]:
        count = 2 * len(self.splits)
        nobody = ~self.splits.answer(0)
        if self.tag_width == 1:
            sums = rewritten(self.splits, ~nobody, nobody)
            yield Pool(sums, np.arange(count)[:, None] * 1.0)[self.table.affordable(sums)]
            return
        for root in range(len(self.splits)):
            side = self.splits.answer(root)
            yes, no = (rewritten(self.splits, rows, nobody) for rows in (side, ~side))
            joint = self._joint(side)
            sums = yes[:, None] + no if joint is None else yes[:, None] + no + joint
            sums = sums.reshape(count * count, -1)
            kept = self.table.affordable(sums)
            if archive is not None:
                kept &= archive.sieve.passes(archive.keys(sums))
            index = np.flatnonzero(kept)
            tags = np.column_stack([np.full(len(index), root), *np.divmod(index, count)])
            yield Pool(sums[index], tags * 1.0)

    def _joint(self, side: NDArray[np.bool_]) -> Floats | None:
        """What rows that the root sends both ways add when both subtrees treat them."""
        torn = np.flatnonzero(side[0] != side[1])
        if not len(torn):
            return None
        count = len(self.splits)
        joint = np.zeros((count, count, len(self.table.base)))
        for start in range(0, len(torn), _BLOCK):
            rows = torn[start : start + _BLOCK]
            world = side[1, rows] * 1
            yes, no = (self.splits.answers[each, rows] * 1.0 for each in (world, 1 - world))
            for column, gains in enumerate(self.table.gains[rows, 2].T):
                if gains.any():
                    joint[..., column] += (yes.T * gains) @ no
        # A negated question's sums are those of "always" less its own.
        joint = np.concatenate([joint, joint[:1] - joint])
        return np.concatenate([joint, joint[:, :1] - joint], axis=1)

    def rule(self, tag: Floats) -> Policy:
        return self.splits.rule(tag)
