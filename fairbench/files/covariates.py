"""Covariate columns: finding what they are, and turning them into a matrix."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from fairbench.core.arrays import Floats, Ints
from fairbench.core.schema import Feature
from fairbench.errors import UsageError, listing
from fairbench.files.labels import in_order, labels
from fairbench.files.limits import check_limit
from fairbench.files.numbers import Numbers
from fairbench.files.sheet import first_of

_LEAVE_OUT = "Leave it out by naming the others in --covariates."
_ID_NAME = (
    r"(?i)(^|[\W_])(id|key|uuid|index|no|nr|number|unnamed)($|[\W_\d])|(?-i:[a-z]I[dD]$)|idnum"
)


def read_covariate(column: pd.Series, numbers: Numbers, categorical: bool) -> pd.Series:
    """A column as numbers or as labels."""
    if pd.api.types.is_datetime64_any_dtype(column):
        column = column.astype("str")
    if categorical or not numbers.holds(column):
        return labels(column)
    return numbers.read(column, "Correct or empty those cells, or name it in --categorical.")


def is_identifier(values: pd.Series) -> bool:
    """Whether a column names rows instead of describing them."""
    known = values.dropna()
    if len(known) < 20 or known.nunique() < 0.9 * len(known):
        return False
    if values.dtype != np.float64:
        return True
    counts_up = known.is_unique and known.max() - known.min() == len(known) - 1
    return bool((known % 1 == 0).all() and (counts_up or re.search(_ID_NAME, str(values.name))))


def features_of(values: pd.Series) -> tuple[list[Feature], str]:
    """A column's features, and what it is in words.

    An empty number takes the median and a flag; an empty category is a level of its own.
    """
    name, empty = str(values.name), int(values.isna().sum())
    if values.dtype == np.float64:
        features = [Feature(name, fill=float(values.median()) if empty else None)]
        words = ["constant"] if values.nunique() == 1 and not empty else []
    else:
        check_limit(
            "levels", values.nunique(), f"Column {name!r}", f"Merge rare ones. {_LEAVE_OUT}"
        )
        features = [Feature(name, "level", level) for level in in_order(values)]
        words = [f"{len(features)} levels" if len(features) > 1 else "constant"]
        if lone := [level for level, count in values.value_counts().items() if count == 1]:
            words.append(f"one row only of {listing(map(repr, lone), 3)}")
    if empty:
        features.append(Feature(name, "missing"))
        words.append(f"{empty:,} missing")
    return features, f"{name} ({', '.join(words)})" if words else name


def matrix(features: Sequence[Feature], columns: dict[str, pd.Series], rows: int) -> Floats:
    """The covariate matrix. The features of a column that is not given are 0."""
    for name, values in columns.items():
        own = [feature for feature in features if feature.column == name]
        if all(feature.kind != "missing" for feature in own) and values.isna().any():
            raise UsageError(
                f"Column {name!r} is empty {first_of(values, values.isna(), False)}, and the "
                "policy was learnt with no such rows. Fill in or remove them."
            )
        if own[0].kind == "level":
            codes_of(values.dropna(), [feature.level for feature in own if feature.level])
    result = np.zeros((rows, len(features)))
    for index, feature in enumerate(features):
        if feature.column not in columns:
            continue
        values = columns[feature.column]
        if feature.kind == "number":
            result[:, index] = values.fillna(feature.fill or 0.0)
        else:
            result[:, index] = (
                values.isna() if feature.kind == "missing" else values == feature.level
            )
    return result


def codes_of(values: pd.Series, known: Sequence[str]) -> Ints:
    """Each label's position among the known ones."""
    codes: Ints = pd.Index(known).get_indexer(values)
    if (codes < 0).any():
        where = first_of(values.fillna(""), pd.Series(codes < 0, values.index))
        raise UsageError(
            f"Column {values.name!r} has a category that the policy has not seen {where}. "
            f"Change it to one of {listing(known)}, or remove those rows."
        )
    return codes
