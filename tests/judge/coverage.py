"""How often the judge's intervals hold the truth, on simulated data whose truth it is not told."""

from dataclasses import replace

import numpy as np
import pandas as pd

import fairbench as fb
from fairbench_datasets import Simulation
from fairbench_datasets.generator import expit
from tests.samples import MEASURES


class WrongPropensity(Simulation):
    """The judge is told that the log was a fair coin."""

    def load(self, seed):
        data = super().load(seed)
        coin = np.full((len(data.test_rows), 2), 0.5)
        return replace(data, test_rows=replace(data.test_rows, propensity=coin))


class WrongOutcome(Simulation):
    """The outcome has a product of covariates, which the judge's model cannot express."""

    def reward(self, group, covariates):
        return super().reward(group, covariates) + np.outer(covariates.prod(axis=1), [1.5, -1.5])

    def propensity(self, group, covariates):
        return expit(-0.5 + 0.5 * group + covariates @ [0.8, -0.8])


def study(dataset, repeats, **options):
    """Each cell's estimates, with the truth of the same policy from 100,000 fresh rows."""
    board = fb.run(dataset, repeats=repeats, estimator="dr", cache=False, **options)
    population = type(dataset)(n=100_000, n_test=20)
    truths = []
    for metric, cells in board.groupby("metric_spec"):
        known = fb.make_problem(population, nuisance="oracle", metric=metric).worlds
        places = known.metric.worlds(
            known.group, known.own(known.covariates), dataset.group_means()
        )
        outcome = np.stack(
            [dataset.fair_outcome(np.full(100_000, g), x) for g, x in enumerate(places)]
        )
        known = replace(known, covariates=places, outcome=outcome)
        rules = (fb.SavedPolicy.from_json(text).rule for text in cells["policy_json"])
        scores = [known.scores(known.probabilities(rule)).array[:3] for rule in rules]
        truths.append(pd.DataFrame(scores, cells.index, MEASURES))
    return board.join(pd.concat(truths).add_prefix("true_"))


def coverage(board):
    inside = {
        name: board[f"true_{name}"].between(board[f"{name}_low"], board[f"{name}_high"])
        for name in MEASURES
    }
    return pd.DataFrame(inside).groupby([board["metric_spec"], board["method"]]).mean()


def bias(board):
    errors = board[["value_dr", "value_direct", "value_ipw"]].sub(board["true_value"], axis=0)
    return errors.agg(["mean", "sem"])
