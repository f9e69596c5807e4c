import numpy as np
import pytest
from sklearn.ensemble import ExtraTreesRegressor
from sklearn.linear_model import LinearRegression, LogisticRegression
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

import fairbench as fb
from tests.samples import problem, table


@pytest.mark.parametrize("name", ["linear", "logistic[penalty=1e-9]"])
def test_agrees_with_scikit_learn_in_each_arm(name):
    frame = table(0, 400).eval("x1 = 1e4 * x1")
    if name != "linear":
        frame["r1"] = (frame["r1"] > frame["r1"].median()) * 1
    predicted, inputs = problem(frame, nuisance=name).worlds.reward, frame[["s", "x0", "x1"]]
    for arm, rows in frame.groupby("a"):
        model = LinearRegression() if name == "linear" else LogisticRegression(C=1e12, tol=1e-10)
        fit = make_pipeline(StandardScaler(), model).fit(inputs.loc[rows.index], rows["r1"])
        expected = fit.predict(inputs) if name == "linear" else fit.predict_proba(inputs)[:, 1]
        np.testing.assert_allclose(predicted[:, arm], expected, atol=1e-4)


@pytest.mark.parametrize("name", ["sieve", "forest[trees=30]", "boosting"])
def test_flexible_learners_beat_a_line_on_curved_outcomes(name):
    truth, line, ours = (
        fb.make_problem("nonconvex[n=2000]", nuisance=each).worlds.outcome
        for each in ("oracle", "ridge", name)
    )
    assert ((ours - truth) ** 2).mean() < 0.5 * ((line - truth) ** 2).mean()


def test_seeds_reach_nested_estimators_and_the_original_is_untouched():
    model = make_pipeline(StandardScaler(), ExtraTreesRegressor(3, min_samples_leaf=3))
    first, again, other = (
        problem(table(0), nuisance=model, seed=s).worlds.reward for s in (0, 0, 1)
    )
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)
    assert model[-1].random_state is None


@pytest.mark.parametrize(("name", "cause"), [("oracle", "truth"), ("logistic", "two values")])
def test_unsuitable_data_are_refused(name, cause):
    with pytest.raises(fb.UsageError, match=cause):
        problem(table(0), nuisance=name)
