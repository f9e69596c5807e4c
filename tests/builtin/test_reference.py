"""Against an independent exact solver's results."""

import numpy as np
import pandas as pd
import pytest

import fairbench as fb
from tests.samples import MEASURES, ROOT, TRAIN, in_sample

REFERENCE = ROOT / "tests" / "reference"
EXPECTED = pd.read_csv(REFERENCE / "exact" / "expected.csv")


def errors(file, search):
    expected = EXPECTED[EXPECTED["file"] == file]
    board = in_sample(
        REFERENCE / "exact" / file,
        policy=f"linear[search={search}]",
        metric="equal-opportunity[loss=[squared,absolute]],counterfactual[loss=[squared,absolute]]",
        budget=expected["budget"].unique(),
        outcome_scale=1,
    )
    assert set(board["exact"]) == {search == "exact"}
    keys = ["metric", "loss", "budget", "method"]
    got = board.rename(columns={"param_metric_loss": "loss"}).set_index(keys)[TRAIN]
    assert len(got) == len(expected) == 40
    return (got - expected.set_index(keys)[TRAIN]).abs()


@pytest.mark.parametrize("file", EXPECTED["file"].unique())
def test_exact_search_matches_every_row(file):
    assert (errors(file, "exact") < 1e-6).all(axis=None)


def test_local_search_is_close_on_95_percent_of_rows():
    off = pd.concat([errors(file, "local") for file in EXPECTED["file"].unique()])
    assert (off["train_value"] <= 0.005).mean() >= 0.95


def test_the_committed_simulation_agrees_with_the_reference():
    board = fb.read_leaderboard(ROOT / "leaderboards" / "paper-simulation.parquet")
    cells = board.groupby(["metric", "method", board["param_method_c0"].fillna(0)])[MEASURES]
    means, errors = cells.mean(), cells.sem()
    for row in pd.read_csv(REFERENCE / "simulation.csv").to_dict("records"):
        key = row["metric"], row["method"], 0 if row["method"] == "unconstrained" else row["c0"]
        for name in MEASURES:
            error = np.hypot(errors.loc[key, name], row[f"{name}_se"])
            assert abs(means.loc[key, name] - row[name]) <= 4 * error, (key, name)


def test_the_committed_simulation_is_what_the_code_gives():
    stored = fb.read_leaderboard(ROOT / "leaderboards" / "paper-simulation.parquet")
    fresh = fb.run(config=ROOT / "leaderboards" / "paper-simulation.toml", repeats=2)
    np.testing.assert_allclose(fresh[MEASURES], stored[stored["repeat"] < 2][MEASURES], atol=1e-6)
