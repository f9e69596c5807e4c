"""Each compiled kernel against a plain NumPy twin."""

import numpy as np
import pytest

from fairbench_builtin.metrics.equal_opportunity import EqualOpportunity
from fairbench_builtin.search.dominance import Sieve, undominated
from fairbench_builtin.search.frame import frame_of
from fairbench_builtin.search.lines import scan_lines
from fairbench_builtin.search.pool import Pool
from fairbench_builtin.search.smooth import Smooth
from fairbench_builtin.search.sweep import Sweep
from tests import brute_force
from tests.samples import METRICS, Shortfall, problem, table


class Stretched(EqualOpportunity):
    """Worlds that differ by more than a shift."""

    def worlds(self, group, covariates, group_means):
        return covariates * 1.5 ** (np.arange(2)[:, None] - group)[..., None]


@pytest.mark.parametrize("levels", [3, 1000])
def test_front_and_sieve(levels):
    random = np.random.default_rng(levels)
    keys, others = random.integers(levels, size=(2, 3, 400)) * 1.0
    points = np.unique(keys.T, axis=0)
    front = [p for p in points if ((points <= p).all(axis=1)).sum() == 1]
    np.testing.assert_array_equal(keys.T[undominated(keys, keys[2])], front)
    beaten = (keys.T[:, None] <= others.T).all(axis=2).any(axis=0)
    stopped = ~Sieve.of(keys, 32, strict=False).passes(others)
    assert stopped.sum() > 300
    assert beaten[stopped].all()


@pytest.mark.parametrize("metric", [*METRICS, Shortfall(), Stretched()])
def test_line_search(metric):
    frame = frame_of(problem(table(0, 700, 4), metric=metric, budget=0.6))
    thetas, directions = np.random.default_rng(0).normal(size=(2, 20, frame.width))
    starts = Pool(frame.sums(thetas), thetas)
    found = scan_lines(frame, starts, directions, 8)
    np.testing.assert_array_equal(found.sums, frame.sums(found.tags))
    along = (thetas + np.arange(-8, 9)[:, None, None] / 8 * directions).reshape(-1, frame.width)
    expected = {tuple(row) for row in frame.sums(along) if row[2] <= 0.6 * 700}
    assert expected - set(map(tuple, starts.sums)) == set(map(tuple, found.sums))


@pytest.mark.parametrize("levels", [None, 3])
def test_sweep_lists_every_linear_rule(levels):
    given = problem(table(5, 12, 2, levels))
    sweep = Sweep(frame_of(given), False)
    listed = sweep.table.scores(Pool.join(list(sweep.stream(None))).sums).array
    expected = brute_force.scores(given, brute_force.linear_actions(given))
    mixture = np.random.default_rng(0).random(6)
    for first, second in [
        (listed @ mixture, expected @ mixture),
        (expected @ mixture, listed @ mixture),
    ]:
        assert np.abs(np.unique(first)[:, None] - np.unique(second)).min(axis=1).max() < 1e-8


@pytest.mark.parametrize("metric", [*METRICS, Shortfall(), Stretched()])
@pytest.mark.parametrize("levels", [None, 3])
def test_logistic_scores_and_gradients(metric, levels):
    given = problem(table(2, 80, 3, levels), metric=metric, outcome_scale="auto")
    frame = frame_of(given)
    theta = np.random.default_rng(0).normal(size=frame.width)

    def exact(theta):
        return given.units.to_search(given.evaluate(frame.logistic(theta))).array

    scores, gradients = Smooth(given, frame).scores(theta, 0.0)
    np.testing.assert_allclose(scores, exact(theta), atol=1e-8)
    slopes = [(exact(theta + h) - exact(theta - h)) / 2e-6 for h in 1e-6 * np.eye(frame.width)]
    np.testing.assert_allclose(gradients.T, slopes, atol=1e-5)
