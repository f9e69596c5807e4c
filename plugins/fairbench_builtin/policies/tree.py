import importlib
from dataclasses import dataclass

from fairbench import Data, PolicyClass, Problem, Search, UsageError, parameter
from fairbench_builtin.search.splits import Splits, thresholds
from fairbench_builtin.search.table import table_of

#: The most candidate splits at depth 2 or 3, where the work grows with their cube.
_LIMIT = 400


@dataclass(frozen=True)
class Tree(PolicyClass):
    """A decision tree on the group and covariates: exact at depth 1 and 2, searched at 3."""

    name = "tree"
    max_actions = 2
    max_groups = 2

    depth: int = parameter(2, "the most questions asked of a row", low=1, high=3)
    splits: int = parameter(15, "candidate thresholds for each covariate", low=1, high=1000)
    effort: float = parameter(1.0, "multiplies the work at depth 3", low=0.01, high=1000)

    def check(self, data: Data) -> None:
        count = sum(len(thresholds(column, self.splits)) for column in data.rows.covariates.T)
        if self.depth > 1 and count > _LIMIT:
            raise UsageError(
                f"{count:,} candidate splits are past the limit of {_LIMIT} at this depth. "
                "Lower splits, choose fewer covariates, or use depth=1."
            )

    def warm_up(self) -> None:
        importlib.import_module("fairbench_builtin.search.regrow")

    def searcher(self, problem: Problem) -> Search:
        from fairbench_builtin.search.exact import ExactSearch
        from fairbench_builtin.search.local import LocalSearch
        from fairbench_builtin.search.regrow import Regrow
        from fairbench_builtin.search.trees import Trees

        splits = problem.shared(
            ("splits", self.splits), lambda: Splits.of(problem, table_of(problem), self.splits)
        )
        depth = min(self.depth, 2)
        exact = ExactSearch(problem, Trees(splits, depth), ("trees", depth, self.splits))
        if self.depth == depth:
            return exact
        return LocalSearch(problem, Regrow(splits, exact, self.effort, problem.seed), self)
