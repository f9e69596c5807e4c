"""The outcome scale: the units in which a search sees value and outcome unfairness."""

import itertools
from dataclasses import dataclass, replace

import numpy as np

from fairbench.core.objectives import Scores
from fairbench.core.worlds import Worlds

#: Differences below this share of an outcome's size are rounding error.
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Units:
    """What one search unit is worth in the outcomes' own units. Welfare shares value's unit."""

    value: float
    outcome_unfairness: float

    def to_search(self, scores: Scores) -> Scores:
        """Scores in own units, converted to search units."""
        groups = scores.welfare.shape[-1]
        units = [self.value, 1.0, self.outcome_unfairness, 1.0, *[self.value] * groups]
        return Scores(scores.array / units)


def units_of(worlds: Worlds, outcome_scale: float | None) -> Units:
    """Divide outcomes by the scale or, for None, so that both objectives span 1."""
    if outcome_scale == 1:
        return Units(1.0, 1.0)
    size = float(np.abs(worlds.outcome).max()) or 1.0
    worst = _worst_outcome_unfairness(worlds)
    # Where no policy can open a gap, the unit is that of a gap as large as the outcome itself.
    steps = np.arange(len(worlds.outcome))[:, None, None] * size
    if worst <= _worst_outcome_unfairness(replace(worlds, outcome=steps * _ROUNDING)):
        worlds = replace(worlds, outcome=steps)
        worst = _worst_outcome_unfairness(worlds)
    if outcome_scale is not None:
        scaled = _worst_outcome_unfairness(replace(worlds, outcome=worlds.outcome / outcome_scale))
        return Units(outcome_scale, worst / scaled if scaled else 1.0)
    span = float(np.ptp(worlds.reward, axis=1).mean())
    level = float(np.abs(worlds.reward).max()) or 1.0
    return Units(span if span > _ROUNDING * level else level, worst or 1.0)


def _worst_outcome_unfairness(worlds: Worlds) -> float:
    """The most that is reached when every row pushes one of the metric's terms to an extreme."""
    groups, (rows, actions) = len(worlds.outcome), worlds.reward.shape
    worlds = replace(worlds, outcome=np.broadcast_to(worlds.outcome, (groups, rows, actions)))
    choices = np.eye(actions)[list(itertools.product(range(actions), repeat=groups))]
    terms = np.stack(
        [worlds.terms(np.broadcast_to(each[:, None], worlds.outcome.shape)) for each in choices]
    )
    extremes = np.concatenate([terms.argmax(axis=0), terms.argmin(axis=0)], axis=1).T
    means = np.stack([terms[picks, np.arange(rows)].mean(axis=0) for picks in extremes])
    return float(worlds.metric.unfairness(means)[:, 1].max())
