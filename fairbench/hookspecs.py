"""The six hooks. Each returns the component classes that a plugin offers."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

import pluggy

if TYPE_CHECKING:
    from fairbench.core.components import Dataset, Method, Nuisance, PolicyClass, Scalarization
    from fairbench.core.metric import Metric

hookspec = pluggy.HookspecMarker("fairbench")
hookimpl = pluggy.HookimplMarker("fairbench")


@hookspec
def fairbench_datasets() -> Iterable[type[Dataset]] | None:
    """Sources of logged decisions."""


@hookspec
def fairbench_nuisances() -> Iterable[type[Nuisance]] | None:
    """Learners of the expected outcomes under each action."""


@hookspec
def fairbench_policies() -> Iterable[type[PolicyClass]] | None:
    """Families of policies, each with its search."""


@hookspec
def fairbench_metrics() -> Iterable[type[Metric]] | None:
    """Definitions of action and outcome unfairness."""


@hookspec
def fairbench_scalarizations() -> Iterable[type[Scalarization]] | None:
    """Ways to trade the two kinds of unfairness against each other."""


@hookspec
def fairbench_methods() -> Iterable[type[Method]] | None:
    """Ways to pick a policy."""
