import importlib
from dataclasses import dataclass

from fairbench import PolicyClass, Problem, Search, parameter


@dataclass(frozen=True)
class Logistic(PolicyClass):
    """Treat with probability expit(b + c·group + w·covariates)."""

    name = "logistic"
    max_actions = 2
    max_groups = 2

    effort: float = parameter(1.0, "multiplies the number of starts", low=0.01, high=1000)

    def warm_up(self) -> None:
        importlib.import_module("fairbench_builtin.search.descent")

    def searcher(self, problem: Problem) -> Search:
        from fairbench_builtin.search.descent import Descent
        from fairbench_builtin.search.local import LocalSearch

        return LocalSearch(problem, Descent(problem, self.effort), self)
