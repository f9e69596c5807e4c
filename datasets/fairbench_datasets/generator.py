"""What the synthetic data sets share."""

from abc import abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from fairbench import Data, Dataset, Floats, Ints, Outcomes, Rows, Schema, Truth, parameter

Random = np.random.Generator


def size(default: int) -> int:
    """The parameter `n`."""
    return parameter(default, "training rows", low=20, high=5_000_000)


def expit(score: Floats) -> Floats:
    """The logistic function."""
    return (1 + np.tanh(score / 2)) / 2


@dataclass(frozen=True)
class Generator(Dataset):
    """Draws training rows, and fresh rows for the judge that do not depend on `n`."""

    generated = True
    schema: ClassVar[Schema]
    #: The data set's own choices, as fields of `Data`.
    choices: ClassVar[dict[str, Any]] = {"outcome_scale": 1.0}

    n: int = size(200)
    n_test: int = parameter(5000, "fresh rows for the judge", low=20, high=5_000_000)

    @abstractmethod
    def people(self, count: int, random: Random) -> tuple[Ints, Floats]:
        """Groups and covariates."""

    @abstractmethod
    def group_means(self) -> Floats:
        """Each group's true mean covariates."""

    @abstractmethod
    def propensity(self, group: Ints, covariates: Floats) -> Floats:
        """The chance of treatment in the log."""

    @abstractmethod
    def reward(self, group: Ints, covariates: Floats) -> Floats:
        """The expected reward of each action."""

    def fair_outcome(self, group: Ints, covariates: Floats) -> Floats:
        """The expected fair outcome of each action."""
        return self.reward(group, covariates)

    def observe(
        self, reward: Floats, fair_outcome: Floats, random: Random
    ) -> tuple[Floats, Floats]:
        """Noisy outcomes from their expectations."""
        noise = random.normal(size=len(reward))
        return reward + noise, fair_outcome + noise

    def load(self, seed: int) -> Data:
        train, test = np.random.default_rng(seed).spawn(2)
        truth = Truth(Outcomes(self.reward, self.fair_outcome), self.group_means())
        rows, test_rows = self._draw(self.n, train), self._draw(self.n_test, test)
        return Data(rows, self.schema, test_rows, truth, synthetic=True, **self.choices)

    def _draw(self, count: int, random: Random) -> Rows:
        group, covariates = self.people(count, random)
        action = (random.random(count) < self.propensity(group, covariates)).astype(np.int64)
        means = (
            model(group, covariates)[np.arange(count), action]
            for model in (self.reward, self.fair_outcome)
        )
        return Rows(group, covariates, action, *self.observe(next(means), next(means), random))
