"""The report: one HTML file that needs nothing else."""

import base64
import json
import logging
import os
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd

from fairbench.errors import UsageError, unknown
from fairbench.leaderboard import tables
from fairbench.leaderboard.columns import IDENTITY, MEASURES
from fairbench.leaderboard.overlap import overlap_warnings
from fairbench.leaderboard.remarks import faults
from fairbench.leaderboard.store import Board, as_board
from fairbench.leaderboard.summary import summarize
from fairbench.locations import check_writable, write_atomically
from fairbench.report.sections import Section, sections
from fairbench.report.style import look
from fairbench.saved_policy import SavedPolicy

log = logging.getLogger("fairbench")
_MOST_SECTIONS = 30
_FORMS = ("svg", "png", "pdf")


def write_report(
    boards: Board | Iterable[Board],
    out: str | os.PathLike[str],
    *,
    figures: str | os.PathLike[str] | None = None,
    figure_format: str = "svg",
) -> None:
    """Write the report of one or more leaderboards and, given a folder, each figure as a file."""
    given = [boards] if isinstance(boards, pd.DataFrame | str | os.PathLike) else list(boards)
    paths = {
        index: Path(each) for index, each in enumerate(given) if not isinstance(each, pd.DataFrame)
    }
    if figure_format not in _FORMS:
        raise unknown("figure format", figure_format, _FORMS)
    check_writable(Path(out), paths.values())
    if figures:
        check_writable(Path(figures, f"figure.{figure_format}"))
    read = [as_board(each) for each in given]
    board = _merged(read)
    summary = summarize(board)
    parts = sections(board, summary)
    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent), autoescape=True
    )
    templates.filters["image"] = lambda chart: base64.b64encode(chart.render("svg")).decode()
    templates.filters["words"] = _words
    page = templates.get_template("page.html").render(
        datasets=list(board["dataset"].unique()),
        board=board,
        cells=_cells(board, summary),
        warnings=overlap_warnings(board),
        sections=parts[:_MOST_SECTIONS],
        left_out=len(parts[_MOST_SECTIONS:]),
        faults=faults(board, summary).to_dict("records"),
        sources=[
            (
                paths[index].name if index in paths else "A DataFrame",
                each.attrs.get("provenance", {}),
            )
            for index, each in enumerate(read)
        ],
    )
    write_atomically(Path(out), page.encode())
    if figures:
        _save_figures(parts, Path(figures), figure_format)


def _merged(boards: list[pd.DataFrame]) -> pd.DataFrame:
    if not sum(map(len, boards)):
        raise UsageError("There are no rows to report. Give a leaderboard that has some.")
    board = pd.concat(boards, ignore_index=True)
    repeated = board.duplicated([*IDENTITY, "data_fingerprint", "seed", "repeat"], keep="last")
    if repeated.any():
        log.warning(
            f"{repeated.sum():,} rows are in several leaderboards; the last of each is shown."
        )
    return board[~repeated].reset_index(drop=True)


def _cells(board: pd.DataFrame, summary: pd.DataFrame) -> dict[str, Any]:
    """The table's data, by column. Each distinct rule is spelt out once."""
    rows = board.loc[summary["row"]].set_axis(summary.index)
    codes, policies = pd.factorize(rows["policy_json"])
    extra = {
        "colour": rows["method"].map(lambda name: look(name)[0]),
        "rule": codes,
        "repeat": rows["repeat"],
    }
    for name in MEASURES:
        extra[f"{name}_places"] = summary["contest"].map(
            {
                key: tables.decimals(contest[name].tolist(), contest[f"{name}_se"].tolist())
                for key, contest in summary.groupby("contest")
            }
        )
    unused = [column for column in summary if column.startswith("train_") or column.endswith("_se")]
    table = summary.drop(columns=unused).assign(**extra)
    content: dict[str, Any] = json.loads(
        table.to_json(orient="split", index=False, double_precision=12)
    )
    return content | {
        "rules": [str(SavedPolicy.from_json(text, "A stored policy")) for text in policies]
    }


def _words(value: object) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{key} {each}" for key, each in value.items())
    return "none" if value is None else str(value)


def _save_figures(parts: list[Section], folder: Path, form: str) -> None:
    for number, section in enumerate(parts, 1):
        for group in section.groups:
            for chart in group.charts:
                name = re.sub(
                    r"[^a-z0-9]+",
                    "-",
                    f"{section.title[:80]} {group.heading} {chart.title}".lower(),
                )
                heading = f"{section.title}: {group.heading.lower()}"
                write_atomically(
                    folder / f"{number:02}-{name.strip('-')}.{form}", chart.render(form, heading)
                )
