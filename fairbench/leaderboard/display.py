"""A leaderboard as people read it: one table for each data set and metric."""

import textwrap
from collections.abc import Iterator

import pandas as pd

from fairbench.errors import listing
from fairbench.files.writing import safe_csv
from fairbench.leaderboard import tables
from fairbench.leaderboard.columns import MEASURES
from fairbench.leaderboard.naming import SETTINGS, cell_names, setting_text, title, varying_axes
from fairbench.leaderboard.paired import differences_of
from fairbench.leaderboard.remarks import fault_lines, tie_lines
from fairbench.leaderboard.summary import summarize, undominated

_JUDGES = {
    "truth": "the truth",
    "dr": "doubly robust",
    "ipw": "inverse propensity",
    "direct": "direct",
}
_WIDTH = 100


def render(board: pd.DataFrame, form: str = "text", pairs: bool = False) -> str:
    """The summary, or the paired differences, as text, markdown, latex, csv or json."""
    summary = summarize(board)
    if form in ("csv", "json"):
        frame = differences_of(board, summary) if pairs else summary
        if pairs and len(frame):
            frame = _with_cells(frame, summary)
        return (
            safe_csv(frame).rstrip("\n")
            if form == "csv"
            else str(frame.to_json(orient="records", indent=2, double_precision=15))
        )
    differences = differences_of(board, summary) if pairs or form != "latex" else pd.DataFrame()
    blocks = []
    for _, contest in summary.groupby("contest"):
        names = cell_names(contest)
        own = (
            differences[differences["first"].isin(contest.index)]
            if len(differences)
            else differences
        )
        for caption, table in [_pairs(contest, own, names)] if pairs else _tables(contest):
            blocks.append(_block(form, caption, table))
        if not pairs:
            blocks += _paragraphs(form, tie_lines(own, names))
    legend = "* is Pareto-optimal among the rows with no larger a budget."
    legend = "! has a 95% interval that leaves out 0." if pairs else legend
    blocks += _paragraphs(form, [f"{legend} ± is a standard error.", *fault_lines(board, summary)])
    return "\n\n".join(blocks)


def _tables(contest: pd.DataFrame) -> Iterator[tuple[str, tables.Table]]:
    varying, first = varying_axes(contest), contest.iloc[0]
    fixed = [
        f"{axis} {setting_text(value)}"
        for axis in SETTINGS
        if axis not in varying
        for value in set(contest[axis]) - {"", 1.0}
    ]
    repeats = (contest["repeats"] + contest["failed"] + contest["skipped"]).max()
    fixed.append(f"{repeats} repeat{'s' * int(repeats > 1)}")
    heading = f"{title(contest)}\n{', '.join(fixed)}"
    if first["in_sample"]:
        caption = f"{heading}; by each cell's own nuisance learner, as in the paper"
        yield caption, _table(contest, varying, "train_")
        heading = "The same rows"
    judges = [_JUDGES.get(judge, judge) for judge in contest["judge"].dropna().unique()]
    yield f"{heading}; judge: {listing(judges) or 'none'}", _table(contest, varying, "")


def _table(contest: pd.DataFrame, varying: list[str], prefix: str) -> tables.Table:
    best = undominated(contest, prefix) if prefix else contest["pareto"]
    columns = {
        "": best.map({True: "*", False: ""}),
        "row": contest["row"].map(str),
        "method": contest["method"],
    }
    columns |= {axis: contest[axis].map(setting_text) for axis in varying}
    for name in MEASURES:
        errors = None if prefix else contest[f"{name}_se"]
        columns[name.replace("_", " ")] = _figures(contest[prefix + name], errors)
    if contest["train_value_bound"].notna().any() and (prefix or not contest["in_sample"].any()):
        columns["below bound"] = _figures(
            contest["train_value_bound"] - contest["train_value"], None
        )
    columns["treated"] = [
        f"{share:.0%}" if share >= 0 else "" for share in contest["treated_share"]
    ]

    columns["search"] = ["" if pd.isna(e) else "exact" if e else "local" for e in contest["exact"]]
    for status in ("failed", "skipped"):
        if contest[status].any():
            columns[status] = contest[status].map(lambda count: str(count or ""))
    return [list(columns), *zip(*columns.values(), strict=True)]


def _figures(values: pd.Series, errors: pd.Series | None) -> list[str]:
    places = tables.decimals(values.tolist(), [] if errors is None else errors.tolist())
    pairs = zip(values, [None] * len(values) if errors is None else errors, strict=True)
    return [tables.figure(value, error, places) for value, error in pairs]


def _pairs(
    contest: pd.DataFrame, pairs: pd.DataFrame, names: pd.Series
) -> tuple[str, tables.Table]:
    rows = [
        ["first", "second", *(cell for name in MEASURES for cell in (name.replace("_", " "), ""))]
    ]
    if len(pairs):
        columns = [names[pairs["first"]], names[pairs["second"]]]
        for name in MEASURES:
            marks = pairs[f"{name}_distinct"].map({True: "!", False: ""})
            columns += [_figures(pairs[name], pairs[f"{name}_se"]), marks]
        rows += map(list, zip(*columns, strict=True))
    return f"{title(contest)}\nfirst minus second, on the same rows", rows


def _with_cells(pairs: pd.DataFrame, summary: pd.DataFrame) -> pd.DataFrame:
    names = pd.concat([cell_names(contest) for _, contest in summary.groupby("contest")])
    about = summary.loc[pairs["first"], ["dataset", "metric"]].reset_index(drop=True)
    return about.join(
        pairs.assign(first=pairs["first"].map(names), second=pairs["second"].map(names))
    )


def _block(form: str, caption: str, table: tables.Table) -> str:
    if form == "latex":
        return tables.as_latex(table, caption.replace("\n", ": "))
    if form == "markdown":
        head, _, rest = caption.partition("\n")
        heading = f"**{tables.markdown_text(head)}** {tables.markdown_text(rest)}"
        return f"{heading}\n\n{tables.as_markdown(table)}"
    return "\n".join([*map(tables.printable, caption.splitlines()), "", tables.as_text(table)])


def _paragraphs(form: str, lines: list[str]) -> list[str]:
    if form == "markdown":
        return list(map(tables.markdown_text, lines))
    lead = "% " if form == "latex" else ""
    wrapped = (
        textwrap.fill(
            tables.printable(line),
            _WIDTH,
            initial_indent=lead,
            subsequent_indent=lead or "  ",
            break_on_hyphens=False,
        )
        for line in lines
    )
    return ["\n".join(wrapped)] if lines else []
