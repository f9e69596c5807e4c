"""From a grid to its cells, with everything that can be refused refused first."""

import itertools
import logging
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from fairbench.core.components import Component, Method, Nuisance, PolicyClass, Scalarization
from fairbench.core.data import Data
from fairbench.core.metric import Metric
from fairbench.errors import UsageError, describe, listing
from fairbench.fingerprints import data_fingerprint
from fairbench.grid import Grid
from fairbench.specs import spec_of
from fairbench.split import Source

log = logging.getLogger("fairbench")
MAX_CELLS = 200_000


@dataclass(frozen=True, eq=False)
class Setup:
    """A point of the grid, to be run once for each repeat. An axis that is not used is None."""

    source: Source
    method: Method
    nuisance: Nuisance
    policy: PolicyClass | None
    metric: Metric
    scalarization: Scalarization | None
    budget: float

    def components(self) -> dict[str, Component | None]:
        """The component on each axis."""
        axes = ("method", "nuisance", "policy", "metric", "scalarization")
        return {"dataset": self.source.dataset} | {axis: getattr(self, axis) for axis in axes}


def plan(grid: Grid) -> list[Setup]:
    """Load each data set, check every component against it, and cross the axes."""
    if (size := grid.size()) > MAX_CELLS:
        raise UsageError(
            f"The grid has {size:,} cells, past the limit of {MAX_CELLS:,}. "
            "Lower --repeats, or split it into several runs."
        )
    axes = {axis: grid.components(axis) for axis in grid.axes}
    setups, loaded = list[Setup](), dict[str, Source]()
    for dataset in axes["dataset"]:
        source, data = load(dataset)
        if loaded.setdefault(spec_of(source.dataset), source) is not source:
            continue
        own = grid.registry.find("nuisance", data.nuisance)()
        unused = {"nuisance": own, "policy": None, "scalarization": None, "budget": 1.0}
        choices = axes | {"budget": grid.budgets or [data.budget]}
        choices["nuisance"] = choices["nuisance"] or [own]
        crossed = [
            Setup(source, method, metric=metric, **dict(zip(unused, values, strict=True)))
            for metric in axes["metric"]
            for method in axes["method"]
            for values in itertools.product(
                *(choices[axis] if axis in method.uses else [unused[axis]] for axis in unused)
            )
        ]
        train = source.sample(grid.settings.seed, 0, grid.settings.test_size).train
        used = {id(c): (axis, c) for each in crossed for axis, c in each.components().items() if c}
        _check(used.values(), train, source.dataset.name)
        setups += crossed
    return setups


def load(dataset: Any) -> tuple[Source, Data]:
    """Resolve and load a data set, and show its notes."""
    try:
        dataset = dataset.resolve()
        data = dataset.load(0)
        fingerprint = data_fingerprint(data, dataset.generated)
    except UsageError:
        raise
    except Exception as error:
        raise UsageError(f"The data set {dataset.name} did not load: {describe(error)}") from error
    for note in data.notes:
        log.info(f"{dataset.name}: {note}")
    kept = None if dataset.generated else data
    return Source(dataset, kept, fingerprint, data.schema, data.synthetic, data.outcome_scale), data


def _check(components: Iterable[tuple[str, Component]], train: Data, name: str) -> None:
    schema = train.schema
    for axis, component in components:
        limits = [
            (component.max_actions, schema.actions, "actions", "--treatment and --control"),
            (component.max_groups, schema.groups, "groups", "--groups A,B"),
        ]
        try:
            for most, labels, what, remedy in limits:
                if most is not None and len(labels) > most:
                    raise UsageError(
                        f"it handles {most} {what}, and there are {len(labels)} "
                        f"({listing(labels, 8)}). Pick two with {remedy}."
                    )
            component.check(train)
        except Exception as error:
            raise UsageError(
                f"The {axis} {spec_of(component)} cannot run on {name}: {describe(error)}"
            ) from error
