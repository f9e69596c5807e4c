"""Synthetic tables and plugins that several test files use."""

from pathlib import Path

import numpy as np
import pandas as pd

import fairbench as fb

ROOT = Path(__file__).parent.parent
ROLES = {"sensitive": "s", "action": "a", "reward": "r1", "fair_outcome": "r2"}
MEASURES = ["value", "action_unfairness", "outcome_unfairness"]
TRAIN = [f"train_{name}" for name in MEASURES]
METRICS = ["equal-opportunity", "counterfactual[loss=absolute]", "demographic-parity"]
OFFERS = ROOT / "docs" / "examples" / "synthetic-offers.csv"
OFFER_ROLES = "--sensitive sex --action offered --reward profit"


def table(seed, rows=60, covariates=2, levels=None):
    """Logged rows. With `levels`, covariates lie on a grid: tied, duplicate and collinear."""
    random = np.random.default_rng(seed)
    s, a = random.permutation(np.resize([[0, 0], [0, 1], [1, 0], [1, 1]], (rows, 2))).T
    x = random.normal(size=(rows, covariates)) + 0.5 * s[:, None]
    if levels:
        x = random.integers(levels, size=x.shape) / 10
    z = np.column_stack([np.ones(rows), s, (x - x.mean(axis=0)) / x.std(axis=0)])
    outcomes = {
        name: z @ random.normal(size=z.shape[1])
        + a * (z @ random.normal(size=z.shape[1]))
        + random.normal(size=rows)
        for name in ("r1", "r2")
    }
    return pd.DataFrame(x).add_prefix("x").assign(s=s, a=a, **outcomes)


def problem(frame, **options):
    return fb.make_problem(frame, **{**ROLES, "test_size": 0, "outcome_scale": 1, **options})


def in_sample(frame, **options):
    board = fb.run(frame, **{**ROLES, "test_size": 0, "repeats": 1, "cache": False, **options})
    assert set(board["status"]) == {"ok"}, board["error"].dropna().tolist()
    return board


def figures(board):
    """A leaderboard without what may differ between equal runs."""
    board = board.drop(columns="fit_seconds")
    board.attrs = {}
    return board


def write_plugin(path, body, name="mine", preamble=""):
    """A local plugin with one method, whose `fit` has the given body."""
    lines = "\n".join(f"        {line}" for line in body.splitlines())
    Path(path).write_text(f"""
import os, time
from dataclasses import dataclass
import numpy as np
import fairbench as fb
{preamble}

@dataclass(frozen=True)
class Mine(fb.Method):
    name = {name!r}
    uses = ()
    x: int = 0

    def fit(self, problem):
{lines}
        return fb.ConstantRule((0.5, 0.5))

@fb.hookimpl
def fairbench_methods():
    return [Mine]
""")
    return path


class Shortfall(fb.Metric):
    """A third party's metric, with three terms and no fast path."""

    name = "shortfall"

    def worlds(self, group, covariates, group_means):
        return covariates + (group_means[:, None] - group_means[group])

    def terms(self, group, probabilities, outcome):
        treat = probabilities[..., 1]
        return np.column_stack([(treat[0] - treat[1]) ** 2, outcome[0], outcome[1]])

    def unfairness(self, means):
        gap = np.log1p((means[..., 1] - means[..., 2]) ** 2)
        return np.stack([means[..., 0], gap], axis=-1)
