"""Which figures a leaderboard calls for."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import pandas as pd

from fairbench.leaderboard.columns import AXES, MEASURES
from fairbench.leaderboard.naming import cell_names, title
from fairbench.report import figures
from fairbench.report.figures import Chart
from fairbench.specs import format_spec, format_value

_PAIRS = [
    ("action_unfairness", "value"),
    ("outcome_unfairness", "value"),
    ("action_unfairness", "outcome_unfairness"),
]


@dataclass(frozen=True)
class Group:
    """Figures under one heading."""

    heading: str
    note: str
    charts: list[Chart]


@dataclass(frozen=True)
class Section:
    """The figures of one contest, or of one swept parameter."""

    title: str
    groups: list[Group]


def sections(board: pd.DataFrame, summary: pd.DataFrame) -> list[Section]:
    """One section for each contest, then one for each sweep."""
    cells = summary[summary["repeats"] > 0]
    rows = board.loc[cells["row"]].set_axis(cells.index)
    cells = cells.assign(family=rows["method"])
    contests = [
        _contest(contest, rows.loc[contest.index]) for _, contest in cells.groupby("contest")
    ]
    return [*contests, *_sweeps(cells, rows)]


def _scatters(cells: pd.DataFrame, fronts: dict[str, pd.DataFrame] | None) -> list[Chart]:
    return [
        Chart(
            f"{y} against {x}".replace("_", " "),
            partial(figures.scatter, cells=cells, x=x, y=y, fronts=fronts),
        )
        for x, y in _PAIRS
    ]


def _contest(contest: pd.DataFrame, rows: pd.DataFrame) -> Section:
    cells = contest.assign(name=cell_names(contest))
    note = (
        "Means over repeats with 95% intervals. The radar chart runs from the "
        "worst shown, at the centre, to the best. Past ten cells, a method's settings share one "
        "symbol, and the radar chart shows their mean."
    )
    radar = Chart("radar chart", partial(figures.radar, cells=cells), polar=True)
    groups = [Group("Judged", note, [*_scatters(cells, None), radar])]
    first = rows[rows["repeat"] == 0].assign(name=cells["name"], family=cells["family"])
    drawn = first.dropna(subset="front").drop_duplicates("front")
    drawn = drawn[drawn["front"] != "[]"]
    names = cell_names(contest.loc[drawn.index].assign(method="front", scalarization=""))
    fronts = {
        name: pd.DataFrame(json.loads(text), columns=list(MEASURES))
        for name, text in zip(names, drawn["front"], strict=True)
    }
    if fronts:
        note = (
            "What the methods saw in the first repeat, by their own nuisance learner. Behind them "
            "is the three-way front of the policy class, seen from each side."
        )
        groups.append(Group("On the training rows", note, _scatters(first, fronts)))
    return Section(title(contest), groups)


def _sweeps(cells: pd.DataFrame, rows: pd.DataFrame) -> Iterator[Section]:
    parameters = ["budget", *(column for column in rows if column.startswith("param_"))]
    for column in parameters:
        numeric = rows[column].dtype.kind in "if"
        if rows[column].nunique() < 2 or (column.startswith("param_metric") and not numeric):
            continue
        others = [each for each in parameters if each != column]
        judged_alike = ["dataset", "metric", "test_size", "outcome_scale", "seed"]
        judged_alike += [
            each for each in others if each.startswith(("param_dataset", "param_metric"))
        ]
        for _, panel in rows.dropna(subset=column).groupby(judged_alike, dropna=False, sort=False):
            lines = panel.groupby([*AXES, *others], dropna=False, sort=False)[column]
            panel = panel[lines.transform("nunique") > 1]
            if len(panel):
                x = panel[column].astype(float) if numeric else panel[column].map(format_value)
                swept = cells.loc[panel.index].assign(x=x, name=_line_names(panel, others))
                yield _sweep(swept, panel, column)


def _line_names(panel: pd.DataFrame, others: list[str]) -> list[str]:
    varying = [each for each in [*AXES[2:], *others] if panel[each].nunique() > 1]
    return [
        format_spec(row["method"], {_short(key): row[key] for key in varying if pd.notna(row[key])})
        for row in panel[["method", *varying]].to_dict("records")
    ]


def _short(column: str) -> str:
    return column.split("_", 2)[-1]


def _sweep(cells: pd.DataFrame, panel: pd.DataFrame, column: str) -> Section:
    name = _short(column)
    plain = {
        axis: panel[axis] for axis in ("dataset", "metric") if column.startswith(f"param_{axis}")
    }
    charts = [
        Chart(
            f"{measure.replace('_', ' ')} against {name}",
            partial(figures.curves, cells=cells, parameter=name, measure=measure),
        )
        for measure in MEASURES
    ]
    group = Group(f"Over {name}", "Judged means with 95% intervals.", charts)
    return Section(f"{title(cells.assign(**plain))}, over {name}", [group])
