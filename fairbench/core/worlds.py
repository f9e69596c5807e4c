"""Rows placed in each group's world with their expected outcomes, ready to score a policy."""

from dataclasses import dataclass

import numpy as np

from fairbench.core.arrays import Floats, Ints, frozen
from fairbench.core.data import OutcomeModel, Outcomes, Rows
from fairbench.core.metric import Metric
from fairbench.core.objectives import Scores
from fairbench.core.rules import Policy, checked_probabilities


@dataclass(frozen=True, eq=False)
class Worlds:
    """Read-only arrays from which every objective follows.

    `group` has shape (rows,); `covariates` (groups, rows, features); `reward`, in each row's own
    world, (rows, actions); `outcome` (groups, rows, actions). Outcomes are in their own units.
    """

    metric: Metric
    group: Ints
    covariates: Floats
    reward: Floats
    outcome: Floats

    def probabilities(self, policy: Policy) -> Floats:
        """The policy's checked action probabilities, shape (groups, rows, actions)."""
        actions = self.reward.shape[1]
        return np.stack(
            [
                checked_probabilities(policy, np.full(len(world), group), world, actions)
                for group, world in enumerate(self.covariates)
            ]
        )

    def own(self, values: Floats) -> Floats:
        """Each row's entry in its own world: (groups, rows, ...) -> (rows, ...)."""
        return values[self.group, np.arange(len(self.group))]

    def terms(self, probabilities: Floats) -> Floats:
        """The metric's terms under these probabilities, shape (rows, terms)."""
        terms = self.metric.terms(self.group, probabilities, expected(probabilities, self.outcome))
        if terms.ndim != 2 or len(terms) != len(self.group) or terms.shape[1] < 2:
            raise ValueError(f"{self.metric.name}.terms gave shape {terms.shape}, not (rows, 2+)")
        return terms

    def scores(self, probabilities: Floats) -> Scores:
        """The objectives under these probabilities, in the outcomes' own units."""
        own = self.own(probabilities)
        reward = expected(own, self.reward)
        unfairness = self.metric.unfairness(self.terms(probabilities).mean(axis=0))
        welfare = np.bincount(self.group, reward) / np.bincount(self.group)
        return Scores(np.array([reward.mean(), *unfairness, 1 - own[:, 0].mean(), *welfare]))


def expected(probabilities: Floats, outcome: Floats) -> Floats:
    """The mean outcome over the last axis, the actions."""
    result: Floats = np.einsum("...a,...a->...", probabilities, outcome)
    return result


def place(metric: Metric, rows: Rows, outcomes: Outcomes, group_means: Floats) -> Worlds:
    """Put the rows in the metric's worlds and predict their outcomes there."""
    covariates = metric.worlds(rows.group, rows.covariates, frozen(group_means))
    shape = (len(group_means), *rows.covariates.shape)
    if np.shape(covariates) != shape:
        raise ValueError(f"{metric.name}.worlds gave shape {np.shape(covariates)}, not {shape}")
    covariates = frozen(covariates)
    reward = _predict(outcomes.reward, rows.group, rows.covariates)
    outcome = [
        _predict(outcomes.fair_outcome, np.full(len(rows), group), world)
        for group, world in enumerate(covariates)
    ]
    some = np.arange(min(len(rows), 1000))
    if not np.allclose(covariates[rows.group[some], some], rows.covariates[some]):
        raise ValueError(f"{metric.name}.worlds must leave each row as it is in its own world")
    return Worlds(metric, rows.group, covariates, frozen(reward), frozen(outcome))


def _predict(model: OutcomeModel, group: Ints, covariates: Floats) -> Floats:
    predictions = np.asarray(model(group, covariates), dtype=np.float64)
    if predictions.ndim != 2 or len(predictions) != len(group):
        raise ValueError(f"an outcome model gave shape {predictions.shape}, not (rows, actions)")
    if not np.isfinite(predictions).all():
        raise ValueError("an outcome model predicted NaN or infinity")
    return predictions
