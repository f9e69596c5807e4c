"""Numbers as people write them: decimal commas, thousands separators, currency signs."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from fairbench.errors import UsageError
from fairbench.files.labels import MISSING
from fairbench.files.sheet import Sheet, first_of

_BLANK = (*MISSING, "none", "-", "?")
_TRUTH = {"true": "1", "false": "0", "yes": "1", "no": "0"}
#: The decimal mark and the thousands separator of each style.
_STYLES = {"point": (".", ","), "comma": (",", ".")}


def _pattern(mark: str, thousands: str) -> str:
    whole = rf"(?:\d+|[1-9]\d{{0,2}}(?:(?:[{thousands} ']\d\d)*[{thousands} ']\d{{3}})+)"
    return rf"[+-]?(?:(?:{whole}(?:[{mark}]\d*)?|[{mark}]\d+)(?:e[+-]?\d+)?|inf|infinity)"


def _tidy(column: pd.Series) -> pd.Series:
    """The cells that are not blank, without signs of currency or a unit that they all share."""
    text = column.astype("str").dropna()
    if not text.str.isascii().all():
        text = text.str.normalize("NFKC").str.replace("[−–]", "-", regex=True).str.replace("’", "'")
    text = text.str.strip().str.lower()
    text = text[~text.isin(_BLANK)]
    if text.str.fullmatch(r"[+-]?[\d.,]+(e[+-]?\d+)?").all():
        return text
    if text.isin(_TRUTH).all():
        return text.map(_TRUTH)
    text = text.str.replace(r"\s*[$€£¥₹]\s*", "", regex=True)
    units = text.str.replace(r"^[+-]?[\d.,' ]*\d(\s*%| [a-z]+)$", r"\1", regex=True)
    if units.nunique() == 1 and units.iloc[0] != text.iloc[0]:
        text = text.str.removesuffix(units.iloc[0])
    return text.str.replace(r"^\((.+)\)$|^([\d.,' ]+)-$", r"-\1\2", regex=True)


def _fits(text: pd.Series) -> dict[str, pd.Series]:
    return {style: text.str.fullmatch(_pattern(*marks)) for style, marks in _STYLES.items()}


@dataclass(frozen=True, eq=False)
class Numbers:
    """Reads the numeric columns of one sheet. `decimal` is the user's word on its style."""

    sheet: Sheet
    decimal: str | None

    def holds(self, column: pd.Series) -> bool:
        """Whether a column is meant as numbers: typed so, or most of its cells read as such."""
        if isinstance(column.dtype, pd.CategoricalDtype):
            return False
        if pd.api.types.is_numeric_dtype(column):
            return True
        fits = _fits(_tidy(column.dropna().iloc[:: max(1, len(column) // 2000)]))
        return not len(fits["point"]) or bool((fits["point"] | fits["comma"]).mean() > 0.5)

    def read(self, column: pd.Series, remedy: str = "Correct or empty those cells.") -> pd.Series:
        """Finite numbers, with NaN for an empty cell."""
        if pd.api.types.is_numeric_dtype(column):
            values = pd.Series(column.to_numpy(np.float64, na_value=np.nan), column.index)
        else:
            values = self._parsed(column, remedy).reindex(column.index)
        if (huge := values.abs() > 1e100).any():
            raise UsageError(
                f"Column {column.name!r} of {self.sheet.name} is infinite, or past 1e100, "
                f"{first_of(column, huge)}. Correct or empty those cells."
            )
        return values.rename(column.name)

    def _parsed(self, column: pd.Series, remedy: str) -> pd.Series:
        text = _tidy(column)
        fits = {style: fit for style, fit in _fits(text).items() if self.decimal in (None, style)}
        styles = [style for style, fit in fits.items() if fit.all()]
        if not styles:
            faulty = ~max(fits.values(), key=lambda fit: fit.sum())
            raise UsageError(
                f"Column {column.name!r} of {self.sheet.name} is not a number "
                f"{first_of(column, faulty)}. {remedy}"
            )
        marked = text.str.contains("[.,]")
        style = (
            styles[0]
            if len(styles) == 1 or not marked.any()
            else self._settle(column, text, marked)
        )
        mark, thousands = _STYLES[style]
        plain = text.str.replace(f"[{thousands} ']", "", regex=True).str.replace(mark, ".")
        return plain.astype("float64")

    def _settle(self, column: pd.Series, text: pd.Series, marked: pd.Series) -> str:
        """The style of a column such as 1,234 that could be read either way."""
        if len(self._evidence) == 1:
            return next(iter(self._evidence))
        separator = self.sheet.separator
        if separator == "," or (separator != ";" and not text.str.contains(",").any()):
            return "point"
        raise UsageError(
            f"Column {column.name!r} of {self.sheet.name} is ambiguous {first_of(column, marked)}: "
            "the mark may set off decimals or thousands. Give --decimal point or --decimal comma."
        )

    @cached_property
    def _evidence(self) -> set[str]:
        """The styles that some column of the sheet can only be in."""
        found = set()
        for _, column in self.sheet.frame.head(1000).select_dtypes(["str", "object"]).items():
            styles = [style for style, fit in _fits(_tidy(column)).items() if fit.all()]
            found |= set(styles) if len(styles) == 1 else set()
        return found
