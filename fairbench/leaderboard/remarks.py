"""What a reader must know beside the figures: the ties, and the cells that gave none."""

import pandas as pd

from fairbench.leaderboard.columns import MEASURES
from fairbench.leaderboard.summary import cell_numbers


def tie_lines(pairs: pd.DataFrame, names: pd.Series) -> list[str]:
    """Which cells the data cannot tell apart."""
    lines = []
    for name in MEASURES if len(pairs) else ():
        tied = pairs[~pairs[f"{name}_distinct"]]
        each = [
            f"{a} from {b}"
            for a, b in zip(names[tied["first"]], names[tied["second"]], strict=True)
        ]
        if 1 < len(tied) == len(names) * (len(names) - 1) // 2:
            each = ["any two of these apart"]
        elif len(tied) > 6:
            each = [f"{len(tied)} of {len(pairs)} pairs apart (see `fairbench show --pairs`)"]
        if each:
            lines.append(f"In {name.replace('_', ' ')}, the data cannot tell {'; '.join(each)}.")
    return lines


def faults(board: pd.DataFrame, summary: pd.DataFrame) -> pd.DataFrame:
    """The cells that failed or were skipped: one row for each cause, with a count of repeats."""
    bad = board.assign(cell=cell_numbers(board))[board["status"] != "ok"]
    counts = bad.groupby(["cell", "status", "error"], sort=False).size().reset_index(name="repeats")
    return counts.join(summary[["row", "dataset", "method"]], on="cell")


def fault_lines(board: pd.DataFrame, summary: pd.DataFrame) -> list[str]:
    """The first twenty causes, a line each."""
    causes = (
        faults(board, summary)
        .groupby(["status", "dataset", "method", "error"], sort=False)["repeats"]
        .sum()
    )
    lines = [
        f"{status} ({count}×) {method} on {dataset}: {error}"
        for (status, dataset, method, error), count in causes.items()
    ]
    return lines[:20] + [f"And {len(lines) - 20} more: see the column `error`."] * (len(lines) > 20)
