"""The paper's insurance table, on the real file."""

import numpy as np
import pytest

import fairbench as fb
from tests.samples import TRAIN

pytestmark = pytest.mark.usefixtures("real_data")


def table_rows(metric, **options):
    board = fb.run(
        "insurance[source=real]",
        metric=f"{metric}[loss=absolute]",
        test_size=0,
        repeats=1,
        **options,
    )
    return board[TRAIN].to_numpy()


@pytest.mark.parametrize(
    ("metric", "optimal", "dfl"),
    [
        ("equal-opportunity", [-9.38, 0.33, 1.14], [-10.246, 0.0, 0.126]),
        ("counterfactual", [-9.38, 0.38, 1.10], [-10.194, 0.0, 0.537]),
    ],
)
def test_linear_rows(metric, optimal, dfl):
    free, fair = table_rows(metric, methods="unconstrained,dfl[c0=2]")
    assert free.round(2).tolist() == optimal
    # The best that was known from local search, to meet or beat.
    np.testing.assert_allclose(fair[1:], dfl[1:], atol=0.01)
    assert fair[0] >= dfl[0] - 0.01


@pytest.mark.parametrize(
    ("metric", "rows"),
    [  # The paper's value and unfairness, and the best value known there. Its 0.00 is under 0.004.
        (
            "equal-opportunity",
            [
                (-10.16, 0.03, 0.18, -9.983),
                (-10.22, 0.004, 0.40, -9.791),
                (-10.34, 0.05, 0.06, -10.098),
                (-10.17, 0.004, 0.48, -9.713),
            ],
        ),
        (
            "counterfactual",
            [
                (-10.18, 0.02, 0.12, -10.069),
                (-10.40, 0.004, 0.49, -9.692),
                (-10.23, 0.04, 0.11, -10.058),
            ],
        ),
    ],
)
def test_constrained_logistic_beats_each_row_at_its_own_unfairness(metric, rows):
    methods = [
        f"constrained[max_action_unfairness={a},max_outcome_unfairness={o}]" for _, a, o, _ in rows
    ]
    ours, rows = table_rows(metric, methods=methods, policy="logistic"), np.array(rows)
    assert (ours[:, 1:] <= rows[:, 1:3] + 1e-8).all()
    assert (ours[:, 0] > rows[:, 0]).all()
    assert (ours[:, 0] > rows[:, 3] - 0.001).all()


def test_the_search_finds_rules_in_which_a_covariate_stands_in_for_the_group():
    free, *fair = table_rows("counterfactual", methods="unconstrained,vb1[c0=[0.5,2]]")
    for value, action_unfairness, _ in fair:
        assert (value, action_unfairness) == (pytest.approx(free[0], abs=0.005), 0)


def test_audit_finds_the_doubly_fair_lotteries():
    found = fb.audit("insurance[source=real]")
    assert found[["outcome_fair_share", "doubly_fair_share"]].eq(1).all(axis=None)
    for end in ("low", "high"):
        assert found[f"doubly_fair_{end}"].round(3).tolist() == [0.953, 0.755]
