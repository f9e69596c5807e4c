from fairbench import ConstantRule, Method, Policy, Problem


class TreatNone(Method):
    """Treat nobody."""

    name = "treat-none"
    uses = ()

    def fit(self, problem: Problem) -> Policy:
        return ConstantRule((1.0,) + (0.0,) * (len(problem.schema.actions) - 1))
