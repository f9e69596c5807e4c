"""The error rates of the judge and of `compare`, over many simulated data sets."""

import itertools

import numpy as np

import fairbench as fb
from fairbench_datasets import Simulation
from tests.judge.coverage import WrongOutcome, WrongPropensity, bias, coverage, study


def test_coverage(say):
    metrics = "equal-opportunity,counterfactual,counterfactual[loss=absolute],demographic-parity"
    covered = coverage(
        study(Simulation(n_test=1000), 200, method="dfl,unconstrained", metric=metrics)
    )
    say(f"coverage of 95% intervals:\n{covered.to_string()}")
    assert covered["value"].between(0.92, 0.98).all()
    assert (covered.drop(columns="value") >= 0.9).all(axis=None)


def test_double_robustness(say):
    for kind in (WrongPropensity, WrongOutcome):
        errors = bias(study(kind(n_test=2000), 200, method="treat-all"))
        say(f"error with {kind.__name__}:\n{errors.round(4)}")
        assert abs(errors.loc["mean", "value_dr"]) < 3 * errors.loc["sem", "value_dr"]


def test_false_alarms(say):
    runs = [fb.run("simulation[n=100]", repeats=20, seed=seed, jobs=2) for seed in range(25)]
    for repeats in (2, 5, 20):
        boards = [board[board["repeat"] < repeats] for board in runs]
        alarms, caught = [], []
        for first, second in itertools.permutations(boards, 2):
            alarms.append(not fb.compare(first, second).passed)
            worse = second["value"].where(second["method"] != "dfl", 0.95 * second["value"])
            caught.append(not fb.compare(first, second.assign(value=worse)).passed)
        say(
            f"compare, different seeds, {repeats} repeats: {np.mean(alarms):.1%} false alarms; "
            f"a method 5% worse is caught in {np.mean(caught):.0%}"
        )
        assert np.mean(alarms) < 0.05
