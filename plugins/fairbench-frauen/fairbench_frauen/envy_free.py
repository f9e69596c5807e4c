import itertools
from dataclasses import dataclass

from fairbench import VALUE, Method, Objective, Policy, Problem, parameter, welfare


@dataclass(frozen=True)
class EnvyFree(Method):
    """The highest value less a penalty on the largest gap between two groups' values."""

    name = "envy-free"

    penalty: float = parameter(0.5, "the price of a unit of that gap", low=0)

    def fit(self, problem: Problem) -> Policy:
        pairs = itertools.permutations(range(len(problem.schema.groups)), 2)
        envy = Objective.maximum(*(welfare(first) - welfare(second) for first, second in pairs))
        return problem.minimize(self.penalty * envy - VALUE).policy
