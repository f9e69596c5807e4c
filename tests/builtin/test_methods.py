"""Properties that every method and class must have."""

import numpy as np
import pandas as pd
import pytest

import fairbench as fb
from fairbench_builtin import AugmentedTchebycheff, Tchebycheff, WeightedSum
from tests import brute_force
from tests.samples import MEASURES, METRICS, TRAIN, Shortfall, figures, in_sample, problem, table

CLASSES = ["linear", "linear[search=local,effort=0.2]", "tree", "tree[depth=3,splits=4,effort=0.2]"]


@pytest.mark.parametrize("metric", METRICS)
@pytest.mark.parametrize("policy", CLASSES[:3])
def test_swapping_the_groups_changes_no_objective(metric, policy):
    frame = table(4, 50)
    boards = [
        in_sample(each, metric=metric, policy=policy, budget=0.6)
        for each in (frame, frame.assign(s=1 - frame["s"]))
    ]
    np.testing.assert_allclose(boards[0][TRAIN + MEASURES], boards[1][TRAIN + MEASURES], atol=1e-6)


@pytest.mark.parametrize("policy", [*CLASSES, "logistic[effort=0.5]"])
def test_dfl_with_the_linear_scalarization_is_advb(policy):
    board = in_sample(table(1), method="dfl[k=3],advb[k=3]", scalarization="linear", policy=policy)
    assert board["policy_json"].nunique() == 1


@pytest.mark.parametrize("policy", [*CLASSES, "logistic[effort=0.5]"])
def test_a_cell_does_not_depend_on_the_rest_of_the_grid(policy):
    common = {"repeats": 1, "cache": False}
    alone = fb.run("simulation[n=60]", method="dfl[c0=0.2,k=3]", policy=policy, **common)
    crowd = fb.run(
        "toy,simulation[n=60]",
        method="vb2[k=2],unaware,dfl[c0=[1,0.2],k=3]",
        policy=["tree[depth=1]", policy],
        **common,
    )
    cell = crowd.merge(alone[["dataset_spec", "method_spec", "policy_spec"]])
    columns = [name for name in figures(alone) if not name.startswith("param_")]
    pd.testing.assert_frame_equal(cell[columns], alone[columns], check_exact=True)


@pytest.mark.parametrize("policy", [*CLASSES, "logistic[effort=0.5]"])
def test_euros_and_cents_give_the_same_policy(policy):
    frame = table(2)
    cents = frame.assign(r1=100 * frame["r1"], r2=100 * frame["r2"])
    euros, cents = (in_sample(f, method="dfl[k=3],vb2[k=3]", policy=policy) for f in (frame, cents))
    np.testing.assert_allclose(cents[TRAIN] / [100, 1, 100**2], euros[TRAIN], atol=1e-5)
    np.testing.assert_allclose(cents["treated_share"], euros["treated_share"], atol=1e-5)


class Distance(fb.Scalarization):
    name = "distance"

    def stages(self, weight):
        def length(scores):
            return np.hypot(
                weight * scores.action_unfairness, (1 - weight) * scores.outcome_unfairness
            )

        return [fb.Objective.custom(length)]


@pytest.mark.parametrize("policy", [*CLASSES, "logistic[effort=0.5]"])
def test_a_third_party_metric_and_scalarization_work_with_every_class(policy):
    board = in_sample(
        table(2, 30), method="dfl[k=2,c0=0.05],unconstrained", metric=Shortfall(),
        scalarization=Distance(), policy=policy, budget=0.5,
    )  # fmt: skip
    fair, free = (board.loc[row, TRAIN[1:]].sum() for row in (0, 1))
    assert fair < free
    assert board["train_treated_share"].max() <= 0.5 + 1e-6


@pytest.mark.parametrize("policy", ["logistic", "tree[depth=3,splits=5]"])
def test_a_larger_class_does_at_least_as_well(policy):
    smaller = "linear" if policy == "logistic" else "tree[splits=5]"
    objective = fb.OUTCOME_UNFAIRNESS + fb.ACTION_UNFAIRNESS - 3 * fb.VALUE
    large, small = (problem(table(9, 80), policy=each) for each in (policy, smaller))
    solution = large.minimize(objective)
    np.testing.assert_allclose(
        large.evaluate(solution.policy).array, solution.scores.array, atol=1e-7
    )
    assert objective(solution.scores) <= objective(small.minimize(objective).scores) + 1e-7


def test_constrained_meets_its_caps_in_the_outcomes_own_units():
    frame = table(7, 14).eval("r2 = 50 * r2")
    given = problem(frame)
    everything = brute_force.scores(given, brute_force.linear_actions(given))
    cap = float(np.median(everything[:, 2]))
    method = f"constrained[max_action_unfairness=0.1,max_outcome_unfairness={cap}]"
    board = in_sample(frame, method=method, outcome_scale="auto")
    allowed = everything[(everything[:, 1] <= 0.1) & (everything[:, 2] <= cap)]
    assert board["train_value"][0] == pytest.approx(allowed[:, 0].max())


def test_constrained_says_when_no_policy_meets_the_caps():
    board = fb.run("toy", method="constrained[max_outcome_unfairness=0.1]", repeats=1)
    assert board["status"][0] == "skipped"
    assert (
        "No policy in the class meets the caps. Raise max_outcome_unfairness to 0.25"
        in board["error"][0]
    )


@pytest.mark.parametrize(
    ("scalarization", "found"),
    [
        (Tchebycheff(), {0, 1, 2}),
        (AugmentedTchebycheff(rho=0.001), {0, 1, 2}),
        (WeightedSum(), {0, 2}),
    ],
)
def test_the_toy_examples_printed_points(scalarization, found):
    points = fb.Scores(np.array([[0, 0, 0.7, 0], [0, 0.4, 0.66, 0], [0, 1, 0.5, 0]]))
    stages = (scalarization.stages(weight)[0] for weight in np.linspace(0.01, 0.99, 99))
    assert {stage(points).argmin() for stage in stages} == found


def test_tchebycheff_beats_the_weighted_sum_on_the_nonconvex_front():
    board = fb.run("nonconvex[n=2000]", method="dfl,advb", nuisance="oracle", repeats=1)
    dfl, advb = board["value"]
    assert dfl > advb + 0.03


def test_a_sampled_search_on_many_rows_finds_the_plug_in_rule():
    given = problem(table(0, 40_000, 3), policy="linear[effort=0.2]")
    assert given.maximize(fb.VALUE).scores.value == pytest.approx(
        given.worlds.reward.max(axis=1).mean()
    )
    capped = problem(table(0, 40_000, 3), policy="linear[effort=0.2]", budget=0.1)
    gains = np.sort(np.diff(capped.worlds.reward).clip(0).ravel())[-4000:]
    best = capped.worlds.reward[:, 0].mean() + gains.sum() / 40_000
    assert capped.evaluate(capped.maximize(fb.VALUE).policy).value == pytest.approx(best, abs=2e-3)
