"""Labels of groups, actions and categories, however they were typed."""

import re
import unicodedata

import numpy as np
import pandas as pd

#: What people and programs write in an empty cell.
MISSING = ("", "na", "n/a", "nan", "null", "#n/a", "<na>", ".")


def label(value: object) -> str:
    """A value as a label: in lower case, without stray spaces, and 1 for 1.0."""
    text = " ".join(unicodedata.normalize("NFKC", str(value)).casefold().replace("\0", "").split())
    return re.sub(r"^([+-]?\d+)(\.0+|,00?)$", r"\1", text.replace("−", "-").replace("’", "'"))


def labels(column: pd.Series) -> pd.Series:
    """A column's labels, missing where the cell is empty."""
    codes, values = pd.factorize(column.astype("str"))
    names = [None if (name := label(value)) in MISSING else name for value in values]
    return pd.Series(
        np.array([*names, None], dtype=object)[codes], column.index, "str", column.name
    )


def in_order(names: pd.Series) -> list[str]:
    """The distinct labels: numbers by size, then words by the alphabet."""

    def key(name: str) -> tuple[float, str]:
        return float(name) if re.fullmatch(r"[+-]?\d+(\.\d+)?", name) else np.inf, name

    return sorted(names.dropna().unique(), key=key)
