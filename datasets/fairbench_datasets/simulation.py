import numpy as np

from fairbench import Feature, Floats, Ints, Schema
from fairbench_datasets.generator import Generator, Random, expit


class Simulation(Generator):
    """Synthetic: the paper's simulation, with two covariates and a linear outcome."""

    name = "simulation"
    schema = Schema((Feature("x1"), Feature("x2")))

    def people(self, count: int, random: Random) -> tuple[Ints, Floats]:
        group = (random.random(count) < 0.35).astype(np.int64)
        return group, self.group_means()[group] + random.normal(size=(count, 2))

    def group_means(self) -> Floats:
        return np.array([[0.0, 0.0], [0.45, 0.85]])

    def propensity(self, group: Ints, covariates: Floats) -> Floats:
        return expit(-0.5 + group + covariates[:, 0] - covariates[:, 1])

    def reward(self, group: Ints, covariates: Floats) -> Floats:
        x1, x2 = covariates.T
        untreated = 1.5 * group + 0.9 * x1 + 0.8 * x2
        return np.stack([untreated, untreated + 1 - 0.8 * group - 0.5 * x1 - 0.5 * x2], axis=1)
