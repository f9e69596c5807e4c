"""Whether fair policies exist for a data set, and how fair its logged decisions were."""

import os
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from fairbench.core.arrays import Floats, Ints
from fairbench.core.metric import Metric
from fairbench.core.rules import Policy
from fairbench.core.schema import Schema
from fairbench.core.worlds import Worlds, place
from fairbench.errors import UsageError, listing
from fairbench.files.labels import label
from fairbench.files.sheet import column_key
from fairbench.grid import Grid, normalized
from fairbench.judge.logged import LoggedPolicy
from fairbench.judge.verdict import Judge
from fairbench.leaderboard.columns import MEASURES
from fairbench.plan import load
from fairbench.rule_text import inputs_of
from fairbench.saved_policy import SavedPolicy
from fairbench.specs import spec_of
from fairbench.split import Sample


def audit(
    dataset: Any, *, policy: SavedPolicy | str | os.PathLike[str] | None = None, **options: Any
) -> pd.DataFrame:
    """One row for each data set and metric; `options` are those of `run`.

    `outcome_fair_share` and `doubly_fair_share` are the shares of rows on which such a policy
    exists, by the nuisance learner. With two actions, `doubly_fair_low` and `doubly_fair_high` span
    that policy's chance of treatment. The other columns judge `policy`, or else the logged
    decisions, on all rows.
    """
    grid = Grid.of(
        {"metric": "equal-opportunity,counterfactual"} | normalized({"dataset": dataset, **options})
    )
    saved = (
        policy if policy is None or isinstance(policy, SavedPolicy) else SavedPolicy.load(policy)
    )
    if len(learners := grid.components("nuisance")) > 1:
        raise UsageError("An audit uses one nuisance learner. Name only one.")
    records = []
    for each in grid.components("dataset"):
        source, data = load(each)
        sample = source.sample(grid.settings.seed, 0, 0.0)
        data, rows = sample.train, sample.test
        if len(data.schema.groups) > 2:
            raise UsageError("An audit compares two groups. Pick them with --groups A,B.")
        learner: Any = learners[0] if learners else grid.registry.find("nuisance", data.nuisance)()
        learner.check(data)
        outcomes = learner.fit(data, sample.seed)
        judged = _Translated(saved, data.schema) if saved else LoggedPolicy(data)
        judge = Judge(sample, grid.settings.estimator)
        for metric in grid.components("metric"):
            if len(data.schema.actions) > (metric.max_actions or np.inf):
                raise UsageError(f"{metric.name} handles two arms. Give --treatment and --control.")
            about = {
                "dataset": spec_of(source.dataset),
                "synthetic": data.synthetic,
                "metric": spec_of(metric),
                "nuisance": spec_of(learner),
                "rows": len(rows),
                "judged": "saved policy" if saved else "logged decisions",
            }
            worlds = place(metric, rows, outcomes, rows.group_means())
            records.append(about | existence(worlds) | _judged(judge, judged, metric, sample))
    return pd.DataFrame(records)


def existence(worlds: Worlds) -> dict[str, float]:
    """Row by row: do the groups' ranges of outcome overlap, and do the gaps change sign?"""
    first, second = worlds.outcome
    tiny = 1e-9 * np.abs(worlds.outcome).max()
    gaps = np.where(np.abs(second - first) <= tiny, 0.0, second - first)
    overlap = (
        worlds.outcome.min(axis=2).max(axis=0) <= worlds.outcome.max(axis=2).min(axis=0) + tiny
    )
    doubly = (gaps.min(axis=1) <= 0) & (gaps.max(axis=1) >= 0)
    figures = {"outcome_fair_share": overlap.mean(), "doubly_fair_share": doubly.mean()}
    figures |= {"doubly_fair_low": np.nan, "doubly_fair_high": np.nan}
    if gaps.shape[1] == 2 and len(decided := gaps[doubly & gaps.any(axis=1)]):
        treat = np.abs(decided[:, 0] / (decided[:, 0] - decided[:, 1]))
        figures |= {"doubly_fair_low": treat.min(), "doubly_fair_high": treat.max()}
    return figures


def _judged(judge: Judge, policy: Policy, metric: Metric, sample: Sample) -> dict[str, float]:
    rows, names = (
        sample.test,
        ["treated_share", *(f"{m}{p}" for m in MEASURES for p in ("", "_se", "_low", "_high"))],
    )
    figures = judge.verdict(policy, metric)
    if isinstance(policy, LoggedPolicy):  # what they achieved was observed, and needs no model
        value, error = rows.reward.mean(), rows.reward.std() / np.sqrt(len(rows))
        figures |= {"value": value, "value_se": error, "treated_share": (rows.action > 0).mean()}
        figures |= {"value_low": value - 1.96 * error, "value_high": value + 1.96 * error}
    return {name: figures[name] for name in names}


@dataclass(frozen=True)
class _Translated:
    """A saved policy on data whose columns, levels and labels may be in another order."""

    saved: SavedPolicy
    schema: Schema

    def probabilities(self, group: Ints, covariates: Floats) -> Floats:
        theirs, ours = self.saved.schema, self.schema
        places = {(column_key(f.column), f.kind, f.level): i for i, f in enumerate(ours.features)}
        known = {(column_key(f.column), f.kind, f.level) for f in theirs.features}
        inputs = np.zeros((len(group), len(theirs.features)))
        for index in (each for each in inputs_of(self.saved.rule) if each is not None):
            feature = theirs.features[index]
            column = column_key(feature.column)
            here = {key for key in places if key[0] == column}
            if not here or here - known:
                raise UsageError(
                    f"The policy needs column {feature.column!r} as it was in training, and "
                    "here it is absent or has new categories or gaps. Check it and --covariates."
                )
            if (place := places.get((column, feature.kind, feature.level))) is not None:
                inputs[:, index] = covariates[:, place]
            if feature.fill is not None and (column, "missing", None) in places:
                inputs[covariates[:, places[column, "missing", None]] > 0.5, index] = feature.fill
        codes = _positions(ours.groups, theirs.groups)[group]
        return self.saved.rule.probabilities(codes, inputs)[
            :, _positions(ours.actions, theirs.actions)
        ]


def _positions(ours: tuple[str, ...], theirs: tuple[str, ...]) -> Ints:
    if sorted(map(label, ours)) != sorted(map(label, theirs)):
        raise UsageError(
            f"The policy was learnt for {listing(theirs)}, and these data have {listing(ours)}. "
            "Audit it on data with the same groups and actions."
        )
    return np.array([list(map(label, theirs)).index(label(name)) for name in ours])
