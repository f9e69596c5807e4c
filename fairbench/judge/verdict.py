"""The judge's figures for one policy."""

import json
from collections.abc import Sequence
from typing import Any

import numpy as np

from fairbench.core.arrays import Floats
from fairbench.core.data import Outcomes
from fairbench.core.metric import Metric
from fairbench.core.rules import Policy
from fairbench.core.worlds import Worlds, expected, place
from fairbench.judge.reference import Basis, Reference
from fairbench.judge.unfairness import ModelError, unfairness_figures
from fairbench.judge.value import ValueEstimators
from fairbench.specs import spec_of
from fairbench.split import Sample

_BLOCKS = 30


class Judge:
    """Scores policies on a sample's test rows, by the truth or by its own reference models."""

    def __init__(self, sample: Sample, estimator: str) -> None:
        self.sample, rows, data = sample, sample.test, sample.train
        self._placed: dict[str, tuple[Worlds, ModelError | None]] = {}
        self._blocks = np.random.default_rng(sample.seed).permutation(len(rows)) % _BLOCKS
        self._estimators = None
        if data.truth and estimator == "auto":
            self.name, self.outcomes, self._means = (
                "truth",
                data.truth.outcomes,
                data.truth.group_means,
            )
            return
        self.name = "dr" if estimator == "auto" else estimator
        basis, actions = Basis(rows, len(data.schema.groups)), len(data.schema.actions)
        reward = self._fair = Reference(basis, rows, rows.reward, actions)
        if not np.array_equal(rows.reward, rows.fair_outcome):
            self._fair = Reference(basis, rows, rows.fair_outcome, actions)
        self.outcomes, self._means = Outcomes(reward, self._fair), data.rows.group_means()
        self._estimators = ValueEstimators(rows, reward, sample.seed)

    def _place(self, metric: Metric) -> tuple[Worlds, ModelError | None]:
        if (key := spec_of(metric)) not in self._placed:
            sample, error = self.sample, None
            worlds = place(metric, sample.test, self.outcomes, self._means)
            if self._estimators:
                error = ModelError(worlds, sample.test, sample.train.rows, self._fair, sample.seed)
            self._placed[key] = worlds, error
        return self._placed[key]

    def verdict(
        self, policy: Policy, metric: Metric, variants: Sequence[Policy] = ()
    ) -> dict[str, Any]:
        """The leaderboard's judged columns. `variants` are draws of an estimated policy."""
        worlds, error = self._place(metric)
        probabilities = worlds.probabilities(policy)
        shifts = error.shifts(policy, variants) if error else 0.0
        return {
            "judge": self.name,
            "test_rows": len(worlds.group),
            "repeat_overlap": self.sample.overlap,
            **unfairness_figures(worlds, probabilities, shifts),
            **self._value_figures(worlds, worlds.own(probabilities)),
        }

    def _value_figures(self, worlds: Worlds, probabilities: Floats) -> dict[str, Any]:
        figures: dict[str, Any] = {"treated_share": float(1 - probabilities[:, 0].mean())}
        everyone = np.ones(len(probabilities))
        if self._estimators is None:
            scores = {self.name: expected(probabilities, worlds.reward)}
        else:
            scores = self._estimators.scores(probabilities)
            figures["clipped_rows"] = self._estimators.clipped_rows
            figures["poor_overlap_rows"] = self._estimators.poor_overlap_rows

        def add(column: str, estimator: str, member: Floats) -> Floats:
            """Record a mean over some rows and its standard error; return each row's influence."""
            weights = member / member.sum()
            mean = float(weights @ scores[estimator])
            influence: Floats = weights * (scores[estimator] - mean)
            if estimator == "direct" and self._estimators:
                influence += self._estimators.reference.influence(weights[:, None] * probabilities)
            figures[column], figures[f"{column}_se"] = mean, float(np.linalg.norm(influence))
            return influence

        for estimator in scores if self._estimators else ():
            add(f"value_{estimator}", estimator, everyone)
        for group in range(len(worlds.outcome)):
            member = (worlds.group == group) * 1.0
            add(f"value_group_{group}", self.name, member)
            untreated = member @ probabilities[:, 0] / member.sum()
            figures[f"treated_share_group_{group}"] = float(1 - untreated)
        blocks = np.bincount(self._blocks, add("value", self.name, everyone))
        margin = 1.96 * figures["value_se"]
        return figures | {
            "value_low": figures["value"] - margin,
            "value_high": figures["value"] + margin,
            "value_blocks": json.dumps([float(f"{b:.4g}") for b in blocks], separators=(",", ":")),
        }
