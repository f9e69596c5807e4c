from fairbench import VALUE, Method, Policy, Problem


class Unconstrained(Method):
    """The highest value, however unfair."""

    name = "unconstrained"

    def fit(self, problem: Problem) -> Policy:
        return problem.maximize(VALUE).policy
