import numpy as np
import pytest

import fairbench as fb
from fairbench import ACTION_UNFAIRNESS, OUTCOME_UNFAIRNESS, VALUE, Objective, welfare

ARRAY = np.random.default_rng(0).normal(size=(200, 7))
V, A, U, T, W0, W1, W2 = ARRAY.T
LARGER = Objective.maximum(ACTION_UNFAIRNESS, 2 * OUTCOME_UNFAIRNESS)
ROOT = Objective.custom(lambda scores: np.cbrt(scores.action_unfairness), monotone=True)


@pytest.mark.parametrize(
    ("objective", "expected", "on_front"),
    [
        (1 - VALUE, 1 - V, True),
        (VALUE / 2 + 1, V / 2 + 1, False),
        (np.float64(2) * LARGER - VALUE, 2 * np.maximum(A, 2 * U) - V, True),
        (-LARGER, -np.maximum(A, 2 * U), False),
        (abs(welfare(0) - welfare(2)) + fb.TREATED_SHARE, abs(W0 - W2) + T, False),
        (
            Objective.maximum(ROOT, LARGER) + ROOT,
            np.maximum(np.cbrt(A), np.maximum(A, 2 * U)) + np.cbrt(A),
            True,
        ),
        (-ROOT, -np.cbrt(A), False),
    ],
)
def test_arithmetic(objective, expected, on_front):
    np.testing.assert_allclose(objective(fb.Scores(ARRAY)), expected)
    assert objective.favours_front == on_front


def test_regions():
    region = ((VALUE >= 0) | (LARGER <= 0.3)) & (welfare(1) <= welfare(0))
    expected = ((V >= 0) | (np.maximum(A, 2 * U) <= 0.3)) & (W1 <= W0)
    assert np.array_equal(region.excess(fb.Scores(ARRAY)) == 0, expected)
    with pytest.raises(TypeError, match="Combine regions"):
        _ = 0 <= VALUE <= 1
