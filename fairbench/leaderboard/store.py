"""Leaderboard files."""

import json
import os
from pathlib import Path
from typing import TypeAlias

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from fairbench.errors import UsageError, listing
from fairbench.files.reading import read_bytes
from fairbench.leaderboard.columns import TYPES
from fairbench.locations import write_atomically

FORMAT = 1
_KEY = b"fairbench"
#: A leaderboard, or the path of one.
Board: TypeAlias = pd.DataFrame | str | os.PathLike[str]


def write_leaderboard(board: pd.DataFrame, path: Path) -> None:
    """Write a leaderboard atomically, with the format version and its provenance."""
    table = pa.Table.from_pandas(board, preserve_index=False)
    about = json.dumps({"format": FORMAT, "provenance": board.attrs.get("provenance", {})})
    sink = pa.BufferOutputStream()
    table = table.replace_schema_metadata({**table.schema.metadata, _KEY: about})
    pq.write_table(table, sink, compression="zstd")
    write_atomically(path, sink.getvalue().to_pybytes())


def read_leaderboard(path: str | os.PathLike[str]) -> pd.DataFrame:
    """A stored leaderboard. Its provenance is in `attrs["provenance"]`."""
    content = read_bytes(Path(path))
    try:
        table = pq.ParquetFile(pa.BufferReader(content)).read()
        metadata = table.schema.metadata or {}
        board = table.to_pandas()
        # pandas drops our metadata when it saves an edited leaderboard, but keeps the columns.
        about = (
            json.loads(metadata[_KEY]) if _KEY in metadata else {"format": FORMAT, **board.attrs}
        )
        newer = about["format"] > FORMAT
    except (pa.ArrowException, OSError, ValueError, KeyError, TypeError):
        raise UsageError(
            f"{path} is damaged or is not parquet. Give a file that `fairbench run` wrote."
        ) from None
    if newer:
        raise UsageError(
            f"{path} has leaderboard format {about['format']}, and this fairbench reads up to "
            f"{FORMAT}. Upgrade fairbench."
        )
    if missing := [column for column in TYPES if column not in board]:
        raise UsageError(
            f"{path} is not a leaderboard: it lacks the columns {listing(missing, 4)}. "
            "Give a file that `fairbench run` wrote."
        )
    board.attrs = {"provenance": about.get("provenance", {})}
    return board.reset_index(drop=True)


def as_board(board: Board) -> pd.DataFrame:
    """A leaderboard, from itself or from its path."""
    return (
        board.reset_index(drop=True) if isinstance(board, pd.DataFrame) else read_leaderboard(board)
    )
