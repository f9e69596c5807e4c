import numpy as np
import pandas as pd
import pytest
from sklearn.dummy import DummyRegressor

import fairbench as fb
from fairbench_datasets import Simulation
from tests.judge.coverage import WrongOutcome, WrongPropensity, bias, coverage, study
from tests.samples import MEASURES, ROLES, table


class Fixed(fb.Method):
    name = "fixed"
    uses = ("nuisance",)

    def fit(self, problem):
        return fb.LinearRule((0.8, 0.2), (-1.0, 0.5))


def test_intervals_cover_the_truth():
    board = study(Simulation(n_test=600), 80, method=Fixed(), metric="counterfactual")
    covered = coverage(board).iloc[0]
    assert covered.min() >= 0.88  # three standard errors below 95% in 80 trials
    for name in MEASURES:  # and they do not get there by being wide
        error = np.sqrt(((board[name] - board[f"true_{name}"]) ** 2).mean())
        assert 0.7 < board[f"{name}_se"].mean() / error < 1.6


@pytest.mark.parametrize(("kind", "fooled"), [(WrongPropensity, "ipw"), (WrongOutcome, "direct")])
def test_doubly_robust_is_unbiased_with_either_model_wrong(kind, fooled):
    errors = bias(study(kind(n_test=2000), 30, method="treat-all"))
    size = errors.loc["mean"].abs() / errors.loc["sem"]
    assert size["value_dr"] < 3 < size[f"value_{fooled}"]


def test_the_cells_nuisance_learner_cannot_reach_the_judge():
    board = fb.run(
        table(0, 300), **ROLES, method=Fixed(), repeats=1,
        nuisances=[DummyRegressor(), "linear", "forest[trees=5]"],
    )  # fmt: skip
    judged = board.filter(regex="^(value|action_|outcome_unf|treated)")
    assert len(judged.drop_duplicates()) == 1
    assert board["train_outcome_unfairness"].nunique() == 3


def test_a_constant_learner_looks_fair_only_to_itself():
    constant = DummyRegressor(strategy="constant", constant=0)
    (row,) = fb.run(
        "simulation[n=40]", method="dfl", nuisance=constant, repeats=1, estimator="dr"
    ).itertuples()
    assert row.train_outcome_unfairness == 0
    assert row.outcome_unfairness_low > 0.2


def test_the_judges_rows_are_never_the_methods():
    seen = {}

    class Spy(fb.Method):
        name = "spy"
        uses = ()

        def fit(self, problem):
            seen["train"], seen["asked"] = set(problem.rows.covariates[:, 0]), set()
            return self

        def probabilities(self, group, covariates):
            seen["asked"] |= set(covariates[:, 0])
            return np.full((len(group), 2), 0.5)

    (row,) = fb.run(table(0, 200), **ROLES, method=Spy(), repeats=1).itertuples()
    assert (len(seen["train"]), len(seen["asked"] - seen["train"])) == (140, 60)
    assert (row.train_rows, row.test_rows) == (140, 60)


def test_known_propensities_give_the_textbook_estimate_and_group_figures_add_up():
    frame = table(0, 200).assign(p=np.linspace(0.2, 0.8, 200))
    options = {**ROLES, "propensity": "p", "test_size": 0, "repeats": 1}
    (row,) = fb.run(frame, method="treat-all", estimator="ipw", **options).itertuples()
    centred = frame["r1"] - frame["r1"].mean()
    scores = frame["r1"].mean() + frame["a"] / frame["p"] * centred
    assert (row.value, row.value_se) == pytest.approx(
        (scores.mean(), scores.std(ddof=0) / 200**0.5)
    )
    assert [row.value_group_0, row.value_group_1] == pytest.approx(
        scores.groupby(frame["s"]).mean().tolist()
    )


def test_clipping_and_poor_overlap_are_counted(caplog):
    frame = table(0, 200).assign(p=[0.001] * 7 + [0.97] * 20 + [0.5] * 173)
    fb.run(frame, **ROLES, propensity="p", test_size=0, repeats=1, method="treat-all")
    assert (
        "Of 200 judged rows, up to 27 had a chance under 5% of one action, and 7 were clipped"
        in caplog.text
    )


def test_more_resplits_do_not_shrink_an_interval_to_nothing():
    frame = table(0, 200)
    whole = fb.run(frame, **ROLES, method="treat-all", test_size=0, repeats=1)
    many = fb.run(frame, **ROLES, method="treat-all", repeats=40)
    assert fb.summarize(many)["value_se"][0] > 0.9 * whole["value_se"][0] > 2 * many["value"].sem()
    fresh = fb.run("simulation[n_test=100]", method="treat-all", repeats=100)
    assert fb.summarize(fresh)["value_se"][0] == pytest.approx(fresh["value"].sem(), rel=0.2)


def test_paired_errors_match_the_spread_of_paired_differences():
    board = fb.run("simulation[n_test=300]", method=[Fixed(), "treat-all"], repeats=60)
    singles = pd.concat(
        fb.paired_differences(rows) for _, rows in list(board.groupby("repeat"))[:10]
    )
    values = board.pivot(index="repeat", columns="method", values="value")
    spread = (values["fixed"] - values["treat-all"]).std()
    assert singles["value_se"].mean() == pytest.approx(spread, rel=0.25)
    unpaired = np.hypot(*board.groupby("method")["value_se"].mean())
    assert spread < 0.5 * unpaired
