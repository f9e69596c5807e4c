import numpy as np

from fairbench import Feature, Floats, Ints, Schema
from fairbench_datasets.generator import Generator, Random


class Toy(Generator):
    """Synthetic: the noiseless example in the paper's appendix, with one binary covariate."""

    name = "toy"
    schema = Schema((Feature("x"),))

    def people(self, count: int, random: Random) -> tuple[Ints, Floats]:
        return random.integers(2, size=count), (random.random((count, 1)) < 0.6) * 1.0

    def group_means(self) -> Floats:
        return np.full((2, 1), 0.6)

    def propensity(self, group: Ints, covariates: Floats) -> Floats:
        return np.full(len(group), 0.5)

    def reward(self, group: Ints, covariates: Floats) -> Floats:
        untreated = group + covariates[:, 0]
        return np.stack([untreated, untreated + 0.4 - 0.5 * group], axis=1)

    def observe(
        self, reward: Floats, fair_outcome: Floats, random: Random
    ) -> tuple[Floats, Floats]:
        return reward, fair_outcome
