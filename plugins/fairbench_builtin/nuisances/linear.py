from typing import Any

from fairbench import ArmwiseNuisance


class LeastSquares(ArmwiseNuisance):
    """Unpenalised least squares on (1, group, covariates) in each arm."""

    name = "linear"

    def estimator(self, rows: int, binary: bool) -> Any:
        from sklearn.linear_model import LinearRegression

        return LinearRegression()
