from dataclasses import dataclass
from typing import Any

import numpy as np

from fairbench import ArmwiseNuisance, Data, UsageError, parameter
from fairbench_builtin.nuisances.linear import LeastSquares


@dataclass(frozen=True)
class LogisticOutcome(ArmwiseNuisance):
    """Logistic regression in each arm; least squares for a second outcome that is not binary."""

    name = "logistic"

    penalty: float = parameter(0.01, "ridge penalty; keeps separable arms finite", low=1e-9)

    def check(self, data: Data) -> None:
        if min(len(np.unique(y)) for y in (data.rows.reward, data.rows.fair_outcome)) > 2:
            raise UsageError("it needs an outcome with two values. Use --nuisances linear.")

    def estimator(self, rows: int, binary: bool) -> Any:
        from sklearn.linear_model import LogisticRegression

        if not binary:
            return LeastSquares().estimator(rows, binary)
        return LogisticRegression(C=1 / self.penalty, tol=1e-8, max_iter=1000)
