from types import SimpleNamespace

import numpy as np
import pytest
from scipy.optimize import linprog

import fairbench as fb
from fairbench.auditing import existence
from tests.samples import ROLES, table


@pytest.mark.parametrize("arms", [2, 3, 4])
def test_existence_agrees_with_linear_programming(arms):
    outcome = np.random.default_rng(arms).integers(6, size=(2, 40, arms)) * 1.0
    one, none = np.ones(arms), np.zeros(arms)
    fair = doubly = 0
    for first, second in zip(*outcome, strict=True):
        rows = [[*-first, *second], [*one, *none], [*none, *one]]
        fair += linprog(np.zeros(2 * arms), A_eq=rows, b_eq=[0, 1, 1]).success
        doubly += linprog(none, A_eq=[second - first, one], b_eq=[0, 1]).success
    found = existence(SimpleNamespace(outcome=outcome))
    assert [found["outcome_fair_share"], found["doubly_fair_share"]] == pytest.approx(
        [fair / 40, doubly / 40]
    )


def test_the_logged_decisions_are_judged():
    frame = table(0, 400)
    frame["a"] = frame.groupby("s").cumcount() % 5 < 1 + 3 * frame["s"]  # 20% and 80%
    (found,) = fb.audit(frame, **ROLES, metric="equal-opportunity[loss=absolute]").itertuples()
    assert (found.value, found.treated_share) == (
        pytest.approx(frame["r1"].mean()),
        frame["a"].mean(),
    )
    assert found.action_unfairness == pytest.approx(0.6, abs=0.04)
    assert found.action_unfairness_se == pytest.approx((2 * 0.2 * 0.8 / 200) ** 0.5, rel=0.35)


def test_the_command_prints_the_stand_ins_lotteries(cli):
    printed = cli(
        "audit --dataset insurance-synthetic --nuisance oracle --metric equal-opportunity"
    ).stdout
    assert "(synthetic)" in printed
    assert (
        "doubly fair policy exists on 100.0% of rows; it treats with probability 0.953" in printed
    )
