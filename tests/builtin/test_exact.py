"""Exact searches against brute force."""

import numpy as np
import pytest

import fairbench as fb
from fairbench_builtin import ADVB, DFL, VB1, VB2, Unconstrained
from tests import brute_force
from tests.samples import METRICS, Shortfall, problem, table

METHODS = [DFL(c0=0.1), ADVB(c0=0.1), VB1(c0=0.1), VB2(c0=0.1), Unconstrained()]
ENVY = 2 * abs(fb.welfare(0) - fb.welfare(1)) - fb.VALUE


def assert_exact(given, actions):
    everything = brute_force.scores(given, actions)
    for method in METHODS:
        expected = brute_force.pick(method.name, everything, given.slack(0.1))
        np.testing.assert_allclose(brute_force.fitted(given, method), expected, atol=1e-7)
    envy = given.minimize(ENVY)
    assert envy.exact
    assert ENVY(given.evaluate(envy.policy)) == pytest.approx(brute_force.least(everything, ENVY))
    costs = np.unique((everything[:, :3] * [-1, 1, 1]).round(8), axis=0)
    front = given.front()[["value", "action_unfairness", "outcome_unfairness"]] * [-1, 1, 1]
    assert all((front.to_numpy() <= cost + 1e-7).all(axis=1).any() for cost in costs)


@pytest.mark.parametrize("metric", [*METRICS, Shortfall()])
@pytest.mark.parametrize(
    ("rows", "covariates", "levels", "budget"),
    [(12, 2, None, 1), (12, 2, None, 0.34), (24, 2, 3, 0.5), (20, 1, None, 0.4), (24, 1, 4, 1)],
)
def test_linear(metric, rows, covariates, levels, budget):
    given = problem(table(rows, rows, covariates, levels), metric=metric, budget=budget)
    assert_exact(given, brute_force.linear_actions(given))


def test_linear_with_collinear_and_constant_covariates():
    frame = table(1, 40, 1)
    padded = problem(frame.assign(y=3 * frame["x0"] - 1, z=7.0), policy="linear[search=exact]")
    for method in METHODS:
        np.testing.assert_allclose(
            *(brute_force.fitted(p, method) for p in (padded, problem(frame))), atol=1e-7
        )


def test_linear_with_no_covariate():
    given = problem(table(1, 40, 1).drop(columns="x0"), policy="linear[search=exact]")
    by_group = np.array([[[a], [b]] for a in (0, 1) for b in (0, 1)])
    assert_exact(given, np.broadcast_to(by_group, (4, 2, 40)))


@pytest.mark.parametrize("metric", [*METRICS, Shortfall()])
@pytest.mark.parametrize(("depth", "levels", "budget"), [(1, None, 1), (2, 3, 1), (2, 4, 0.4)])
def test_tree(metric, depth, levels, budget):
    policy = f"tree[depth={depth},splits=100]"
    given = problem(table(depth, 24, 2, levels), metric=metric, budget=budget, policy=policy)
    assert_exact(given, brute_force.tree_actions(given, depth))


@pytest.mark.parametrize("metric", METRICS[:2])
@pytest.mark.parametrize("seed", range(3))
def test_unaware_is_the_best_blind_rule(metric, seed):
    given = problem(table(seed, 16), metric=metric, budget=0.5)
    rule = given.best_unaware()
    assert rule.intercepts[0] == rule.intercepts[1]
    best = brute_force.scores(given, brute_force.linear_actions(given, unaware=True))[:, 0].max()
    assert given.evaluate(rule).value == pytest.approx(best)


@pytest.mark.parametrize("search", ["exact", "local"])
def test_a_rule_sits_midway_and_reproduces_its_scores(search):
    given = problem(table(3), metric="counterfactual", policy=f"linear[search={search}]")
    split = 0
    for solution in given.front()["solution"][::5]:
        rule = solution.policy
        np.testing.assert_allclose(given.evaluate(rule).array, solution.scores.array, atol=1e-8)
        for level, world in zip(rule.intercepts, given.worlds.covariates, strict=True):
            score = level + world @ rule.weights
            if score.min() < 0 < score.max():
                split += 1
                assert score[score > 0].min() == pytest.approx(-score[score < 0].max())
    assert split > 5


@pytest.mark.parametrize("frame", [table(0, 2001), table(0, 30, 3)])
def test_exact_past_its_limit_is_refused_and_auto_goes_local(frame):
    with pytest.raises(fb.UsageError, match=r"search=exact covers.*Use search=local"):
        problem(frame, policy="linear[search=exact]")
    assert not problem(frame, policy="linear[effort=0.1]").maximize(fb.VALUE).exact
