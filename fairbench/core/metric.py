"""Fairness metrics: where each row stands in each group's world, and what the gaps add up to."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar, Literal

import numpy as np

from fairbench.core.arrays import Floats, Ints
from fairbench.core.components import Component
from fairbench.core.parameters import parameter


class Metric(Component, ABC):
    """Action and outcome unfairness, as a function of means over rows."""

    def worlds(self, group: Ints, covariates: Floats, group_means: Floats) -> Floats:
        """Each row's covariates had it been in each group, shape (groups, rows, features).

        In its own group's world a row keeps its covariates. By default it keeps them in all.
        """
        return np.broadcast_to(covariates, (len(group_means), *covariates.shape))

    @abstractmethod
    def terms(self, group: Ints, probabilities: Floats, outcome: Floats) -> Floats:
        """What each row contributes, shape (rows, terms), with at least two terms.

        `probabilities` has shape (groups, rows, actions); `outcome`, the expected fair outcome
        under them, (groups, rows). A row's terms may depend on the policy only through that row.
        """

    def unfairness(self, means: Floats) -> Floats:
        """(action, outcome) unfairness from the terms' means: (..., terms) -> (..., 2).

        By default there are two terms and their means are the result.
        """
        return means


@dataclass(frozen=True)
class GapMetric(Metric):
    """A loss of the gaps between two worlds. Searches have fast paths for this form.

    A row's gap is Σ_s contrast[s] · q[s], where q is the probability of treatment or the expected
    outcome. Unfairness is mean loss(gap), or loss(mean gap) if `pooled`. With more than two
    actions, the action gap is half the sum of every action's absolute gap.
    """

    max_groups = 2
    pooled: ClassVar[bool] = False

    loss: Literal["squared", "absolute"] = parameter("squared", "how a gap counts")

    def contrast(self, group: Ints) -> Floats:
        """The weight of each world in each row's gap, shape (2, rows)."""
        return np.broadcast_to(np.array([[-1.0], [1.0]]), (2, len(group)))

    def terms(self, group: Ints, probabilities: Floats, outcome: Floats) -> Floats:
        first, second = self.contrast(group)
        gaps = np.empty((probabilities.shape[2], len(group))).T
        gaps[:, 1] = first * outcome[0] + second * outcome[1]
        for column, action in enumerate(range(1, probabilities.shape[2])):
            chances = probabilities[..., action]
            gaps[:, column + bool(column)] = first * chances[0] + second * chances[1]
        return gaps if self.pooled else self._losses(gaps)

    def unfairness(self, means: Floats) -> Floats:
        return self._losses(means) if self.pooled else means

    def _losses(self, gaps: Floats) -> Floats:
        """From the gaps of action 1, of the outcome, and of any further actions."""
        if gaps.shape[-1] > 2:
            actions = np.delete(gaps, 1, axis=-1)
            distance = (np.abs(actions).sum(axis=-1) + np.abs(actions.sum(axis=-1))) / 2
            gaps = np.stack([distance, gaps[..., 1]], axis=-1)
        return np.square(gaps) if self.loss == "squared" else np.abs(gaps)
