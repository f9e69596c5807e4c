from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from fairbench import Feature, Floats, Ints, Schema
from fairbench_datasets.generator import Generator, Random, expit, size


@dataclass(frozen=True)
class Nonconvex(Generator):
    """Synthetic: two nonlinear outcomes and a front that bulges away from the origin.

    Treating only group 0 closes the gap in the fair outcome where |x1| is small. A linear rule
    reaches those people only by passing others, so the front is not convex.
    """

    name = "nonconvex"
    schema = Schema((Feature("x1"), Feature("x2")))
    choices: ClassVar[dict[str, Any]] = {"outcome_scale": 1.0, "nuisance": "boosting"}

    n: int = size(4000)

    def people(self, count: int, random: Random) -> tuple[Ints, Floats]:
        return random.integers(2, size=count), random.uniform(-1, 1, (count, 2))

    def group_means(self) -> Floats:
        return np.zeros((2, 2))

    def propensity(self, group: Ints, covariates: Floats) -> Floats:
        return expit(0.5 * covariates[:, 0] - 0.3 * group)

    def reward(self, group: Ints, covariates: Floats) -> Floats:
        raise NotImplementedError

    def observe(
        self, reward: Floats, fair_outcome: Floats, random: Random
    ) -> tuple[Floats, Floats]:
        first, second = random.normal(scale=0.3, size=(2, len(reward)))
        return reward + first, fair_outcome + second
