"""The benchmark for fair policy learning. The names in `__all__` are the whole public API."""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from fairbench.auditing import audit
    from fairbench.conformance import check
    from fairbench.core.armwise import ArmwiseNuisance
    from fairbench.core.arrays import Floats, Ints
    from fairbench.core.components import Dataset, Method, Nuisance, PolicyClass, Scalarization
    from fairbench.core.data import Data, Outcomes, Rows, Truth
    from fairbench.core.metric import GapMetric, Metric
    from fairbench.core.objectives import (
        ACTION_UNFAIRNESS,
        OUTCOME_UNFAIRNESS,
        TREATED_SHARE,
        VALUE,
        Objective,
        Region,
        Scores,
        welfare,
    )
    from fairbench.core.parameters import parameter
    from fairbench.core.problem import Problem
    from fairbench.core.rules import ConstantRule, LinearRule, Policy, Split, TreeRule
    from fairbench.core.schema import Feature, Schema
    from fairbench.core.search import Search, Solution
    from fairbench.core.units import Units
    from fairbench.errors import Infeasible, UsageError
    from fairbench.estimator import FairPolicy
    from fairbench.files.columns import Columns
    from fairbench.files.encode import data_from_frame
    from fairbench.hookspecs import hookimpl
    from fairbench.leaderboard.comparison import compare
    from fairbench.leaderboard.paired import paired_differences
    from fairbench.leaderboard.store import read_leaderboard
    from fairbench.leaderboard.summary import summarize
    from fairbench.locations import cache_folder
    from fairbench.recorded import RecordedDataset
    from fairbench.report.page import write_report
    from fairbench.runner import make_problem, run
    from fairbench.saved_policy import SavedPolicy

# Loaded on first use, so that `fairbench --help` imports no numerical library.
_MODULES = {
    "auditing": "audit",
    "conformance": "check",
    "core.armwise": "ArmwiseNuisance",
    "core.arrays": "Floats Ints",
    "core.components": "Dataset Method Nuisance PolicyClass Scalarization",
    "core.data": "Data Outcomes Rows Truth",
    "core.metric": "GapMetric Metric",
    "core.objectives": (
        "ACTION_UNFAIRNESS OUTCOME_UNFAIRNESS TREATED_SHARE VALUE Objective Region Scores welfare"
    ),
    "core.parameters": "parameter",
    "core.problem": "Problem",
    "core.rules": "ConstantRule LinearRule Policy Split TreeRule",
    "core.schema": "Feature Schema",
    "core.search": "Search Solution",
    "core.units": "Units",
    "errors": "Infeasible UsageError",
    "estimator": "FairPolicy",
    "files.columns": "Columns",
    "files.encode": "data_from_frame",
    "hookspecs": "hookimpl",
    "leaderboard.comparison": "compare",
    "leaderboard.store": "read_leaderboard",
    "leaderboard.paired": "paired_differences",
    "leaderboard.summary": "summarize",
    "locations": "cache_folder",
    "saved_policy": "SavedPolicy",
    "recorded": "RecordedDataset",
    "report.page": "write_report",
    "runner": "make_problem run",
}

__all__ = [
    "ACTION_UNFAIRNESS",
    "OUTCOME_UNFAIRNESS",
    "TREATED_SHARE",
    "VALUE",
    "ArmwiseNuisance",
    "Columns",
    "ConstantRule",
    "Data",
    "Dataset",
    "FairPolicy",
    "Feature",
    "Floats",
    "GapMetric",
    "Infeasible",
    "Ints",
    "LinearRule",
    "Method",
    "Metric",
    "Nuisance",
    "Objective",
    "Outcomes",
    "Policy",
    "PolicyClass",
    "Problem",
    "RecordedDataset",
    "Region",
    "Rows",
    "SavedPolicy",
    "Scalarization",
    "Schema",
    "Scores",
    "Search",
    "Solution",
    "Split",
    "TreeRule",
    "Truth",
    "Units",
    "UsageError",
    "audit",
    "cache_folder",
    "check",
    "compare",
    "data_from_frame",
    "hookimpl",
    "make_problem",
    "paired_differences",
    "parameter",
    "read_leaderboard",
    "run",
    "summarize",
    "welfare",
    "write_report",
]


if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        for module, names in _MODULES.items():
            if name in names.split():
                return getattr(importlib.import_module(f"fairbench.{module}"), name)
        raise AttributeError(f"module 'fairbench' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
