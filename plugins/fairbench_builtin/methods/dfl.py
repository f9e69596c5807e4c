from fairbench import Policy, Problem
from fairbench_builtin.methods.weighted import WeightedMethod


class DFL(WeightedMethod):
    """Double Fairness Learning: the highest value near the front of the two unfairnesses."""

    name = "dfl"
    uses = (*WeightedMethod.uses, "scalarization")

    def fit(self, problem: Problem) -> Policy:
        return self.best_near_front(problem, problem.scalarization)
