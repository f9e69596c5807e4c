"""An upper bound on the value of any stochastic policy under caps on unfairness.

The problem is convex and splits by row, so any multipliers give a valid bound: the mean over rows
of the best penalised reward, with the probability of treatment free in each of the row's worlds.
"""

import numpy as np

from fairbench.core.arrays import Floats
from fairbench.core.metric import GapMetric
from fairbench.core.worlds import Worlds
from fairbench.errors import UsageError

_CORNERS = np.array([[0.0, 0.0], [0.0, 1.0], [1.0, 0.0], [1.0, 1.0]])


def value_bound(worlds: Worlds, action_cap: float, outcome_cap: float, budget: float) -> float:
    """The least bound found. For a metric that is no `GapMetric` it ignores the two caps."""
    from scipy.optimize import minimize

    if worlds.outcome.shape[::2] != (2, 2):
        raise UsageError("The value bound needs two groups and two actions.")
    dual = _Dual(worlds, action_cap, outcome_cap, budget)
    free = isinstance(worlds.metric, GapMetric)
    bounds = [(0, None if free else 0)] * (len(dual.caps) - 1) + [(0, None)]
    for start in (0.0, 1.0):
        first = np.array([start if high is None else 0.0 for _, high in bounds])
        minimize(dual, first, jac=True, method="SLSQP", bounds=bounds, options={"ftol": 1e-9})
    return float(worlds.reward[:, 0].mean() + dual.least * dual.unit)


class _Dual:
    """The Lagrangian dual and a subgradient; it remembers the least value that it has returned.

    With p a row's two probabilities of treatment, its gaps are slope[j] · p + offset[j].
    """

    def __init__(self, worlds: Worlds, action_cap: float, outcome_cap: float, budget: float):
        metric = worlds.metric if isinstance(worlds.metric, GapMetric) else None
        self.own = np.eye(2)[worlds.group]
        contrast = metric.contrast(worlds.group).T if metric else np.zeros_like(self.own)
        effect = worlds.reward[:, 1] - worlds.reward[:, 0]
        self.unit = float(np.abs(effect).mean()) or 1.0
        self.gain = self.own * effect[:, None] / self.unit
        slope = contrast * (worlds.outcome[..., 1] - worlds.outcome[..., 0]).T
        offset = (contrast * worlds.outcome[..., 0].T).sum(axis=1)
        size = float(np.abs(slope).mean() + np.abs(offset).mean()) or 1.0
        self.slope = np.stack([contrast, slope / size])
        self.offset = np.stack([np.zeros_like(offset), offset / size])
        self.power = 2 if metric and metric.loss == "squared" else 1
        self.pooled = metric is None or metric.pooled
        caps = np.array([action_cap, outcome_cap / size**self.power])
        # A cap on the loss of a mean gap is two linear limits, one on either side.
        self.caps = np.append(np.tile(caps ** (1 / self.power), 2) if self.pooled else caps, budget)
        self.least = np.inf

    def __call__(self, multipliers: Floats) -> tuple[float, Floats]:
        multipliers = np.maximum(multipliers, 0)
        linear = self.gain - multipliers[-1] * self.own
        points = np.broadcast_to(_CORNERS[:, None], (4, *linear.shape))
        if not self.pooled:
            points = np.concatenate([points, self._inner_points(linear, multipliers[:2])])
        gaps = np.einsum("jrw,crw->jcr", self.slope, points) + self.offset[:, None]
        costs = np.concatenate([gaps, -gaps]) if self.pooled else np.abs(gaps) ** self.power
        costs = np.concatenate([costs, np.einsum("rw,crw->cr", self.own, points)[None]])
        penalised = np.einsum("rw,crw->cr", self.gain, points) - np.tensordot(multipliers, costs, 1)
        best, rows = penalised.argmax(axis=0), np.arange(len(linear))
        bound = float(penalised[best, rows].mean() + multipliers @ self.caps)
        self.least = min(self.least, bound)
        return bound, self.caps - costs[:, best, rows].mean(axis=1)

    def _inner_points(self, linear: Floats, weights: Floats) -> Floats:
        """Where a row's optimum can lie off the corners, shape (points, rows, 2).

        Two lines describe it: where each gap is zero for absolute loss, and where each partial
        derivative is zero for squared loss. It is on one of them at an edge, or where they cross.
        """
        normal, level = self.slope, -self.offset
        if self.power == 2:
            normal = 2 * np.einsum("j,jrv,jrw->vrw", weights, self.slope, self.slope)
            level = linear.T - 2 * np.einsum("j,jrv,jr->vr", weights, self.slope, self.offset)
        points = []
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            for (first, second), height in zip(normal.transpose(0, 2, 1), level, strict=True):
                for edge in (np.zeros_like(height), np.ones_like(height)):
                    points.append([edge, (height - first * edge) / second])
                    points.append([(height - second * edge) / first, edge])
            (a, b), (c, d) = normal.transpose(0, 2, 1)
            crossing = [level[0] * d - b * level[1], a * level[1] - c * level[0]]
            points.append([each / (a * d - b * c) for each in crossing])
        inside: Floats = np.clip(np.nan_to_num(np.array(points)), 0, 1).transpose(0, 2, 1)
        return inside
