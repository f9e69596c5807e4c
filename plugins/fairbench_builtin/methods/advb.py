from fairbench import Policy, Problem
from fairbench_builtin.methods.weighted import WeightedMethod
from fairbench_builtin.scalarizations.linear import WeightedSum


class ADVB(WeightedMethod):
    """The highest value near the least weighted sum of the two unfairnesses."""

    name = "advb"

    def fit(self, problem: Problem) -> Policy:
        return self.best_near_front(problem, WeightedSum())
