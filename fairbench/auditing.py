"""Whether fair policies exist for a data set, and how fair its logged decisions were."""

import os
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from fairbench.core.metric import Metric
from fairbench.core.rules import Policy
from fairbench.core.worlds import Worlds, place
from fairbench.errors import UsageError
from fairbench.grid import Grid, normalized
from fairbench.judge.logged import LoggedPolicy, logged_policies
from fairbench.judge.verdict import Judge
from fairbench.leaderboard.columns import MEASURES
from fairbench.plan import load
from fairbench.saved_policy import SavedPolicy
from fairbench.specs import spec_of
from fairbench.translated_policy import TranslatedPolicy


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
        policies: Sequence[Policy]
        if saved:
            policies, judge = (
                [TranslatedPolicy(saved, data.schema)],
                Judge(sample, grid.settings.estimator),
            )
        else:
            policies, judge = logged_policies(data, sample.seed), Judge(sample, "dr")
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
            records.append(about | existence(worlds) | _judged(judge, policies, metric))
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


def _judged(judge: Judge, policies: Sequence[Policy], metric: Metric) -> dict[str, float]:
    rows, (policy, *variants) = judge.sample.test, policies
    names = ["treated_share", *(f"{m}{p}" for m in MEASURES for p in ("", "_se", "_low", "_high"))]
    figures = judge.verdict(policy, metric, variants)
    if isinstance(policy, LoggedPolicy):  # what they achieved was observed, and needs no model
        value, error = rows.reward.mean(), rows.reward.std() / np.sqrt(len(rows))
        figures |= {"value": value, "value_se": error, "treated_share": (rows.action > 0).mean()}
        figures |= {"value_low": value - 1.96 * error, "value_high": value + 1.96 * error}
    return {name: figures[name] for name in names}
