"""The objectives of a logistic rule, with their gradients."""

from functools import cached_property

import numpy as np
from scipy.special import expit

from fairbench import Floats, GapMetric, Problem
from fairbench_builtin.search.frame import Frame
from fairbench_builtin.search.table import TERMS, has_gap_form, merge

_STEP = 1e-6


class Smooth:
    """Sums, as the table has them, for stochastic rules.

    Reward and treated share are linear in the probabilities, so the table's gains give them. A
    `GapMetric`'s terms have analytic gradients; any other metric's are differenced row by row.
    """

    def __init__(self, problem: Problem, frame: Frame) -> None:
        self.frame, self.table, self.worlds = frame, frame.table, problem.worlds
        order, worlds = list(self.table.groups), problem.worlds
        self.codes = merge(*(worlds.covariates[group] for group in order))[0]
        self.design = np.stack(frame.margins(np.eye(frame.width)))
        self.linear = np.ascontiguousarray(self.table.gains[:, :2, :TERMS].transpose(1, 2, 0))
        metric = worlds.metric
        self.gap = metric if isinstance(metric, GapMetric) and has_gap_form(metric) else None
        if self.gap:
            # A row's gaps are slope · probabilities + offset. Rows that agree in these merge.
            contrast, outcome = self.gap.contrast(worlds.group)[order], worlds.outcome[order]
            slope = np.stack([contrast, contrast * (outcome[..., 1] - outcome[..., 0])])
            offset = (contrast * outcome[..., 0]).sum(axis=0)
            kinds, first = merge(self.codes[:, None] * 1.0, contrast.T)
            self.share = np.bincount(kinds) / len(kinds)
            self.codes, self.slope = self.codes[first], slope[..., first]
            self.offset = np.stack([np.zeros(len(first)), offset[first]])
            self.size = np.array([1.0, np.abs(self.slope[1]).mean() or 1.0])[:, None]

    def sums(self, theta: Floats) -> Floats:
        """The rule's sums."""
        return self._sums(expit(theta @ self.design), 0.0)[0]

    def scores(self, theta: Floats, blur: float) -> tuple[Floats, Floats]:
        """The objectives (6,) and their gradients (6, len(θ)).

        `blur` rounds off the kink of an absolute loss, from above, so that caps still hold.
        """
        treat = expit(theta @ self.design)
        sums, slopes = self._sums(treat, blur)
        slopes *= (treat * (1 - treat))[:, None]
        gradients = slopes[0] @ self.design[0].T + slopes[1] @ self.design[1].T
        if self.gap and not self.gap.pooled:
            return self.table.scores(sums[None]).array[0], self._affine @ gradients
        scores, jacobian = self._differences(sums, _STEP * len(self.worlds.group))
        return scores, jacobian @ gradients

    @cached_property
    def _affine(self) -> Floats:
        far = np.full(len(self.table.base), 2.0 * len(self.worlds.group))
        return self._differences(far, 1.0)[1]

    def _differences(self, sums: Floats, step: float) -> tuple[Floats, Floats]:
        """The objectives and their derivatives in the few sums, by central differences."""
        steps = step * np.eye(len(sums))
        scores = self.table.scores(np.concatenate([sums[None], sums + steps, sums - steps])).array
        return scores[0], (scores[1 : len(sums) + 1] - scores[len(sums) + 1 :]).T / (2 * step)

    def _sums(self, treat: Floats, blur: float) -> tuple[Floats, Floats]:
        """The sums, and their derivatives in each probability, shape (2, columns, rows)."""
        means, slopes = self._gap_terms(treat, blur) if self.gap else self._any_terms(treat)
        base, step = self.table.base[TERMS:], self.table.step[TERMS:]
        linear = self.linear[0] @ treat[0] + self.linear[1] @ treat[1]
        if len(self.codes) > len(self.table):
            slopes = np.array(
                [[np.bincount(self.codes, each) for each in world] for world in slopes]
            )
        sums = np.concatenate([linear, (means - base) / step])
        return sums, np.concatenate([self.linear, slopes / step[:, None]], axis=1)

    def _gap_terms(self, treat: Floats, blur: float) -> tuple[Floats, Floats]:
        assert self.gap is not None
        if len(self.codes) > len(self.table):
            treat = treat[:, self.codes]
        gaps = self.slope[:, 0] * treat[0] + self.slope[:, 1] * treat[1] + self.offset
        if self.gap.pooled:
            losses, rates = gaps, np.ones_like(gaps)
        elif self.gap.loss == "squared":
            losses, rates = gaps * gaps, 2 * gaps
        else:
            losses = np.sqrt(gaps * gaps + (blur * self.size) ** 2)
            rates = gaps / np.maximum(losses, 1e-300)
        return losses @ self.share, self.slope.transpose(1, 0, 2) * (rates * self.share)

    def _any_terms(self, treat: Floats) -> tuple[Floats, Floats]:
        def terms(treat: Floats) -> Floats:
            by_group = treat[list(self.table.groups)][:, self.codes]
            return self.worlds.terms(np.stack([1 - by_group, by_group], axis=2)).T

        slopes = []
        for world, step in enumerate(_STEP * np.eye(2)[:, :, None]):
            above, below = np.minimum(treat + step, 1), np.maximum(treat - step, 0)
            slopes.append((terms(above) - terms(below)) / (above - below)[world, self.codes])
        return terms(treat).mean(axis=1), np.array(slopes) / len(self.codes)
