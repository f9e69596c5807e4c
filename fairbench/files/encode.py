"""From a user's table to data. Every row and column that is left out is accounted for."""

from dataclasses import replace

import numpy as np
import pandas as pd

from fairbench.core.arrays import Floats
from fairbench.core.data import Data, Rows
from fairbench.core.schema import Feature, Schema
from fairbench.errors import UsageError, listing
from fairbench.files import covariates
from fairbench.files.arms import actions_of, groups_of
from fairbench.files.columns import Columns
from fairbench.files.labels import labels
from fairbench.files.limits import check_limit
from fairbench.files.numbers import Numbers
from fairbench.files.reading import read_sheet
from fairbench.files.sheet import Sheet, column_key, first_of
from fairbench.split import check_cells


def data_from_frame(table: pd.DataFrame, columns: Columns) -> Data:
    """Data from a DataFrame, exactly as from a user's file. Its notes say what was understood."""
    return encode(read_sheet(table, (), None, None), columns)


def encode(sheet: Sheet, columns: Columns) -> Data:
    """Data from a sheet."""
    numbers, notes = Numbers(sheet, columns.decimal), list[str]()
    roles = _roles(sheet, columns, numbers, notes)
    groups = groups_of(roles["sensitive"], columns)
    actions, guessed = actions_of(roles["action"], columns)
    kept = roles["sensitive"].isin(groups) & roles["action"].isin(actions)
    if not kept.all():
        notes.append(f"Left out {(~kept).sum():,} rows of the groups or arms that were not picked.")
        roles = {role: values[kept] for role, values in roles.items()}
    if not kept.any():
        raise UsageError(f"No row of {sheet.name} is in the picked groups and arms. Pick others.")
    features, values, words = _covariates(sheet, columns, numbers, roles, notes)
    reward = -roles["reward"] if columns.lower_is_better else roles["reward"]
    rows = Rows(
        covariates.codes_of(roles["sensitive"], groups),
        covariates.matrix(features, values, len(reward)),
        covariates.codes_of(roles["action"], actions),
        reward.to_numpy(),
        roles.get("fair_outcome", reward).to_numpy(),
    )
    if "propensity" in roles:
        rows = replace(rows, propensity=_propensity(roles["propensity"], len(actions)))
    schema = Schema(
        tuple(features),
        roles["sensitive"].name,
        tuple(groups),
        roles["action"].name,
        tuple(actions),
    )
    data = Data(rows, schema)
    check_cells(data, f"rows of {sheet.name}")
    if guessed and len(actions) == 2:
        notes.append(f"Took {actions[1]!r} as the treatment. If it is not, give --treatment.")
    return replace(data, notes=(*_understood(data, roles, columns, words), *notes))


def _roles(
    sheet: Sheet, columns: Columns, numbers: Numbers, notes: list[str]
) -> dict[str, pd.Series]:
    """The columns that every row needs, on the rows that have them all."""
    raw = {role: sheet.column(name) for role, name in columns.roles.items()}
    names = [column.name for role, column in raw.items() if role != "fair_outcome"]
    if twice := [name for name in names if names.count(name) > 1]:
        raise UsageError(f"Column {twice[0]!r} is given two roles. Give each role its own column.")
    roles = {
        role: labels(column) if role in ("sensitive", "action") else numbers.read(column)
        for role, column in raw.items()
    }
    gaps = {
        values.name: f"{values.name!r} is missing {first_of(values, values.isna(), False)}"
        for values in roles.values()
        if values.isna().any()
    }
    if not gaps:
        return roles
    complete, faults = pd.DataFrame(roles).notna().all(axis=1), "; ".join(gaps.values())
    if not columns.drop_missing or not complete.any():
        remedy = ", or give --drop-missing to leave those rows out" if complete.any() else ""
        raise UsageError(f"In {sheet.name}, column {faults}. Fill in the values{remedy}.")
    notes.append(f"Left out {(~complete).sum():,} of {len(complete):,} rows: {faults}.")
    return {role: values[complete] for role, values in roles.items()}


def _covariates(
    sheet: Sheet, columns: Columns, numbers: Numbers, roles: dict[str, pd.Series], notes: list[str]
) -> tuple[list[Feature], dict[str, pd.Series], list[str]]:
    taken = {values.name for values in roles.values()}
    categorical = {sheet.column(name).name for name in columns.categorical or ()}
    # In order of name, so that the order of the file's columns changes nothing.
    others = sorted((name for name in sheet.frame.columns if name not in taken), key=column_key)
    named = columns.covariates is not None
    features, values, words = list[Feature](), dict[str, pd.Series](), list[str]()
    for name in dict.fromkeys(
        sheet.column(each).name
        for each in (columns.covariates if columns.covariates is not None else others)
    ):
        if name in taken:
            raise UsageError(f"Column {name!r} has another role. Take it out of --covariates.")
        column = sheet.frame.loc[roles["reward"].index, name]
        column = covariates.read_covariate(column, numbers, name in categorical)
        if column.isna().all():
            notes.append(f"Column {name!r} is empty and is not used.")
            continue
        if covariates.is_identifier(column):
            fault = f"Column {name!r} looks like an identifier: nearly every row has its own value."
            if not named:
                notes.append(f"{fault} It is not used.")
                continue
            if column.dtype != np.float64:
                raise UsageError(f"{fault} Take it out of --covariates.")
            notes.append(f"{fault} It is used because --covariates names it.")
        own, description = covariates.features_of(column)
        features += own
        check_limit(
            "covariates after encoding", len(features), sheet.name, "Name fewer in --covariates."
        )
        values[name] = column
        words.append(description)
    if words and not named:
        notes.append(
            "If a covariate was recorded after the decision, leave it out with --covariates."
        )
    return features, values, words


def _propensity(chance: pd.Series, actions: int) -> Floats:
    if actions > 2:
        raise UsageError("--propensity needs two arms. Pick them with --treatment and --control.")
    if (outside := (chance <= 0) | (chance >= 1)).any():
        raise UsageError(
            f"Column {chance.name!r} is not strictly between 0 and 1 {first_of(chance, outside)}. "
            "It must hold each row's chance of the treatment."
        )
    return np.column_stack([1 - chance, chance])


def _understood(
    data: Data, roles: dict[str, pd.Series], columns: Columns, words: list[str]
) -> list[str]:
    schema, counts = data.schema, data.counts()
    parts = ["control, ", "treatment, "] if len(schema.actions) == 2 else [""] * len(schema.actions)
    groups = (
        f"{name} ({count:,})" for name, count in zip(schema.groups, counts.sum(axis=1), strict=True)
    )
    arms = (
        f"{name} ({part}{count:,})"
        for name, part, count in zip(schema.actions, parts, counts.sum(axis=0), strict=True)
    )
    reward = (
        f"minus {roles['reward'].name}, a cost" if columns.lower_is_better else roles["reward"].name
    )
    return [
        f"{len(data.rows):,} rows. Groups by {schema.sensitive}: {listing(groups)}.",
        f"Arms by {schema.action}: {listing(arms)}.",
        f"Value is the mean of {reward}; "
        f"fairness is judged on {roles.get('fair_outcome', roles['reward']).name}.",
        f"Covariates: {listing(words, 40) or 'none'}.",
    ]
