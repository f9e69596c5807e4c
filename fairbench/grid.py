"""The options of a run, from flags, a grid file or Python, checked and put in one form."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from fairbench import specs
from fairbench.core.armwise import GivenEstimator
from fairbench.core.components import Component
from fairbench.core.parameters import Parameter, parameters_of
from fairbench.errors import UsageError, unknown
from fairbench.files.columns import Columns
from fairbench.files.own_data import OwnData
from fairbench.files.reading import looks_like_file
from fairbench.registry import KINDS, PLURALS, Registry
from fairbench.settings import Settings
from fairbench.specs import Spec

DEFAULTS = {
    "method": "dfl,advb,vb1,vb2,unconstrained",
    "policy": "linear",
    "metric": "equal-opportunity",
    "scalarization": "tchebycheff",
}
_BUDGET = Parameter("budget", float, 1.0, low=0, high=1)
_SINGULAR = {plural: axis for axis, plural in PLURALS.items()} | {
    "budgets": "budget",
    "plugins": "plugin",
}


@dataclass(frozen=True)
class Grid:
    """The axes of a run. An empty list of nuisance learners or budgets is each data set's own."""

    axes: dict[str, list[Spec | Component]]
    budgets: list[float]
    settings: Settings
    registry: Registry

    @classmethod
    def of(cls, options: Mapping[str, Any]) -> "Grid":
        """The grid for some options."""
        given = normalized(options)
        registry = Registry(as_list(given.get("plugin")))
        column_names = [field.name for field in fields(Columns)]
        columns = {key: given[key] for key in [*column_names, "outcomes"] if key in given}
        axes = {
            axis: [
                _entry(axis, item, registry, columns)
                for item in _items(given.get(axis, DEFAULTS.get(axis)), axis)
            ]
            for axis in KINDS
        }
        for axis, entries in axes.items():
            if not entries and (axis != "nuisance" or axis in given):
                raise UsageError(
                    f"No {axis} was given. Pass --{axis}, as in "
                    f"--{axis} {[*registry.names(axis), 'NAME'][0]}; see `fairbench list`."
                )
        if columns and not any(isinstance(entry, OwnData) for entry in axes["dataset"]):
            raise UsageError(
                f"--{next(iter(columns)).replace('_', '-')} describes a file of your own, and no "
                "data set here is one. Built-in data sets take parameters, "
                "as in star[sensitive=ethnicity]."
            )
        budgets = [_BUDGET.convert(each, Settings.name) for each in _items(given.get("budget"))]
        settings = Settings(**{key: given[key] for key in parameters_of(Settings) if key in given})
        return cls(axes, list(dict.fromkeys(budgets)), settings, registry)

    def components(self, axis: str) -> list[Any]:
        """An axis expanded, without repeats."""
        found: dict[tuple[type, str], Component] = {}
        for entry in self.axes[axis]:
            for each in entry.expand() if isinstance(entry, Spec) else [entry]:
                rival = found.setdefault((type(each), specs.spec_of(each)), each)
                if isinstance(each, OwnData) and rival is not each:
                    raise UsageError(f"Two data sets are named {each.name}. Rename one of them.")
        return list(found.values())

    def size(self) -> int:
        """The most cells that the grid can have, counted without expanding it."""

        def count(entry: Spec | Component) -> int:
            return entry.count() if isinstance(entry, Spec) else 1

        sizes = {axis: sum(map(count, entries)) or 1 for axis, entries in self.axes.items()}
        sizes["budget"] = len(self.budgets) or 1
        cells = 0
        for entry in self.axes["method"]:
            variants = count(entry)
            for axis in getattr(entry.component if isinstance(entry, Spec) else entry, "uses", ()):
                variants *= sizes[axis]
            cells += variants
        return cells * sizes["dataset"] * sizes["metric"] * self.settings.repeats


def normalized(options: Mapping[str, Any]) -> dict[str, Any]:
    """The options that are set, under their singular names."""
    known = [
        *_SINGULAR,
        *_SINGULAR.values(),
        *parameters_of(Settings),
        *(field.name for field in fields(Columns)),
        "outcomes",
    ]
    result: dict[str, Any] = {}
    for key, value in options.items():
        name = key.strip().lower().replace("-", "_")
        if name not in known:
            raise unknown("option", key, known)
        if value is not None:
            if (name := _SINGULAR.get(name, name)) in result:
                raise UsageError(f"The option {name} is given twice. Keep one of them.")
            result[name] = value
    return result


def as_list(value: Any) -> list[Any]:
    """Nothing, one value or several, as a list."""
    if isinstance(value, list | tuple | range | np.ndarray):
        return list(value)
    return [] if value is None else [value]


def _items(value: Any, axis: str = "") -> list[Any]:
    items = []
    for item in as_list(value):
        if not isinstance(item, str):
            items.append(item)
        elif axis == "dataset" and looks_like_file(item) and Path(item).expanduser().is_file():
            items.append(Path(item))
        else:
            items += specs.split(item)
    return items


def _entry(axis: str, item: Any, registry: Registry, columns: dict[str, Any]) -> Spec | Component:
    if axis == "dataset":
        if isinstance(item, str) and looks_like_file(item):
            item = Path(item)
        if isinstance(item, Path | pd.DataFrame):
            return OwnData.of(item, **columns)
    if isinstance(item, str):
        name, values = specs.parse(item)
        return Spec.checked(registry.find(axis, name), values)
    if isinstance(item, type) and issubclass(item, KINDS[axis]):
        return item()
    if isinstance(item, KINDS[axis]):
        return item
    if axis == "nuisance" and hasattr(item, "get_params"):
        return GivenEstimator(" ".join(repr(item).split()), item)
    raise UsageError(f"{item!r} is no {axis}. Give a name or a fairbench.{KINDS[axis].__name__}.")
