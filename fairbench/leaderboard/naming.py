"""What contests and their cells are called in tables and figures."""

import pandas as pd

from fairbench.errors import listing

SETTINGS = ("nuisance", "policy", "scalarization", "budget")


def title(contest: pd.DataFrame) -> str:
    """The data set and metric of a contest, marked if synthetic or in-sample."""
    first = contest.iloc[0]
    marks = [mark.replace("_", "-") for mark in ("synthetic", "in_sample") if first[mark]]
    return f"{first['dataset']}{f' ({listing(marks)})' if marks else ''}, {first['metric']}"


def varying_axes(contest: pd.DataFrame) -> list[str]:
    """The settings that differ between a contest's cells."""
    return [axis for axis in SETTINGS if len(set(contest[axis]) - {""}) > 1]


def setting_text(value: str | float) -> str:
    """A component's label, or a budget, as text."""
    return value if isinstance(value, str) else f"{value:.4g}"


def cell_names(contest: pd.DataFrame) -> pd.Series:
    """Each cell's method, with whatever else sets it apart in its contest."""
    details = pd.Series("", contest.index)
    for axis in varying_axes(contest):
        values = contest[axis].map(setting_text)
        details += (f", {'budget ' * (axis == 'budget')}" + values).where(values != "", "")
    return contest["method"] + (" (" + details.str[2:] + ")").where(details != "", "")
