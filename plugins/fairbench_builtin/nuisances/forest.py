from dataclasses import dataclass
from typing import Any

from fairbench import ArmwiseNuisance, parameter


@dataclass(frozen=True)
class Forest(ArmwiseNuisance):
    """A random forest in each arm."""

    name = "forest"

    trees: int = parameter(100, "number of trees", low=1, high=10_000)
    min_leaf: int = parameter(10, "fewest rows in a leaf", low=1)

    def estimator(self, rows: int, binary: bool) -> Any:
        from sklearn.ensemble import RandomForestRegressor

        return RandomForestRegressor(self.trees, min_samples_leaf=self.min_leaf, max_features=0.7)
