"""Nuisance learners made of one scikit-learn estimator for each arm."""

from abc import abstractmethod
from dataclasses import dataclass, field
from typing import Any, ClassVar

import numpy as np

from fairbench.core.arrays import Floats, Ints
from fairbench.core.components import Nuisance
from fairbench.core.data import Data, OutcomeModel, Outcomes


class ArmwiseNuisance(Nuisance):
    """Fits an estimator to (group indicators, covariates) separately in each arm.

    Every `random_state` left at None, however deeply nested, is set from the cell's seed. A
    classifier's prediction is the mean of its classes under `predict_proba`.
    """

    #: Whether inputs and target are standardised first, so that units make no difference.
    standardize: ClassVar[bool] = True

    @abstractmethod
    def estimator(self, rows: int, binary: bool) -> Any:
        """A new estimator for an arm with this many rows; `binary` if the target has two values."""

    def warm_up(self) -> None:
        self.estimator(100, False)

    def fit(self, data: Data, seed: int) -> Outcomes:
        rows = data.rows
        reward = self._fit_target(data, rows.reward, seed)
        if np.array_equal(rows.reward, rows.fair_outcome):
            return Outcomes(reward, reward)
        return Outcomes(reward, self._fit_target(data, rows.fair_outcome, seed))

    def _fit_target(self, data: Data, target: Floats, seed: int) -> OutcomeModel:
        rows, groups = data.rows, len(data.schema.groups)
        inputs = _inputs(rows.group, rows.covariates, groups)
        levels = np.unique(target)
        arms = [rows.action == action for action in range(len(data.schema.actions))]
        fits = [self._fit_arm(inputs[arm], target[arm], levels, seed) for arm in arms]

        def predict(group: Ints, covariates: Floats) -> Floats:
            inputs = _inputs(group, covariates, groups)
            return np.stack([fit(inputs) for fit in fits], axis=1)

        return predict

    def _fit_arm(self, inputs: Floats, target: Floats, levels: Floats, seed: int) -> Any:
        if np.ptp(target) == 0:
            return lambda new: np.full(len(new), target[0])
        estimator = _seeded(self.estimator(len(target), len(levels) == 2), seed)
        centre, spread, level, size = np.zeros(1), np.ones(1), 0.0, 1.0
        if self.standardize:
            centre = inputs.mean(axis=0)
            spread = np.where(np.ptp(inputs, axis=0) > 0, inputs.std(axis=0), np.inf)
            level, size = float(target.mean()), float(target.std())
        scaled = (inputs - centre) / spread
        if hasattr(estimator, "predict_proba"):
            estimator.fit(scaled, np.searchsorted(levels, target))
            classes = levels[estimator.classes_]
            return lambda new: estimator.predict_proba((new - centre) / spread) @ classes
        # Rounding gives a tree the same ties, and so the same splits, in any unit.
        estimator.fit(scaled, np.round((target - level) / size, 10) if self.standardize else target)
        return lambda new: level + size * np.ravel(estimator.predict((new - centre) / spread))


@dataclass(frozen=True)
class GivenEstimator(ArmwiseNuisance):
    """A scikit-learn estimator passed from Python."""

    name = "estimator"
    standardize = False

    model: str
    prototype: Any = field(repr=False)

    def estimator(self, rows: int, binary: bool) -> Any:
        from sklearn.base import clone

        return clone(self.prototype)


def _inputs(group: Ints, covariates: Floats, groups: int) -> Floats:
    return np.column_stack([group[:, None] == np.arange(1, groups), covariates])


def _seeded(estimator: Any, seed: int) -> Any:
    for key, value in estimator.get_params(deep=True).items():
        if key.split("__")[-1] == "random_state" and value is None:
            estimator.set_params(**{key: seed})
        elif not hasattr(value, "get_params") and getattr(value, "random_state", 0) is None:
            value.random_state = seed  # a cross-validation splitter
    return estimator
