"""Whether a new leaderboard is worse than its baseline."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from fairbench.core.parameters import Parameter
from fairbench.errors import unknown
from fairbench.leaderboard.change import Cell, Finding, change_in
from fairbench.leaderboard.columns import IDENTITY, MEASURES
from fairbench.leaderboard.store import Board, as_board

#: The columns that can be compared; 1 where higher is better.
DIRECTIONS = {
    **MEASURES,
    **{f"train_{name}": sign for name, sign in MEASURES.items()},
    **dict.fromkeys(["value_direct", "value_ipw", "value_dr", "value_group_0", "value_group_1"], 1),
}
#: Changes in `fit_seconds` below this many seconds are never reported.
_TIMING_FLOOR = 0.05


@dataclass(frozen=True)
class Comparison:
    """The findings, and how many cells had their figures compared."""

    findings: list[Finding]
    compared: int

    @property
    def passed(self) -> bool:
        """Whether something was compared and nothing is worse, failed, missing or incomparable."""
        return self.compared > 0 and not any(finding.fails for finding in self.findings)


def compare(
    baseline: Board,
    new: Board,
    *,
    atol: float = 1e-6,
    rtol: float = 1e-3,
    alpha: float = 0.025,
    columns: Sequence[str] = tuple(MEASURES),
    timing: float | None = None,
) -> Comparison:
    """Match cells and test each column for a change beyond atol + rtol · |baseline|.

    With the same seed, repeats are paired, and a change counts if every repeat shows it or a t-test
    does. With different seeds, Welch's test decides. `alpha` is the chance of any false alarm, and
    is divided among all the tests. `timing` is the share by which `fit_seconds` may grow.
    """
    for name, value in {"atol": atol, "rtol": rtol, "alpha": alpha, "timing": timing}.items():
        high = 0.5 if name == "alpha" else None
        Parameter(name, float, None, optional=True, low=0, high=high).convert(value, "compare")
    for column in set(columns) - DIRECTIONS.keys():
        raise unknown("column to compare", column, DIRECTIONS)
    gates = {column: (DIRECTIONS[column], atol, rtol) for column in columns}
    if timing is not None:
        gates["fit_seconds"] = (-1, _TIMING_FLOOR, timing)
    before, after = _cells(as_board(baseline), gates), _cells(as_board(new), gates)
    added = {key: cell for key, cell in after.items() if key not in before}
    stand_ins = {key[1:]: key for key in added}
    findings, tests, compared = [], [], 0
    for key, old in before.items():
        name = _name(key)
        if key not in after:
            other = stand_ins.get(key[1:])
            added.pop(other or key, None)
            findings.append(
                Finding("not comparable", name, f"it ran on {other[0]} instead")
                if other
                else Finding("missing", name, "it is not in the new leaderboard")
            )
        elif obstacle := _obstacle(old, after[key]):
            findings.append(Finding(obstacle[0], name, obstacle[1]))
        elif old["ok"].any() and after[key]["ok"].any():
            changes = [
                each
                for column in gates
                if (each := change_in(name, column, gates[column], old, after[key]))
            ]
            compared += bool(changes)
            tests += changes
    findings += [finding for finding, chance in tests if chance <= alpha / len(tests)]
    for key, cell in added.items():
        errors = cell["error"][cell["status"] == "failed"]
        kind, detail = (
            ("failed", errors[0]) if len(errors) else ("new", "it is not in the baseline")
        )
        findings.append(Finding(kind, _name(key), detail))
    return Comparison(sorted(findings, key=lambda finding: not finding.fails), compared)


def _cells(board: pd.DataFrame, columns: Any) -> dict[tuple[Any, ...], Cell]:
    """Each cell's columns, in order of repeat."""
    board = board.sort_values("repeat", kind="stable")
    names = ["repeat", "seed", "status", "error", "judge", "data_fingerprint"]
    arrays = {name: board[name].to_numpy() for name in names}
    arrays |= {
        name: values.to_numpy(float)
        for name, values in board.reindex(columns=list(columns)).items()
    }
    arrays["ok"] = arrays["status"] == "ok"
    groups = board[list(IDENTITY)].fillna("").groupby(list(IDENTITY), sort=False).indices
    return {
        key: {name: array[rows] for name, array in arrays.items()} for key, rows in groups.items()
    }


def _name(key: tuple[Any, ...]) -> str:
    *specs, budget, test_size, _ = key
    extras = [f"budget {budget:g}" if budget < 1 else "", "in-sample" if test_size == 0 else ""]
    return " / ".join(filter(None, [*specs, *extras]))


def _obstacle(old: Cell, new: Cell) -> tuple[str, str] | None:
    """Why two cells' figures cannot be compared, as a kind of finding and its detail."""
    if set(old["data_fingerprint"]) != set(new["data_fingerprint"]):
        return "not comparable", "the data differ"
    if any(len(set(cell["repeat"])) < len(cell["repeat"]) for cell in (old, new)):
        return "not comparable", "a leaderboard holds this cell more than once"
    paired = old["seed"][0] == new["seed"][0]
    if paired and (lost := np.setdiff1d(old["repeat"], new["repeat"])).size:
        return (
            "missing",
            f"{len(lost)} of its {len(old['repeat'])} repeats are not in the new leaderboard",
        )
    broken = ~new["ok"]
    if paired:
        ran = np.isin(new["repeat"], old["repeat"][old["ok"]])
        failed_before = np.isin(new["repeat"], old["repeat"][old["status"] == "failed"])
        broken &= ran | ((new["status"] == "failed") & ~failed_before)
    elif broken.mean() <= (~old["ok"]).mean():
        broken[:] = False
    if broken.any():
        return "failed", f"{broken.sum()} of {len(broken)} repeats: {new['error'][broken][0]}"
    if old["ok"].any() and set(old["judge"][old["ok"]]) != set(new["judge"][new["ok"]]):
        return "not comparable", "the estimators differ"
    if not paired and min(old["ok"].sum(), new["ok"].sum()) == 1:
        return (
            "not comparable",
            "the seeds differ, so noise can be judged only with 2 or more repeats",
        )
    return None
