from fairbench import Method, Objective, Policy, Problem, welfare


class MaxMin(Method):
    """The highest value for the group that is worst off."""

    name = "max-min"

    def fit(self, problem: Problem) -> Policy:
        groups = range(len(problem.schema.groups))
        return problem.minimize(Objective.maximum(*(-welfare(group) for group in groups))).policy
