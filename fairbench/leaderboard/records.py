"""From cells' results to a typed leaderboard."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import Any

import pandas as pd

from fairbench.core.parameters import parameters_of
from fairbench.files.own_data import OwnData
from fairbench.leaderboard.columns import TYPES
from fairbench.leaderboard.provenance import without_paths
from fairbench.plan import Setup
from fairbench.settings import Settings
from fairbench.specs import spec_of, values_of


def board_of(
    results: Sequence[tuple[Setup, int, dict[str, Any]]], settings: Settings
) -> pd.DataFrame:
    """One row for each (setup, repeat, result)."""
    described = {setup: _described(setup, settings) for setup in {each[0] for each in results}}
    rows = [described[setup] | result | {"repeat": repeat} for setup, repeat, result in results]
    extra = sorted({key for row in rows for key in row} - TYPES.keys())
    declared = {name: kind for setup in described for name, kind in _declared_types(setup)}
    columns = {}
    for name in [*TYPES, *extra]:
        values = [row.get(name) for row in rows]
        kind = TYPES.get(name) or _type_of(values, declared.get(name, float))
        if kind == "str":
            values = [None if value is None else str(value) for value in values]
        columns[name] = pd.Series(values, dtype=kind)
    return pd.DataFrame(columns)


def _described(setup: Setup, settings: Settings) -> dict[str, Any]:
    scale = settings.scale(setup.source.outcome_scale)
    row: dict[str, Any] = {
        "budget": setup.budget,
        "seed": settings.seed,
        "test_size": settings.test_size,
        "in_sample": settings.test_size == 0,
        "synthetic": setup.source.synthetic,
        "outcome_scale": "auto" if scale is None else f"{scale:.12g}",
        "data_fingerprint": setup.source.fingerprint,
    }
    for axis, component in setup.components().items():
        if component is None:
            continue
        values = values_of(component)
        if isinstance(component, OwnData):
            values |= asdict(component.columns)
        row |= {axis: component.name, f"{axis}_spec": without_paths(spec_of(component))}
        for key, value in values.items():
            value = ",".join(map(str, value)) if isinstance(value, tuple | list) else value
            row[f"param_{axis}_{key}"] = without_paths(value) if isinstance(value, str) else value
    return row


def _declared_types(setup: Setup) -> Iterator[tuple[str, type]]:
    for axis, component in setup.components().items():
        for key, declared in parameters_of(type(component)).items():
            yield f"param_{axis}_{key}", declared.kind
    if isinstance(setup.source.dataset, OwnData):
        yield from ((f"param_dataset_{key}", str) for key in asdict(setup.source.dataset.columns))


def _type_of(values: list[Any], if_empty: type) -> str:
    kinds = {type(value) for value in values if value is not None} or {if_empty}
    if kinds == {bool} or kinds == {int}:
        return "boolean" if bool in kinds else "Int64"
    return "float64" if kinds <= {int, float} else "str"
