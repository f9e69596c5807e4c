"""Whether one figure of one cell changed by more than the tolerance and the noise."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.special import stdtr

from fairbench.core.arrays import Floats

#: A cell's columns, each an array in order of repeat.
Cell = dict[str, Any]


@dataclass(frozen=True)
class Finding:
    """One thing that differs. Every kind but `improvement` and `new` fails the comparison."""

    kind: str
    cell: str
    detail: str
    column: str | None = None
    baseline: float | None = None
    new: float | None = None

    @property
    def fails(self) -> bool:
        """Whether it fails the comparison."""
        return self.kind not in ("improvement", "new")


def change_in(
    name: str, column: str, gate: tuple[int, float, float], old: Cell, new: Cell
) -> tuple[Finding, float] | None:
    """The change in one column, and the chance that noise alone took it past the tolerance."""
    sign, atol, rtol = gate
    paired = old["seed"][0] == new["seed"][0]
    kept = np.isin(new["repeat"], old["repeat"][old["ok"]]) if paired else new["ok"]
    before, after = old[column][old["ok"]], new[column][kept]
    if np.isnan(before).any():
        return None
    finding = Finding("regression", name, "", column, float(before.mean()), float(after.mean()))
    if np.isnan(after).any():
        return replace(finding, kind="missing", detail=f"it has no {column}", new=None), 0.0
    change, tolerance = after.mean() - before.mean(), atol + rtol * abs(before.mean())
    detail = f"{column} went from {finding.baseline:.5g} to {finding.new:.5g}"
    finding = replace(
        finding, kind="regression" if sign * change < 0 else "improvement", detail=detail
    )
    if abs(change) <= tolerance:
        return finding, 1.0
    if paired and (np.sign(change) * (after - before) > tolerance).all():
        return finding, 0.0
    return finding, _chance(
        abs(change) - tolerance, [after - before] if paired else [before, after]
    )


def _chance(excess: float, samples: list[Floats]) -> float:
    """A one-sided t-test: paired for one sample of differences, Welch's for two."""
    variances = np.array([each.var(ddof=1) / len(each) for each in samples])
    if not variances.any():
        return 0.0
    shares = variances / variances.sum()
    freedom = 1 / sum(
        share**2 / (len(each) - 1) for share, each in zip(shares, samples, strict=True)
    )
    return float(stdtr(freedom, -excess / np.sqrt(variances.sum())))
