from dataclasses import dataclass
from typing import Any

import numpy as np

from fairbench import ArmwiseNuisance, parameter
from fairbench_builtin.nuisances.ridge import Ridge


@dataclass(frozen=True)
class Sieve(ArmwiseNuisance):
    """Additive cubic splines in each arm, their number chosen by cross-validation."""

    name = "sieve"

    max_knots: int = parameter(10, "the most knots to try for a covariate", low=2, high=100)

    def estimator(self, rows: int, binary: bool) -> Any:
        from sklearn.model_selection import GridSearchCV, KFold
        from sklearn.pipeline import Pipeline
        from sklearn.preprocessing import SplineTransformer

        ridge = Ridge().estimator(rows, binary)
        if rows < 10:
            return ridge
        knots = np.unique(np.geomspace(2, self.max_knots, 4).round().astype(int))
        splines = [SplineTransformer(n_knots=count) for count in knots]
        return GridSearchCV(
            Pipeline([("basis", "passthrough"), ("ridge", ridge)]),
            {"basis": ["passthrough", *splines]},
            scoring="neg_mean_squared_error",
            cv=KFold(5, shuffle=True),
        )
