"""Drawing one figure, with matplotlib and no global state."""

import io
import textwrap
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import matplotlib
import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from fairbench.core.arrays import Floats
from fairbench.leaderboard.columns import MEASURES
from fairbench.leaderboard.tables import printable
from fairbench.report.style import MARKERS, look

_SETTINGS: Any = {
    "font.size": 9,
    "text.parse_math": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "fairbench",
    "pdf.fonttype": 42,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": "#e8e8e8",
}
_MOST_NAMED = 10
_GREYS = ("#c4c4c4", "#d9cdb4", "#b9cfd6", "#d6bfcf")
Legend = dict[str, Line2D]


@dataclass(frozen=True)
class Chart:
    """A figure that is drawn when it is asked for. `draw` fills the axes and gives the legend."""

    title: str
    draw: Callable[[Any], Legend]
    polar: bool = False

    def render(self, form: str, heading: str = "") -> bytes:
        """The figure as svg, png or pdf."""
        with matplotlib.rc_context(_SETTINGS), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing")
            figure = Figure(figsize=(3.9, 3.1), layout="constrained")
            legend = self.draw(figure.add_subplot(polar=self.polar))
            names = [textwrap.fill(printable(name)[:100], 52) for name in legend]
            columns = min(3, max(1, 52 // (max(map(len, names), default=1) + 5)))
            lines = -(-sum(1 + name.count("\n") for name in names) // columns)
            figure.set_figheight(3.0 + 0.17 * lines + 0.3 * bool(heading))
            figure.legend(
                legend.values(), names, loc="outside lower center", ncols=columns,
                frameon=False, fontsize=8, handlelength=1.6, columnspacing=1,
            )  # fmt: skip
            if heading:
                figure.suptitle(textwrap.fill(printable(heading), 58), fontsize=8.5)
            buffer = io.BytesIO()
            undated = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(form)
            figure.savefig(buffer, format=form, dpi=200, metadata=undated)
        return buffer.getvalue()


def _series(cells: pd.DataFrame) -> list[tuple[str, pd.DataFrame, dict[str, Any]]]:
    """Cells by `name`, or by method where the names are too many, each with its style."""
    key = "name" if cells["name"].nunique() <= _MOST_NAMED else "family"
    seen: dict[str, int] = {}
    result = []
    for name, rows in cells.groupby(key, sort=False):
        family = rows["family"].iloc[0]
        variant = seen[family] = seen.get(family, -1) + 1
        colour, marker = look(family)
        style = {"color": colour, "marker": MARKERS[(marker + 5 * variant) % len(MARKERS)]}
        result.append((name, rows, style | {"markerfacecolor": "white" if variant % 2 else colour}))
    return result


def _label(measure: str) -> str:
    return (
        f"{measure.replace('_', ' ')} ({'higher' if MEASURES[measure] > 0 else 'lower'} is better)"
    )


def _errors(rows: pd.DataFrame, measure: str) -> Floats:
    ends = [rows[measure] - rows[f"{measure}_low"], rows[f"{measure}_high"] - rows[measure]]
    errors: Floats = np.maximum(ends, 0)
    return errors


def scatter(
    axes: Any, cells: pd.DataFrame, x: str, y: str, fronts: dict[str, pd.DataFrame] | None
) -> Legend:
    """Judged figures with their intervals or, given fronts, training figures before them."""
    legend = {}
    for name, rows, style in _series(cells):
        if fronts is None and len(cells) <= 200:
            errors = {"xerr": _errors(rows, x), "yerr": _errors(rows, y)}
            axes.errorbar(
                rows[x], rows[y], **errors, fmt="none", color=style["color"], lw=0.9, alpha=0.55
            )
        columns = (rows[name if fronts is None else f"train_{name}"] for name in (x, y))
        (legend[name],) = axes.plot(
            *columns, linestyle="", zorder=3, rasterized=len(rows) > 500, **style
        )
    for (name, front), grey in zip((fronts or {}).items(), _GREYS, strict=False):
        (legend[name],) = axes.plot(front[x], front[y], ".", color=grey, markersize=3.5)
    axes.set(xlabel=_label(x), ylabel=_label(y))
    axes.locator_params(nbins=5)
    return legend


def radar(axes: Any, cells: pd.DataFrame) -> Legend:
    """Each measure scaled from the worst shown, near the centre, to the best, on the rim."""
    series = _series(cells)
    merits = np.array(
        [[sign * rows[name].mean() for name, sign in MEASURES.items()] for _, rows, _ in series]
    )
    span = np.ptp(merits, axis=0)
    radii = 1 - 0.8 * (merits.max(axis=0) - merits) / np.where(span > 1e-12, span, 1)
    angles = np.pi / 2 + 2 * np.pi / 3 * np.arange(4)
    legend = {}
    for (name, _, style), radius in zip(series, radii[:, [0, 1, 2, 0]], strict=True):
        (legend[name],) = axes.plot(angles, radius, linewidth=1.3, markersize=4, **style)
        axes.fill(angles, radius, color=style["color"], alpha=0.06)
    axes.set_xticks(angles[:3] % (2 * np.pi), ["value", "action\nfairness", "outcome\nfairness"])
    axes.set(ylim=(0, 1.08), yticks=[0.2, 0.6, 1], yticklabels=[])
    axes.tick_params(pad=12)
    axes.spines["polar"].set_visible(False)
    return legend


def curves(axes: Any, cells: pd.DataFrame, parameter: str, measure: str) -> Legend:
    """A measure against the column `x`, one line for each `name`, with its interval."""
    legend = {}
    for name, rows, style in _series(cells):
        for _, line in list(rows.sort_values("x").groupby("name"))[:50]:
            marks = {"markersize": 4 if len(line) < 30 else 0}
            (legend[name],) = axes.plot(line["x"], line[measure], linewidth=1.3, **marks, **style)
            ends: Sequence[Any] = line[f"{measure}_low"], line[f"{measure}_high"]
            axes.fill_between(line["x"], *ends, color=style["color"], alpha=0.13, linewidth=0)
    values = np.unique(cells["x"])
    if pd.api.types.is_numeric_dtype(cells["x"]):
        if values[0] > 0 and values[-1] >= 10 * values[0]:
            axes.set_xscale("log")
        if len(values) <= 8:
            axes.set_xticks(values, [f"{value:g}" for value in values])
            axes.minorticks_off()
    axes.set(xlabel=printable(parameter), ylabel=_label(measure))
    return legend
