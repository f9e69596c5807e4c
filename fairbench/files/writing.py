"""Writing tables for people to open."""

import csv
import io
import re
from pathlib import Path

import pandas as pd

from fairbench.errors import UsageError

_FORMULA = "(?:[\t\r]|\\s*[-=+@\uff1d\uff0b\uff0d\uff20])"
_SUFFIXES = (".csv", ".tsv", ".parquet")


def safe_csv(frame: pd.DataFrame, separator: str = ",") -> str:
    """CSV in which no text can run as a spreadsheet formula: such text gets an apostrophe."""

    def defused(column: pd.Series) -> pd.Series:
        if pd.api.types.is_numeric_dtype(column):
            return column
        text = column.astype("str")
        number = text.str.fullmatch(r"\s*[+-][\d.,' ]*\d([eE][+-]?\d+)?\s*")
        return text.mask(text.str.match(_FORMULA) & ~number, "'" + text)

    safe = pd.concat([defused(column) for _, column in frame.items()], axis=1)
    header = defused(pd.Series(frame.columns, dtype="str")).tolist()
    # Some spreadsheets split at semicolons and tabs too, so text that has any is quoted.
    risky = any(c.str.contains(r"[;\t\r]").any() for _, c in safe.select_dtypes("str").items())
    quoting = (
        csv.QUOTE_NONNUMERIC
        if risky or re.search(r"[;\t\r]", "".join(header))
        else csv.QUOTE_MINIMAL
    )
    return str(
        safe.to_csv(sep=separator, header=header, index=False, lineterminator="\n", quoting=quoting)
    )


def check_table_path(path: Path) -> None:
    """Refuse a kind of file that `table_bytes` cannot make."""
    if path.suffix.lower() not in _SUFFIXES:
        raise UsageError(f"Cannot write {path.name}. End its name in .csv, .tsv or .parquet.")


def table_bytes(frame: pd.DataFrame, path: Path) -> bytes:
    """The content of a file of the path's kind."""
    if path.suffix.lower() != ".parquet":
        return safe_csv(frame, "\t" if path.suffix.lower() == ".tsv" else ",").encode()
    if frame.columns.has_duplicates:
        raise UsageError("Parquet cannot hold two columns of one name. Write CSV, or rename one.")
    buffer = io.BytesIO()
    frame.to_parquet(buffer, index=False)
    return buffer.getvalue()
