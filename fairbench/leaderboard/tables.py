"""Tables of text cells, for a terminal, Markdown or LaTeX."""

import math
import re
from collections.abc import Sequence

Table = Sequence[Sequence[str]]
_NUMERIC = re.compile(r"[-+]?\d[\d.,e+\-%]*( ± .*)?|")
_LATEX = {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
_LATEX |= {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "±": r"$\pm$"}
_LATEX |= {"[": "{[}", "]": "{]}", "*": "{*}"} | {mark: f"\\{mark}" for mark in "&%$#_{}"}


def printable(text: str) -> str:
    """The text on one line, with no character that could steer a terminal."""
    return "".join(each if each.isprintable() else " " for each in text)


def decimals(values: Sequence[float], errors: Sequence[float]) -> int:
    """How many decimals a column needs: two digits of its smaller errors, at most five in all."""
    largest = max((abs(value) for value in values if math.isfinite(value)), default=0)
    known = sorted(error for error in errors if error > 1e-12 * max(largest, 1e-3))
    most = 4 - math.floor(math.log10(largest)) if largest > 1e-9 else 3
    typical = max(known[0], known[len(known) // 2] / 10) if known else 0
    wanted = 1 - math.floor(math.log10(typical)) if typical else min(most, max(3, most - 1))
    return max(0, min(wanted, most))


def figure(value: float, error: float | None, places: int) -> str:
    """A figure, with its standard error if it has one."""
    if math.isnan(value):
        return ""
    return f"{value:z,.{places}f}" + ("" if error is None else f" ± {error:,.{places}f}")


def _right(table: Table) -> list[bool]:
    return [
        all(_NUMERIC.fullmatch(cell) for cell in column[1:]) for column in zip(*table, strict=True)
    ]


def as_text(table: Table) -> str:
    """Aligned columns under a header."""
    cells = [[printable(cell) for cell in row] for row in table]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    cells.insert(
        1, ["-" * width if head else "" for head, width in zip(cells[0], widths, strict=True)]
    )
    layout = list(zip(widths, _right(table), strict=True))
    lines = (
        "  ".join(
            cell.rjust(width) if right else cell.ljust(width)
            for cell, (width, right) in zip(row, layout, strict=True)
        )
        for row in cells
    )
    return "\n".join(line.rstrip() for line in lines)


def markdown_text(text: str) -> str:
    """Text that Markdown shows as it is."""
    return re.sub(r"([\\`*_\[\]<>|&~$@#])", r"\\\1", printable(text))


def as_markdown(table: Table) -> str:
    """A pipe table."""
    rows = [[markdown_text(cell) for cell in row] for row in table]
    rows.insert(1, ["---:" if right else "---" for right in _right(table)])
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def latex_text(text: str) -> str:
    """Text that LaTeX shows as it is."""
    return "".join(_LATEX.get(each, each) for each in printable(text))


def as_latex(table: Table, caption: str) -> str:
    """A table for the booktabs package."""
    head, *rows = (" & ".join(map(latex_text, row)) + r" \\" for row in table)
    layout = "".join("r" if right else "l" for right in _right(table))
    return "\n".join(
        [
            r"\begin{table}",
            rf"\caption{{{latex_text(caption)}}}",
            rf"\begin{{tabular}}{{{layout}}}",
            *(r"\toprule", head, r"\midrule", *rows, r"\bottomrule"),
            r"\end{tabular}",
            r"\end{table}",
        ]
    )
