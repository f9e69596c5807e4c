"""Leaderboards summed up over repeats."""

import numpy as np
import pandas as pd

from fairbench.leaderboard.columns import AXES, IDENTITY, MEASURES
from fairbench.leaderboard.store import Board, as_board
from fairbench.leaderboard.uncertainty import error_of_mean
from fairbench.specs import format_spec

#: Cells that agree in these were judged alike, so they compete with each other.
_CONTEST = ["dataset_spec", "metric_spec", "test_size", "outcome_scale", "data_fingerprint", "seed"]
_MEANS = ("treated_share", "fit_seconds", "train_value_bound", *(f"train_{m}" for m in MEASURES))


def summarize(board: Board) -> pd.DataFrame:
    """One row a cell: means over the repeats that ran, standard errors and 95% intervals.

    `row` is the leaderboard row of its first repeat that ran. Cells with the same `contest` were
    judged on the same rows by the same metric; `pareto` marks those that no other there, with no
    larger a budget, beats on all three measures.
    """
    board = as_board(board)
    cells = cell_numbers(board)
    ran = board["status"] == "ok"
    first = ran.groupby(cells).idxmax()
    head = board.loc[first].reset_index(drop=True)
    summary = pd.DataFrame({"row": first.to_numpy()} | {axis: _labels(head, axis) for axis in AXES})
    summary["contest"] = head.groupby(_CONTEST, sort=False, dropna=False).ngroup()
    for column in ("budget", "synthetic", "in_sample", "judge"):
        summary[column] = head[column]
    summary["repeats"] = ran.groupby(cells).sum()
    for status in ("failed", "skipped"):
        summary[status] = (board["status"] == status).groupby(cells).sum()
    groups = board.select_dtypes("float").where(ran).groupby(cells)
    means, spreads = groups.mean(), groups.std()
    repeats, overlap = summary["repeats"].clip(lower=1).to_numpy(float), means["repeat_overlap"]
    for name, sign in MEASURES.items():
        error, margin = error_of_mean(
            spreads[name].to_numpy(), means[f"{name}_se"].to_numpy(), repeats, overlap.to_numpy()
        )
        low = (means[name] - margin).clip(lower=None if sign > 0 else 0)
        summary[name], summary[f"{name}_se"] = means[name], error
        summary[f"{name}_low"] = low.where(repeats > 1, means[f"{name}_low"])
        summary[f"{name}_high"] = (means[name] + margin).where(repeats > 1, means[f"{name}_high"])
    by_group = [name for name in means if "_group_" in name and not name.endswith("_se")]
    summary[[*_MEANS, *by_group]] = means[[*_MEANS, *by_group]]
    summary["exact"] = board["exact"].astype("boolean").groupby(cells).min()
    summary["pareto"] = undominated(summary)
    return summary


def cell_numbers(board: pd.DataFrame) -> pd.Series:
    """For each row, the position of its cell in the summary."""
    keys = list(dict.fromkeys([*IDENTITY, *_CONTEST]))
    return board.groupby(keys, sort=False, dropna=False).ngroup()


def undominated(summary: pd.DataFrame, prefix: str = "") -> pd.Series:
    """Which cells are Pareto-optimal in their contest, by the judged or the `train_` figures."""
    best = pd.Series(False, index=summary.index)
    for _, contest in summary[summary["repeats"] > 0].groupby("contest"):
        costs = np.stack([-sign * contest[prefix + name] for name, sign in MEASURES.items()])
        costs = np.round(costs / np.maximum(np.abs(costs).max(axis=1, keepdims=True), 1e-6), 9)
        points, inverse = np.unique(
            np.vstack([costs, contest["budget"]]), axis=1, return_inverse=True
        )
        beaten = [
            (
                (points <= point[:, None]).all(axis=0) & (points[:3] < point[:3, None]).any(axis=0)
            ).any()
            for point in points.T
        ]
        best[contest.index] = ~np.array(beaten)[inverse.ravel()]
    return best


def _labels(head: pd.DataFrame, axis: str) -> pd.Series:
    """Each cell's spec, with a default value spelt out where other cells vary that parameter."""
    labels = head[f"{axis}_spec"].fillna("")
    prefix = f"param_{axis}_"
    for name, rows in head.groupby(axis):
        specs = rows[f"{axis}_spec"].unique()
        columns = [column for column in rows if column.startswith(prefix)]
        keys = [
            c
            for c in columns
            if any(f"{sep}{c[len(prefix) :]}=" in s for s in specs for sep in "[,")
        ]
        if len(specs) > 1:
            labels[rows.index] = [
                format_spec(name, {c[len(prefix) :]: v for c, v in values.items() if pd.notna(v)})
                for values in rows[keys].to_dict("records")
            ]
    return labels
