from typing import Any

import numpy as np

from fairbench import ArmwiseNuisance


class Ridge(ArmwiseNuisance):
    """Ridge regression in each arm, with the penalty chosen by leave-one-out cross-validation."""

    name = "ridge"

    def estimator(self, rows: int, binary: bool) -> Any:
        from sklearn.linear_model import RidgeCV

        return RidgeCV(alphas=np.logspace(-3, 5, 17))
