"""The questions that a tree may ask, and trees written as lists of them."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from fairbench import Floats, Ints, Problem, Split, TreeRule
from fairbench_builtin.search.table import Table


def thresholds(column: Floats, most: int) -> Floats:
    """Points midway between neighbouring values: all of them, or `most` at even quantiles."""
    values, counts = np.unique(column, return_counts=True)
    middles: Floats = (values[:-1] + values[1:]) / 2
    if len(middles) <= most:
        return middles
    wanted = np.arange(1, most + 1) / (most + 1) * len(column)
    places: Ints = np.searchsorted(np.cumsum(counts), wanted).clip(0, len(middles) - 1)
    return middles[np.unique(places)]


@dataclass(frozen=True, eq=False)
class Splits:
    """Questions "is this above that?". Question 0 is always true; q + len(splits) negates q.

    A tree is its questions in breadth-first order; node k's children are 2k + 1 for yes and
    2k + 2 for no, and the answer at the last level is the action. `answers` has shape
    (2 worlds, rows, questions).
    """

    table: Table
    questions: list[tuple[int | None, float]]
    answers: NDArray[np.bool_]

    @classmethod
    def of(cls, problem: Problem, table: Table, most: int) -> "Splits":
        """The candidate splits of a problem's training rows."""
        questions: list[tuple[int | None, float]] = [(None, -1.0)]
        questions += [] if problem.unaware else [(None, 0.5)]
        for feature, column in enumerate(problem.rows.covariates.T):
            questions += [(feature, threshold) for threshold in thresholds(column, most).tolist()]
        answers = np.empty((2, len(table), len(questions)), dtype=np.bool_)
        groups = np.array(table.groups)[:, None]
        for index, (asked, threshold) in enumerate(questions):
            answers[..., index] = (
                groups if asked is None else table.points[..., asked]
            ) > threshold
        return cls(table, questions, answers)

    def __len__(self) -> int:
        return len(self.questions)

    def answer(self, question: int) -> NDArray[np.bool_]:
        """Each row's answer in each world, shape (2, rows)."""
        return self.answers[..., question % len(self)] ^ (question >= len(self))

    def actions(self, tree: Ints, node: int = 0) -> NDArray[np.bool_]:
        """The action that a subtree gives each row in each world, shape (2, rows)."""
        yes = self.answer(tree[node])
        if 2 * node + 1 >= len(tree):
            return yes
        return (yes & self.actions(tree, 2 * node + 1)) | (~yes & self.actions(tree, 2 * node + 2))

    def rule(self, tag: Floats) -> TreeRule:
        """The tree, without the questions that make no difference to any training row."""
        tree = tag.astype(np.int64)

        def grow(node: int, here: NDArray[np.bool_]) -> Split | int:
            if node >= len(tree):
                return node % 2
            yes = self.answer(tree[node])
            children = [(2 * node + 2, here & ~yes), (2 * node + 1, here & yes)]
            for (child, _), (other, rows) in (children, children[::-1]):
                if not rows.any() or (
                    child < len(tree)
                    and np.array_equal(
                        self.actions(tree, child)[rows], self.actions(tree, other)[rows]
                    )
                ):
                    return grow(child, here)
            below, above = (
                grow(*child) for child in children[:: -1 if tree[node] >= len(self) else 1]
            )
            feature, threshold = self.questions[tree[node] % len(self)]
            return Split(feature, threshold, below, above)

        return TreeRule(grow(0, np.ones(self.answers.shape[:2], dtype=np.bool_)))
