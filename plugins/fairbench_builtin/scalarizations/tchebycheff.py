from fairbench import ACTION_UNFAIRNESS, OUTCOME_UNFAIRNESS, Objective, Scalarization


class Tchebycheff(Scalarization):
    """The larger weighted unfairness, then their sum. Reaches non-convex parts of the front."""

    name = "tchebycheff"

    def stages(self, weight: float) -> list[Objective]:
        larger = Objective.maximum(weight * ACTION_UNFAIRNESS, (1 - weight) * OUTCOME_UNFAIRNESS)
        return [larger, ACTION_UNFAIRNESS + OUTCOME_UNFAIRNESS]
