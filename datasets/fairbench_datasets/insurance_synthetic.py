from dataclasses import dataclass

import numpy as np

from fairbench import Feature, Floats, Ints, Schema
from fairbench_datasets.generator import Generator, Random, expit, size

# Summaries of the real data. Pairs are (men, women).
_WOMEN = 0.278
_EXTRA_CLAIMS = np.array([0.105, 0.108])
_AGE, _AGE_SPREAD = np.array([45.21, 41.77]), np.array([15.13, 13.56])
_PLANS = np.array([[0.596, 0.270, 0.134], [0.610, 0.252, 0.138]])
_FLEET = np.array([0.027, 0.029])
_PART_YEAR = np.array([0.204, 0.218])
_PART_YEAR_BETA = (1.7, 0.9)
_YOUNGEST = 18
# Coefficients on (1, female, nclaims, ageph, plan, fleet, expo).
_HIGH_RISK = np.array([2.744, 0.214, 0.417, -0.0661, -0.318, -0.082, -1.018])
_PROFIT = np.array(
    [
        [-1.599, 1.613, -12.773, -0.0037, 4.525, 0.506, 3.343],
        [-10.867, -0.080, -11.653, 0.0774, 4.410, 3.373, 8.088],
    ]
)
#: The mean and standard deviation of the claims that make up the noise.
_CLAIM, _CLAIM_SPREAD = 14.5, 38.3


@dataclass(frozen=True)
class InsuranceSynthetic(Generator):
    """Synthetic: a stand-in with the insurance data's margins and fitted effects."""

    name = "insurance-synthetic"
    schema = Schema(
        tuple(map(Feature, ("nclaims", "ageph", "plan", "fleet", "expo"))),
        "sex",
        ("male", "female"),
        "risk",
        ("low", "high"),
    )

    n: int = size(18_276)

    def people(self, count: int, random: Random) -> tuple[Ints, Floats]:
        group = (random.random(count) < _WOMEN).astype(np.int64)
        years, spread = _AGE[group] - _YOUNGEST, _AGE_SPREAD[group]
        part_year = np.ceil(365 * random.beta(*_PART_YEAR_BETA, count)) / 365
        columns = [
            1 + random.poisson(_EXTRA_CLAIMS[group]),
            _YOUNGEST + np.round(random.gamma((years / spread) ** 2, spread**2 / years)),
            (random.random((count, 1)) > _PLANS.cumsum(axis=1)[group, :2]).sum(axis=1),
            random.random(count) < _FLEET[group],
            np.where(random.random(count) < _PART_YEAR[group], part_year, 1.0),
        ]
        return group, np.column_stack(columns)

    def group_means(self) -> Floats:
        part_year = _PART_YEAR_BETA[0] / sum(_PART_YEAR_BETA) + 0.5 / 365
        exposure = 1 - _PART_YEAR * (1 - part_year)
        return np.column_stack([1 + _EXTRA_CLAIMS, _AGE, _PLANS @ [0, 1, 2], _FLEET, exposure])

    def propensity(self, group: Ints, covariates: Floats) -> Floats:
        return expit(_HIGH_RISK[0] + _HIGH_RISK[1] * group + covariates @ _HIGH_RISK[2:])

    def reward(self, group: Ints, covariates: Floats) -> Floats:
        inputs = np.column_stack([np.ones(len(group)), group, covariates])
        profit: Floats = inputs @ _PROFIT.T
        return profit

    def fair_outcome(self, group: Ints, covariates: Floats) -> Floats:
        return -self.reward(group, covariates)

    def observe(
        self, reward: Floats, fair_outcome: Floats, random: Random
    ) -> tuple[Floats, Floats]:
        variance = np.log1p((_CLAIM_SPREAD / _CLAIM) ** 2)
        claims = _CLAIM * random.lognormal(-variance / 2, np.sqrt(variance), len(reward))
        return reward + _CLAIM - claims, fair_outcome - _CLAIM + claims
