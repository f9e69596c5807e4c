"""Paired differences between the cells of a leaderboard."""

import json
from typing import Any

import numpy as np
import pandas as pd

from fairbench.leaderboard.columns import MEASURES
from fairbench.leaderboard.store import Board, as_board
from fairbench.leaderboard.summary import cell_numbers, summarize
from fairbench.leaderboard.uncertainty import error_of_mean

_MOST_PAIRED = 50


def paired_differences(board: Board) -> pd.DataFrame:
    """First minus second, on the same test rows, for each pair of cells in a contest.

    `first` and `second` index `summarize(board)`. `<measure>_distinct` says whether the 95%
    interval leaves out 0. Past 50 cells in a contest, each is paired only with the best in value.
    """
    board = as_board(board)
    return differences_of(board, summarize(board))


def differences_of(board: pd.DataFrame, summary: pd.DataFrame) -> pd.DataFrame:
    """`paired_differences`, for a caller that has the summary already."""
    ran = board[board["status"] == "ok"]
    cells, columns = cell_numbers(board)[ran.index], [*MEASURES, *(f"{m}_se" for m in MEASURES)]
    frames = []
    for _, contest in summary[summary["repeats"] > 0].groupby("contest"):
        rows = ran[cells.isin(contest.index)]
        where = contest.index.get_indexer(cells[rows.index]), pd.factorize(rows["repeat"])[0]
        blocks = np.array([json.loads(text) for text in rows["value_blocks"]])
        policies = pd.factorize(rows["policy_json"].fillna(rows.index.to_series().astype(str)))[0]
        values = np.column_stack([rows[columns], policies, blocks])
        figures = np.full((len(contest), where[1].max() + 1, values.shape[1]), np.nan)
        figures[where] = values
        first, second = np.triu_indices(min(len(contest), _MOST_PAIRED + 1), 1)
        if len(contest) > _MOST_PAIRED:
            second = np.delete(np.arange(len(contest)), contest["value"].argmax())
            first = np.full(len(second), contest["value"].argmax())
        shared = ~np.isnan(figures[first, :, 0] + figures[second, :, 0]).all(axis=1)
        first, second = first[shared], second[shared]
        pairs = {"first": contest.index[first], "second": contest.index[second]}
        overlap = np.full(len(first), rows["repeat_overlap"].mean())
        frames.append(pd.DataFrame(pairs | _differences(figures[first], figures[second], overlap)))
    return pd.concat(frames, ignore_index=True) if frames else pd.DataFrame()


def _differences(first: Any, second: Any, overlap: Any) -> dict[str, Any]:
    """Arrays are (pairs, repeats, figures): the measures, their errors, the policy, the blocks."""
    gaps = np.ma.masked_invalid(first - second)
    repeats, blocks = gaps[..., 0].count(axis=1).astype(float), gaps[..., 7:]
    unpaired = np.hypot(first[..., 3:6], second[..., 3:6]) * (gaps[..., 6:7] != 0)
    freedom = max(blocks.shape[2] - 1, 1)
    result: dict[str, Any] = {}
    for index, name in enumerate(MEASURES):
        within = unpaired[..., index]
        if name == "value":
            within = np.ma.sqrt((blocks**2).sum(axis=2) * (freedom + 1) / freedom)
        mean = gaps[..., index].mean(axis=1).filled(np.nan)
        spread = np.ma.filled(
            gaps[..., index].std(axis=1) * np.sqrt(repeats / np.maximum(repeats - 1, 1)), 0
        )
        error, margin = error_of_mean(
            spread, within.mean(axis=1).filled(0), repeats, overlap, freedom
        )
        result |= {
            name: mean,
            f"{name}_se": error,
            f"{name}_distinct": np.abs(mean) > margin + 1e-12,
        }
    return result
