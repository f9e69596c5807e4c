"""Delimited text in any common encoding, with any common separator."""

import codecs
import csv
import io
import itertools
import logging
from collections.abc import Collection, Iterator

import pandas as pd

from fairbench.errors import UsageError
from fairbench.files.limits import check_shape
from fairbench.files.sheet import HEADER_ROWS, Sheet, column_key, header_row

log = logging.getLogger("fairbench")
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_CODE_PAGES = [
    f"cp{page}" for page in (1252, 1250, 1251, 1253, 1254, 1255, 1256, 1257, 932, 949, 950)
]
_CODE_PAGES += ["gb18030"]


def decode(
    content: bytes, name: str, encoding: str | None = None, wanted: Collection[str] = ()
) -> str:
    """The text of a file. A code page has to be guessed, and the guess is announced."""
    encoding = encoding or _encoding(content, name, wanted)
    try:
        return content.decode(encoding).lstrip("\ufeff")
    except LookupError:
        raise UsageError(f"Unknown encoding {encoding!r}. Try utf-8, utf-16 or cp1252.") from None
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise UsageError(
            f"Line {line} of {name} is not valid {encoding}. Save the file as UTF-8, or give the "
            "right --encoding."
        ) from None


def _encoding(content: bytes, name: str, wanted: Collection[str]) -> str:
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return encoding
    head = content[:4096]
    if head.count(0) > len(head) / 5:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    lenient = content.decode("utf-8", "replace")
    broken = lenient.count("\ufffd")
    if not broken or len(lenient) - len(lenient.encode("ascii", "ignore")) > 3 * broken:
        return "utf-8"
    import charset_normalizer

    matches = list(charset_normalizer.from_bytes(content, cp_isolation=_CODE_PAGES))
    calmest = min((match.chaos for match in matches), default=0)
    likely = [
        page for m in matches if m.chaos <= calmest + 0.01 for page in m.could_be_from_charset
    ]

    def merit(page: str) -> tuple[int, bool, bool]:
        text = column_key(content[:65536].decode(page, "replace"))
        return sum(column_key(each) in text for each in wanted), page in likely, page == "cp1252"

    guess = max([*likely, *_CODE_PAGES], key=merit)
    log.warning(
        f"{name} is not UTF-8 and was read as {guess}. If labels look wrong, give --encoding."
    )
    return guess


def read_delimited(text: str, name: str, wanted: Collection[str]) -> Sheet:
    """The table under the row that holds the wanted column names."""
    head = text[:1_000_000].splitlines()[:HEADER_ROWS]

    def fit(separator: str) -> tuple[tuple[int, int], int]:
        lines = (line[: csv.field_size_limit()] for line in head)
        rows = [
            next(csv.reader([line], delimiter=separator, skipinitialspace=True)) for line in lines
        ]
        return header_row(rows, wanted)

    fits = {separator: fit(separator) for separator in ",;\t|"}
    if (spaced := fit(" "))[0][0] > max(1, *(each[0][0] for each in fits.values())):
        fits[" "] = spaced
    separator = max(fits, key=lambda each: fits[each][0])
    (_, width), position = fits[separator]
    check_shape(max(text.count("\n"), text.count("\r")) - position - 1, width, name)
    records = _records(text, separator, position, name)
    _, header = next(records, (0, []))
    width = len(header)
    while header and not header[-1].strip():
        header.pop()
    sheet = Sheet.of_cells(header, _cells([], len(header)), name)
    for each in wanted:  # a wrong name is the likelier cause of any fault below
        sheet.column(each)
    chunks = []
    while chunk := list(itertools.islice(records, 50_000)):
        for number, row in chunk:
            if len(row) < len(header) or any(cell.strip() for cell in row[width:]):
                raise UsageError(
                    f"Row {number} of {name} has {len(row)} fields, and the header has {width}. "
                    f"Complete or remove that row, and quote any text that holds {separator!r}."
                )
        chunks.append(_cells(chunk, width))
    cells = pd.concat(chunks) if chunks else _cells([], width)
    return Sheet.of_cells(header + [""] * (width - len(header)), cells, name, separator)


def _records(text: str, separator: str, skip: int, name: str) -> Iterator[tuple[int, list[str]]]:
    """The rows that are not blank, each with the number of its first line."""
    lines = itertools.islice(io.StringIO(text, newline=None), skip, None)
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    number = skip + 1
    try:
        for row in reader:
            if skip + reader.line_num > number and any(
                cell.partition("\n")[2].count(separator) >= len(row) - 1 > 0 for cell in row
            ):
                raise csv.Error("a quoted field runs on into the rows below")
            if any(cell.strip() for cell in row):
                yield number, row
            number = skip + reader.line_num + 1
    except csv.Error as error:
        raise UsageError(
            f"Cannot read row {number} of {name}: {error}. Close its quotes."
        ) from None


def _cells(rows: list[tuple[int, list[str]]], width: int) -> pd.DataFrame:
    padded = [row if len(row) == width else (row + [""] * width)[:width] for _, row in rows]
    return pd.DataFrame(padded, [number for number, _ in rows], range(width), dtype="str")
