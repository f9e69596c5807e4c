from typing import Any

import numpy as np

from fairbench import ArmwiseNuisance, Floats


class LeastSquares(ArmwiseNuisance):
    """Unpenalised least squares on (1, group, covariates) in each arm."""

    name = "linear"

    def estimator(self, rows: int, binary: bool) -> Any:
        return _Regression()


class _Regression:
    """scikit-learn's `LinearRegression` for centred data, without its checks of the input.

    On a small table those checks take ten times as long as the fit.
    """

    def get_params(self, deep: bool) -> dict[str, Any]:
        return {}

    def fit(self, inputs: Floats, target: Floats) -> None:
        self.weights = np.linalg.lstsq(inputs, target, rcond=1e-9)[0]

    def predict(self, inputs: Floats) -> Any:
        return inputs @ self.weights
