"""Opening a user's file: CSV or TSV (also gzipped), parquet, xlsx or Stata."""

import gzip
import io
import itertools
import warnings
import zipfile
from collections.abc import Collection
from pathlib import Path

import pandas as pd

from fairbench.errors import UsageError, describe, listing, unknown
from fairbench.files.limits import LIMITS, check_limit, check_shape
from fairbench.files.sheet import HEADER_ROWS, Sheet, header_row
from fairbench.files.text import decode, read_delimited

_SUFFIXES = (
    ".csv",
    ".tsv",
    ".tab",
    ".txt",
    ".gz",
    ".parquet",
    ".pq",
    ".xlsx",
    ".xlsm",
    ".xls",
    ".dta",
)
_SMALLER = "Use a sample of the rows."


def looks_like_file(text: str) -> bool:
    """Whether a --dataset value is a path and not a component's name."""
    return text.lower().endswith(_SUFFIXES) or (
        "[" not in text and bool({"/", "\\", "."} & set(text))
    )


def read_bytes(path: Path) -> bytes:
    """A file's content, or an error that says why not."""
    try:
        path = path.expanduser()
        check_limit("bytes", path.stat().st_size, path.name, _SMALLER)
        content = path.read_bytes()
    except OSError as error:
        raise UsageError(f"Cannot read {path}: {error.strerror}. Check the path.") from None
    if not content.strip():
        raise UsageError(f"{path} is empty. Save or export it again.")
    return content


def read_sheet(
    table: Path | pd.DataFrame, wanted: Collection[str], encoding: str | None, sheet: str | None
) -> Sheet:
    """A table with at least one row. A file's kind is told from its content."""
    if isinstance(table, pd.DataFrame):
        result = Sheet.of_frame(table, "the DataFrame")
    else:
        content = read_bytes(table)
        try:
            result = _read(content, table, wanted, encoding, sheet)
        except UsageError:
            raise
        except Exception as error:  # each library has its own errors for a damaged file
            raise UsageError(f"{table} is damaged ({describe(error)}). Save it again.") from error
    check_shape(len(result.frame), len(result.frame.columns), result.name)
    if not len(result.frame):
        raise UsageError(f"{result.name} has a header but no rows. Export it again with its data.")
    return result


def _read(
    content: bytes, path: Path, wanted: Collection[str], encoding: str | None, sheet: str | None
) -> Sheet:
    name = path.name
    if content.startswith(b"\x1f\x8b"):
        content = gzip.GzipFile(fileobj=io.BytesIO(content)).read(LIMITS["bytes"] + 1)
        check_limit("bytes", len(content), f"Unpacked, {name}", _SMALLER)
    if content.startswith(b"PAR1"):
        import pyarrow.parquet as pq

        file = pq.ParquetFile(io.BytesIO(content))
        check_shape(file.metadata.num_rows, file.metadata.num_columns, name)
        frame = file.read().to_pandas()
        return Sheet.of_frame(frame.reset_index(drop=not any(frame.index.names)), name)
    if content.startswith(b"PK\x03\x04"):
        return _read_workbook(content, name, wanted, sheet)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise UsageError(
            f"{name} is an old or password-protected workbook. Save it as plain .xlsx."
        )
    if content.startswith(b"<stata_dta>") or ".dta" in name.lower()[-7:]:
        return Sheet.of_frame(pd.read_stata(io.BytesIO(content)), name)
    return read_delimited(decode(content, name, encoding, wanted), name, wanted)


def _read_workbook(content: bytes, name: str, wanted: Collection[str], sheet: str | None) -> Sheet:
    import openpyxl

    size = sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(content)).infolist())
    check_limit("bytes", size, f"Unpacked, {name}", _SMALLER)
    with warnings.catch_warnings(action="ignore"):  # about styles, which do not matter here
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
    pages = {page.title: page for page in book.worksheets}
    if sheet is not None and sheet not in pages:
        raise unknown(f"sheet of {name}", sheet, pages)

    def cells(title: str, most: int | None = None) -> list[list[str]]:
        pages[title].reset_dimensions()
        rows = itertools.islice(pages[title].iter_rows(values_only=True), most)
        return [["" if cell is None else str(cell) for cell in row] for row in rows]

    fits = {
        title: header_row(cells(title, HEADER_ROWS), wanted)
        for title in ([sheet] if sheet else pages)
    }
    title = max(fits, key=lambda each: fits[each][0])
    rivals = [each for each in fits if fits[each][0][0] == fits[title][0][0] > 0]
    if len(rivals) > 1:
        raise UsageError(
            f"The sheets {listing(rivals)} of {name} all have these columns. Give --sheet."
        )
    check_shape(0, fits[title][0][1], name)
    start = fits[title][1]
    frame = pd.DataFrame(cells(title)[start:] or [[""]], dtype="str").fillna("")
    frame.index += start + 1
    return Sheet.of_cells(frame.iloc[0].tolist(), frame.iloc[1:], name)
