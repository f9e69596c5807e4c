from dataclasses import dataclass
from typing import Any

from fairbench import ArmwiseNuisance, parameter


@dataclass(frozen=True)
class Boosting(ArmwiseNuisance):
    """Histogram gradient boosting in each arm, stopped early where there are rows to spare."""

    name = "boosting"

    rounds: int = parameter(200, "most boosting rounds", low=1, high=10_000)
    depth: int = parameter(3, "depth of each tree", low=1, high=20)
    learning_rate: float = parameter(0.05, "shrinkage of each round", low=1e-4, high=1)

    def estimator(self, rows: int, binary: bool) -> Any:
        from sklearn.ensemble import HistGradientBoostingRegressor

        return HistGradientBoostingRegressor(
            max_iter=self.rounds,
            max_depth=self.depth,
            learning_rate=self.learning_rate,
            min_samples_leaf=max(1, min(20, rows // 10)),
            early_stopping=rows >= 500,
        )
