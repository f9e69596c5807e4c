"""A table as it was read, before any column is interpreted."""

import re
import unicodedata
from collections.abc import Collection, Sequence
from dataclasses import dataclass

import pandas as pd

from fairbench.errors import UsageError, hint, listing

#: A header is looked for among this many first rows.
HEADER_ROWS = 100


def column_key(name: object) -> str:
    """A column's name without its letter case, spaces, hyphens and underscores."""
    return re.sub(r"[\s_\-\ufeff]+", "", unicodedata.normalize("NFKC", str(name)).casefold())


def header_row(
    rows: Sequence[Sequence[str]], wanted: Collection[str]
) -> tuple[tuple[int, int], int]:
    """How well the likeliest header fits (names found, cells filled), and its position."""
    keys = set(map(column_key, wanted))
    fits = [
        (len(keys & set(map(column_key, row))), sum(bool(cell.strip()) for cell in row))
        for row in rows[:HEADER_ROWS]
    ]
    best = max(fits, default=(0, 0))
    if not best[0]:  # then the first row that is about as wide as the table
        best = next((fit for fit in fits if 2 * fit[1] > best[1]), best)
    return best, fits.index(best) if fits else 0


@dataclass(frozen=True, eq=False)
class Sheet:
    """Rows indexed by their number in the file. `separator` is that of a text file."""

    frame: pd.DataFrame
    name: str
    separator: str | None = None

    @classmethod
    def of_cells(
        cls, header: Sequence[str], cells: pd.DataFrame, name: str, separator: str | None = None
    ) -> "Sheet":
        """From text cells, without the empty rows and the empty, unnamed columns."""
        filled = cells.apply(lambda column: column.str.strip() != "").astype(bool)
        names = [each.strip() for each in header]
        kept = [index for index, each in enumerate(names) if each or filled[index].any()]
        frame = cells.loc[filled.any(axis=1), kept]
        frame.columns = [names[index] or f"column {index + 1}" for index in kept]
        return cls(frame, name, separator)

    @classmethod
    def of_frame(cls, frame: pd.DataFrame, name: str) -> "Sheet":
        """From typed columns, with rows counted from 1."""
        frame = frame.set_axis([str(each).strip() for each in frame.columns], axis=1)
        return cls(frame.set_axis(range(1, len(frame) + 1)), name)

    def column(self, name: str) -> pd.Series:
        """The one column of this name; an exact match beats one in another case or spacing."""
        headers = list(self.frame.columns)
        found = [each for each in headers if each == name]
        found = found or [each for each in headers if column_key(each) == column_key(name)]
        if not found:
            raise UsageError(
                f"There is no column {name!r} in {self.name}.{hint(name, headers)} "
                f"Add it, or check the name against those there: {listing(headers)}."
            )
        if len(found) > 1:
            raise UsageError(f"{self.name} has {len(found)} columns named {name!r}. Rename them.")
        return self.frame[found[0]]


def first_of(column: pd.Series, faulty: pd.Series, show: bool = True) -> str:
    """How many rows are faulty and which is the first, for a message."""
    count, row = int(faulty.sum()), faulty.idxmax()
    value = f": {str(column[row])[:40]!r}" if show else ""
    return f"in {count:,} row{'s' * (count != 1)} (the first is row {row}{value})"
