from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from fairbench import Feature, Floats, Ints, Schema
from fairbench_datasets.generator import Generator, Random, size

# Published summaries. Covariates are (score, prior entrepreneurship, school rank).
_WOMEN = 89 / 335
_SCORE_RANGE, _SCORE, _SCORE_SPREAD = (0.7, 10.0), 6.202, 1.863
_PRIOR = 0.501
_RANKS = np.array([0.59, 0.24, 0.09, 0.08])
_MEANS = np.array([_SCORE, _PRIOR, _RANKS @ [1, 2, 3, 4]])
_ADMISSION = np.array([0.10, 0.08, 0.06])
# For (men, women).
_ADMITTED = np.array([129 / 246, 50 / 89])
_EFFECT = np.array([0.13, 0.15])
_ACTIVITY = np.array([[0.02, 0.13, -0.01], [0.03, -0.07, 0.03]])
#: The mean activity without admission, set so that 70 of 335 are active.
_LEVEL = 0.136


@dataclass(frozen=True)
class EntrepreneurshipSynthetic(Generator):
    """Synthetic: a stand-in with the entrepreneurship study's published margins and effects."""

    name = "entrepreneurship-synthetic"
    schema = Schema(
        tuple(map(Feature, ("average_score", "prior_entrepreneurship", "school_rank"))),
        sensitive="female",
        action="accepted",
    )
    choices: ClassVar[dict[str, Any]] = {
        "outcome_scale": 1.0,
        "budget": 179 / 335,
        "nuisance": "logistic",
    }

    n: int = size(335)

    def people(self, count: int, random: Random) -> tuple[Ints, Floats]:
        low, high = _SCORE_RANGE
        mean, spread = (_SCORE - low) / (high - low), _SCORE_SPREAD / (high - low)
        weight = mean * (1 - mean) / spread**2 - 1
        columns = [
            low + (high - low) * random.beta(mean * weight, (1 - mean) * weight, count),
            random.random(count) < _PRIOR,
            1 + random.choice(4, count, p=_RANKS),
        ]
        return (random.random(count) < _WOMEN).astype(np.int64), np.column_stack(columns)

    def group_means(self) -> Floats:
        return np.stack([_MEANS, _MEANS])

    def propensity(self, group: Ints, covariates: Floats) -> Floats:
        chance: Floats = _ADMITTED[group] + (covariates - _MEANS) @ _ADMISSION
        return chance.clip(0.02, 0.98)

    def reward(self, group: Ints, covariates: Floats) -> Floats:
        rejected = _LEVEL + ((covariates - _MEANS) * _ACTIVITY[group]).sum(axis=1)
        return np.stack([rejected, rejected + _EFFECT[group]], axis=1).clip(0, 1)

    def observe(
        self, reward: Floats, fair_outcome: Floats, random: Random
    ) -> tuple[Floats, Floats]:
        active = (random.random(len(reward)) < reward) * 1.0
        return active, active
