"""Data sets of real rows, any of which can take simulated outcomes so that its truth is known."""

from abc import abstractmethod
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from fairbench.core.arrays import Floats, Ints
from fairbench.core.components import Dataset
from fairbench.core.data import Data, OutcomeModel, Outcomes, Truth
from fairbench.core.parameters import parameter
from fairbench.judge.reference import Basis, Reference, predictor


@dataclass(frozen=True)
class RecordedDataset(Dataset):
    """A fixed table of real people.

    Simulated outcomes keep its groups, covariates and actions. A model fitted to the real outcomes
    becomes the truth, and each row's noise is its own residual with a random sign, or a coin flip
    where the outcome has two values.
    """

    outcomes: Literal["observed", "simulated"] = parameter(
        "observed", "simulated outcomes have a known truth"
    )

    @abstractmethod
    def read(self) -> Data:
        """The rows as they were recorded."""

    def load(self, seed: int) -> Data:
        data = self.read()
        if self.outcomes == "observed":
            return data
        rows = data.rows
        reward_model, reward = _simulated(data, rows.reward, seed)
        fair_model, fair_outcome = _simulated(data, rows.fair_outcome, seed)
        return replace(
            data,
            rows=replace(rows, reward=reward, fair_outcome=fair_outcome),
            truth=Truth(Outcomes(reward_model, fair_model), rows.group_means()),
            synthetic=True,
            notes=("The outcomes are synthetic; groups, covariates and actions are real.",),
        )


def _simulated(data: Data, target: Floats, seed: int) -> tuple[OutcomeModel, Floats]:
    rows, levels = data.rows, np.unique(target)
    basis = Basis(rows, len(data.schema.groups))
    fits = Reference(basis, rows, target, len(data.schema.actions)).fits
    low, high = levels if len(levels) == 2 else (-np.inf, np.inf)

    def truth(group: Ints, covariates: Floats) -> Floats:
        return basis.apply(predictor(fits), group, covariates).clip(low, high)

    mean = truth(rows.group, rows.covariates)[np.arange(len(rows)), rows.action]
    chance = np.random.default_rng(seed).random(len(rows))
    if len(levels) == 2:
        return truth, np.where(chance < (mean - low) / (high - low), high, low)
    return truth, mean + np.where(chance < 0.5, 1, -1) * (target - mean)
