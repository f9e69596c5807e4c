from fairbench import Method, Policy, Problem


class Unaware(Method):
    """The highest value among rules that ignore the group."""

    name = "unaware"

    def fit(self, problem: Problem) -> Policy:
        return problem.best_unaware()
