"""Direct, inverse-propensity and doubly robust estimates of a policy's value."""

import numpy as np

from fairbench.core.arrays import Floats
from fairbench.core.data import Rows
from fairbench.core.worlds import expected
from fairbench.judge.logged import cross_fitted_propensity
from fairbench.judge.reference import Reference
from fairbench.split import spread_ranks

CLIP = 0.01
POOR_OVERLAP = 0.05
_FOLDS = 5


class ValueEstimators:
    """Cross-fitted models on the judge's rows, from which each row gets a score."""

    def __init__(self, rows: Rows, reference: Reference, seed: int) -> None:
        self._rows, self.reference = rows, reference
        folds = spread_ranks(rows, np.random.default_rng(seed)) % _FOLDS
        self._predicted = reference.cross_fitted(folds)
        propensity = rows.propensity
        if propensity is None:
            propensity = cross_fitted_propensity(reference, folds)
        self.clipped_rows = int((propensity.min(axis=1) < CLIP).sum())
        self.poor_overlap_rows = int((propensity.min(axis=1) < POOR_OVERLAP).sum())
        self._logged = np.arange(len(rows)), rows.action
        self._chance = np.maximum(propensity[self._logged], CLIP)

    def scores(self, probabilities: Floats) -> dict[str, Floats]:
        """For each estimator, one number a row whose mean is the value.

        The inverse-propensity score is centred on the mean reward, so that its error does not
        grow with the reward's level.
        """
        reward, weight = self._rows.reward, probabilities[self._logged] / self._chance
        direct = expected(probabilities, self._predicted)
        return {
            "direct": direct,
            "ipw": reward.mean() + weight * (reward - reward.mean()),
            "dr": direct + weight * (reward - self._predicted[self._logged]),
        }
