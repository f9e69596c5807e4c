"""The closed forms behind the regret experiment, against sampling."""

import pytest

import fairbench as fb
from leaderboards.regret import best_on_true_front, true_value


def test_the_closed_form_value_and_the_true_front():
    known = fb.make_problem("simulation[n=25000]", nuisance="oracle")
    base = known.evaluate(fb.ConstantRule((1.0, 0.0))).value - true_value(
        fb.LinearRule((-1, -1), (0, 0))
    )
    for rule in (fb.LinearRule((1, 0.2), (-1, 0.4)), fb.LinearRule((1, -1), (0, 0))):
        assert known.evaluate(rule).value - base == pytest.approx(true_value(rule), abs=0.015)
    front = known.front().sort_values(["action_unfairness", "outcome_unfairness"])
    fairest = front[front["outcome_unfairness"] <= front["outcome_unfairness"].cummin()]
    best = max(true_value(solution.policy) for solution in fairest["solution"])
    assert best == pytest.approx(best_on_true_front(), abs=0.003)
