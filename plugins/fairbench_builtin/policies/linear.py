import importlib
from dataclasses import dataclass
from typing import Literal

from fairbench import Data, PolicyClass, Problem, Search, UsageError, parameter
from fairbench_builtin.search.frame import frame_of, whitening
from fairbench_builtin.search.table import merge

#: The most distinct rows for an exact search, by the number of covariates: by choice, and at all.
_AFFORDABLE = {0: 2, 1: 10_000, 2: 500}
_LIMIT = {1: 100_000, 2: 2_000}


@dataclass(frozen=True)
class Linear(PolicyClass):
    """Treat where b + c·group + w·covariates > 0."""

    name = "linear"
    max_actions = 2
    max_groups = 2

    search: Literal["auto", "exact", "local"] = parameter(
        "auto", "auto is exact where that takes about a second or less"
    )
    effort: float = parameter(1.0, "multiplies the work of a local search", low=0.01, high=1000)

    def check(self, data: Data) -> None:
        if self.search == "exact":
            covariates = data.rows.covariates
            _check_size(len(merge(covariates)[1]), whitening(covariates).shape[1])

    def warm_up(self) -> None:
        for module in ("sweep", "walk"):
            importlib.import_module(f"fairbench_builtin.search.{module}")

    def searcher(self, problem: Problem) -> Search:
        from fairbench_builtin.search.exact import ExactSearch
        from fairbench_builtin.search.local import LocalSearch
        from fairbench_builtin.search.sweep import Sweep
        from fairbench_builtin.search.walk import Walk

        frame = frame_of(problem)
        rows, rank = len(frame.table), len(frame.middle)
        if self.search == "exact":
            _check_size(rows, rank)
            if not frame.shifted:
                raise UsageError(
                    "search=exact needs a metric whose worlds differ by a constant shift. "
                    "Use search=local."
                )
        affordable = frame.shifted and rows <= _AFFORDABLE.get(rank, 0)
        if self.search == "exact" or (self.search == "auto" and affordable):
            sweep = problem.shared("sweep", lambda: Sweep(frame, problem.unaware))
            return ExactSearch(problem, sweep, "sweep")
        walk = Walk(frame, self.effort, problem.seed, problem.unaware)
        return LocalSearch(problem, walk, ("walk", self.effort))


def _check_size(rows: int, rank: int) -> None:
    if rank > 0 and rows > _LIMIT.get(rank, 0):
        raise UsageError(
            f"search=exact covers {_LIMIT[1]:,} distinct rows of one covariate or {_LIMIT[2]:,} "
            f"of two, and here are {rows:,} of {rank}. Use search=local."
        )
