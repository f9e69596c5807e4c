from fairbench import ACTION_UNFAIRNESS, OUTCOME_UNFAIRNESS, Objective, Scalarization


class WeightedSum(Scalarization):
    """The weighted sum of the two unfairnesses. Reaches only the front's convex hull."""

    name = "linear"

    def stages(self, weight: float) -> list[Objective]:
        return [weight * ACTION_UNFAIRNESS + (1 - weight) * OUTCOME_UNFAIRNESS]
