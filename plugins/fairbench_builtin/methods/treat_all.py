from fairbench import ConstantRule, Method, Policy, Problem


class TreatAll(Method):
    """Treat everyone, whatever the budget."""

    name = "treat-all"
    uses = ()
    max_actions = 2

    def fit(self, problem: Problem) -> Policy:
        return ConstantRule((0.0, 1.0))
