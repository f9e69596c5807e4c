from dataclasses import dataclass

from fairbench import Objective, Scalarization, parameter
from fairbench_builtin.scalarizations.tchebycheff import Tchebycheff


@dataclass(frozen=True)
class AugmentedTchebycheff(Scalarization):
    """Tchebycheff's two stages in one: the larger weighted unfairness plus rho times the sum."""

    name = "augmented-tchebycheff"

    rho: float = parameter(0.05, "weight of the sum", low=0)

    def stages(self, weight: float) -> list[Objective]:
        larger, total = Tchebycheff().stages(weight)
        return [larger + self.rho * total]
