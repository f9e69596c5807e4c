"""Well-conditioned coordinates for linear rules, and the way back to the user's."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from fairbench import Floats, Ints, LinearRule, Problem
from fairbench_builtin.search.table import TREATED, Table, table_of


def whitening(points: Floats) -> Floats:
    """A matrix (features, rank) that makes centred points uncorrelated, with variance 1.

    A column that is constant, or that follows from earlier ones, gets a row of zeros.
    """
    centred = points - points.mean(axis=0)
    covariance = centred.T @ centred / len(points)
    size = np.abs(points).max(axis=0)
    basis = np.zeros((points.shape[1], 0))
    for feature, vector in enumerate(np.eye(points.shape[1])):
        for _ in range(2):
            vector = vector - basis @ (basis.T @ (covariance @ vector))
        variance = vector @ covariance @ vector
        if variance > max(1e-11 * covariance[feature, feature], (1e-12 * size[feature]) ** 2):
            basis = np.column_stack([basis, vector / np.sqrt(variance)])
    return basis


@dataclass(frozen=True, eq=False)
class Frame:
    """A rule θ = (b, c, w) scores the rows in worlds 0 and 1 as b + w·middle ∓ (c + w·half).

    `half` has no columns where the two worlds differ by the same shift in every row. Then c = 0
    is exactly the rules that act alike in both worlds.
    """

    table: Table
    basis: Floats
    centres: Floats
    middle: Floats
    half: Floats

    @classmethod
    def of(cls, table: Table) -> "Frame":
        """The frame of a table."""
        first, second = table.points
        centres = table.points.mean(axis=1)
        half = (second - first - (centres[1] - centres[0])) / 2
        shifted = np.all(np.abs(half).max(axis=0) <= 1e-11 * np.abs(table.points).max(axis=(0, 1)))
        middle = (first + second) / 2
        basis = whitening(middle if shifted else np.concatenate(table.points - centres[:, None]))
        middle -= centres.mean(axis=0)
        return cls(
            table,
            basis,
            centres,
            np.ascontiguousarray(basis.T @ middle.T),
            np.ascontiguousarray(basis.T @ half[: 0 if shifted else None].T),
        )

    @property
    def shifted(self) -> bool:
        """Whether the worlds differ by one constant shift."""
        return bool(self.half.shape[1] == 0)

    @property
    def width(self) -> int:
        """The length of θ."""
        return 2 + len(self.middle)

    @cached_property
    def single_weights(self) -> Floats:
        """For each covariate that the basis uses, the w that gives it alone a weight of 1."""
        return np.linalg.inv(self.basis[self.basis.any(axis=1)]).T

    def sample(self, rows: Ints) -> "Frame":
        """The same coordinates for some of the rows."""
        half = self.half if self.shifted else self.half.take(rows, axis=1)
        middle = self.middle.take(rows, axis=1)
        return Frame(self.table.sample(rows), self.basis, self.centres, middle, half)

    def margins(self, thetas: Floats, rows: slice = slice(None)) -> tuple[Floats, Floats]:
        """The scores in each world, each of shape (rules, rows)."""
        centre = thetas[:, 2:] @ self.middle[:, rows] + thetas[:, :1]
        apart = thetas[:, 1:2]
        if not self.shifted:
            apart = apart + thetas[:, 2:] @ self.half[:, rows]
        return centre - apart, centre + apart

    def sums(self, thetas: Floats) -> Floats:
        """The table's sums for deterministic rules."""
        total = np.zeros((len(thetas), len(self.table.base)))
        for rows in self.table.blocks(max(256, 100_000 // max(1, len(thetas)))):
            first, second = ((margin > 0) * 1.0 for margin in self.margins(thetas, rows))
            total += self.table.sums(first, second, rows)
        return total

    def plug_in(self, blind: bool) -> Floats:
        """The rule from a least-squares fit of the treatment effect, with c = 0 if `blind`."""
        normal, moment = np.zeros((self.width, self.width)), np.zeros(self.width)
        for rows in self.table.blocks(50_000):
            for world, design in enumerate(self.margins(np.eye(self.width), rows)):
                design[1] *= not blind
                gains = self.table.gains[rows, world]
                normal += (design * gains[:, TREATED]) @ design.T
                moment += design @ gains[:, world]
        theta: Floats = np.linalg.lstsq(normal, moment, rcond=1e-10)[0]
        theta[1] *= not blind
        return theta

    def logistic(self, theta: Floats) -> LinearRule:
        """θ as a stochastic rule, in the covariates' own units."""
        weights = self.basis @ theta[2:]
        intercepts = theta[0] + np.array([-theta[1], theta[1]]) - self.centres @ weights
        return self._rule(intercepts, weights, True)

    def midway(self, weights: Floats, treated: list[NDArray[np.bool_]]) -> LinearRule:
        """The rule with these weights that treats these rows of each world.

        Each threshold is midway between the nearest rows on its two sides. The covariate that
        matters most gets a weight of ±1.
        """
        if all(mask.all() or not mask.any() for mask in treated):
            signs = np.array([1.0 if mask.all() else -1.0 for mask in treated])
            return self._rule(signs, np.zeros_like(weights), False)
        weights = weights / abs(weights[np.argmax(np.abs(weights) * self.table.points[0].std(0))])
        intercepts = []
        for points, mask in zip(self.table.points, treated, strict=True):
            score = points @ weights
            beyond = 2 * np.ptp(score) or 1.0
            above = score[mask].min(initial=score.max() + beyond)
            below = score[~mask].max(initial=score.min() - beyond)
            intercepts.append(-(above + below) / 2)
        return self._rule(np.array(intercepts), weights, False)

    def _rule(self, intercepts: Floats, weights: Floats, stochastic: bool) -> LinearRule:
        by_group = intercepts[list(self.table.groups)]
        return LinearRule(tuple(by_group.tolist()), tuple((weights + 0.0).tolist()), stochastic)


def frame_of(problem: Problem) -> Frame:
    """The problem's frame, built once."""
    return problem.shared("frame", lambda: Frame.of(table_of(problem)))
