import itertools

import numpy as np
import pytest
from scipy.optimize import minimize

import fairbench as fb
from fairbench.core import shared
from tests.samples import Shortfall, problem, table

GAP_METRICS = [
    f"{name}[loss={loss}]"
    for name in ("equal-opportunity", "counterfactual", "demographic-parity")
    for loss in ("squared", "absolute")
]


def chances(treat):
    return np.stack([1 - treat, treat], axis=-1)


@pytest.mark.parametrize("metric", GAP_METRICS)
def test_objectives_follow_their_definitions(metric):
    given = fb.make_problem("simulation", nuisance="oracle", metric=metric)
    s, x = given.rows.group, given.rows.covariates
    theta = np.array([x[s == group].mean(axis=0) for group in (0, 1)])

    def at(group, x):
        p = 1 / (1 + np.exp(-(0.7 * group - 0.2 + x @ [1, -2])))
        return np.array(
            [p, 1.5 * group + x @ [0.9, 0.8] + p * (1 - 0.8 * group - x.sum(axis=1) / 2)]
        )

    own = at(s, x)
    gaps = at(1, x) - at(0, x)
    if metric.startswith("counterfactual"):
        gaps = at(1, x - theta[s] + theta[1]) - at(0, x - theta[s] + theta[0])
    if metric.startswith("demographic"):
        gaps = (own[:, s == 1].mean(axis=1) - own[:, s == 0].mean(axis=1))[:, None]
    unfairness = (gaps**2 if "squared" in metric else abs(gaps)).mean(axis=1)
    expected = [
        own[1].mean(),
        *unfairness,
        own[0].mean(),
        own[1, s == 0].mean(),
        own[1, s == 1].mean(),
    ]
    scores = given.evaluate(fb.LinearRule((-0.2, 0.5), (1, -2), stochastic=True))
    np.testing.assert_allclose(scores.array, expected)


@pytest.mark.parametrize("metric", GAP_METRICS[2:])
def test_auto_scale_makes_both_objectives_span_one(metric):
    given = problem(
        table(0, 12).groupby(["s", "a"]).head(2)[:5], metric=metric, outcome_scale="auto"
    )
    every = np.reshape(list(itertools.product([0.0, 1.0], repeat=10)), (-1, 2, 5))
    scores = np.array([given.units.to_search(given.worlds.scores(chances(p))).array for p in every])
    assert [np.ptp(scores[:, 0]), scores[:, 2].max()] == pytest.approx([1, 1])


@pytest.mark.parametrize(("metric", "unit"), list(zip(GAP_METRICS[:2], [100, 10], strict=True)))
def test_a_given_scale_divides_the_outcomes(metric, unit):
    units = problem(table(0), metric=metric, outcome_scale=10).units
    assert (units.value, units.outcome_unfairness) == pytest.approx((10, unit))


def test_auto_scale_does_not_blow_up_rounding_error():
    frame = table(0).eval("r1 = 5 + x0").eval("r2 = r1")
    given = problem(frame, outcome_scale="auto")
    scores = given.units.to_search(given.evaluate(fb.LinearRule((0, 1), (1, 1))))
    assert scores.outcome_unfairness < 1e-12
    assert 0.1 < scores.value <= 1


@pytest.mark.parametrize("metric", GAP_METRICS)
def test_the_bound_is_the_best_stochastic_policys_value(metric):
    given = problem(table(3, 16), metric=metric, budget=0.6)
    caps = given.evaluate(fb.LinearRule((-0.5, 0.0), (0.5, 0.5), stochastic=True)).array[1:3]

    def scores(flat):
        return given.worlds.scores(chances(flat.reshape(2, -1))).array

    limits = {"type": "ineq", "fun": lambda flat: [*caps, 0.6] - scores(flat)[1:4]}
    best = minimize(
        lambda flat: -scores(flat)[0], np.full(32, 0.4), method="SLSQP", bounds=[(0, 1)] * 32,
        constraints=limits, options={"maxiter": 300},
    )  # fmt: skip
    assert -best.fun - 1e-4 <= given.value_bound(*caps) <= -best.fun + 5e-3


@pytest.mark.parametrize("metric", [*GAP_METRICS[:2], Shortfall()])
def test_no_point_of_the_front_exceeds_the_bound(metric):
    given = problem(table(1, 40), metric=metric, budget=0.5)
    front = given.front()
    for point in front[:: len(front) // 6 + 1].itertuples():
        assert (
            point.value
            <= given.value_bound(point.action_unfairness, point.outcome_unfairness) + 1e-7
        )


def test_shared_work_is_done_once_and_charged_to_each_user(monkeypatch):
    clock = [0.0]
    monkeypatch.setattr(shared.time, "perf_counter", lambda: clock[0])

    def work(seconds):
        clock[0] += seconds

    store, charged = {}, []
    for _ in range(2):
        account = shared.Account()
        account.get(
            store, "outer", lambda a=account: (a.get(store, "inner", lambda: work(3)), work(4))
        )
        account.get(store, "inner", lambda: work(3))
        work(1)
        charged.append(account.seconds)
    assert (charged, clock[0]) == ([8, 8], 9)
