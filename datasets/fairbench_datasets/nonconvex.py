from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from fairbench import Feature, Floats, Ints, Schema
from fairbench_datasets.generator import Generator, Random, expit, size


@dataclass(frozen=True)
class Nonconvex(Generator):
    """Synthetic: two nonlinear outcomes and a front that a weighted sum cannot trace.

    Treating group 0 alone closes the gap in the fair outcome, which is widest at the centre of the
    covariates. A linear rule reaches the centre only through the edge, where little is gained, so
    the front bulges outwards, and the best value lies on the bulge.
    """

    name = "nonconvex"
    schema = Schema((Feature("x1"), Feature("x2")))
    choices: ClassVar[dict[str, Any]] = {"outcome_scale": 1.0, "nuisance": "boosting"}

    n: int = size(4000)

    def people(self, count: int, random: Random) -> tuple[Ints, Floats]:
        return random.integers(2, size=count), random.normal(size=(count, 2))

    def group_means(self) -> Floats:
        return np.zeros((2, 2))

    def propensity(self, group: Ints, covariates: Floats) -> Floats:
        return expit(0.5 * covariates[:, 0] - 0.3 * group)

    def reward(self, group: Ints, covariates: Floats) -> Floats:
        x1, x2 = covariates.T
        effect = np.where(group == 0, np.tanh(2 * x1 - 1), -0.5)
        return np.stack([np.sin(x2), np.sin(x2) + effect], axis=1)

    def fair_outcome(self, group: Ints, covariates: Floats) -> Floats:
        gap = np.sqrt(3) * np.exp(-(covariates**2).sum(axis=1) / 2)
        return np.stack([group * gap, gap + 2 * group], axis=1)

    def observe(
        self, reward: Floats, fair_outcome: Floats, random: Random
    ) -> tuple[Floats, Floats]:
        first, second = random.normal(scale=0.3, size=(2, len(reward)))
        return reward + first, fair_outcome + second
