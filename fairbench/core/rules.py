"""Policies, and the kinds of rule that can be printed, exported and applied."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Protocol, TypeAlias

import numpy as np

from fairbench.core.arrays import Floats, Ints


class Policy(Protocol):
    """Anything that gives each row a probability of each action."""

    def probabilities(self, group: Ints, covariates: Floats) -> Floats:
        """Shape (rows, actions), from group codes (rows,) and covariates (rows, features)."""


@dataclass(frozen=True)
class ConstantRule:
    """The same probability of each action for everyone."""

    shares: tuple[float, ...]

    def probabilities(self, group: Ints, covariates: Floats) -> Floats:
        """Shape (rows, actions)."""
        return np.tile(np.array(self.shares, dtype=np.float64), (len(group), 1))


@dataclass(frozen=True)
class LinearRule:
    """Two actions, by the score intercepts[group] + weights · covariates.

    Treats where the score is positive or, if `stochastic`, with probability expit(score).
    """

    intercepts: tuple[float, ...]
    weights: tuple[float, ...]
    stochastic: bool = False

    def probabilities(self, group: Ints, covariates: Floats) -> Floats:
        """Shape (rows, 2)."""
        score = np.array(self.intercepts)[group] + covariates @ np.array(self.weights)
        treat = (1 + np.tanh(score / 2)) / 2 if self.stochastic else (score > 0).astype(np.float64)
        return np.stack([1 - treat, treat], axis=1)


@dataclass(frozen=True)
class Split:
    """A tree's node: rows at or below the threshold go to `below`, the rest to `above`.

    `feature` is a column of the covariates, or None for the group's code. A leaf is an action.
    """

    feature: int | None
    threshold: float
    below: Split | int
    above: Split | int


@dataclass(frozen=True)
class TreeRule:
    """A decision tree."""

    root: Split | int
    actions: int = 2

    def probabilities(self, group: Ints, covariates: Floats) -> Floats:
        """Shape (rows, actions)."""

        def decide(node: Split | int) -> Ints:
            if not isinstance(node, Split):
                return np.full(len(group), node)
            column = group if node.feature is None else covariates[:, node.feature]
            return np.where(column <= node.threshold, decide(node.below), decide(node.above))

        return np.eye(self.actions)[decide(self.root)]


Rule: TypeAlias = ConstantRule | LinearRule | TreeRule


def checked_probabilities(policy: Policy, group: Ints, covariates: Floats, actions: int) -> Floats:
    """A policy's probabilities, or an error that says what is wrong with them."""
    if not hasattr(policy, "probabilities"):
        raise TypeError(f"a {type(policy).__name__} is no policy: it has no probabilities method")
    values = np.asarray(policy.probabilities(group, covariates), dtype=np.float64)
    if values.shape != (len(group), actions):
        raise ValueError(
            f"the policy gave probabilities of shape {values.shape}, not {(len(group), actions)}"
        )
    if not np.isfinite(values).all():
        raise ValueError("the policy gave NaN or infinite probabilities")
    if values.min() < -1e-9 or np.abs(values @ np.ones(actions) - 1).max() > 1e-6:
        raise ValueError("the policy's probabilities are negative or do not sum to 1")
    return values
