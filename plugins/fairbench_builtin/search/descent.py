"""Local search over logistic rules: SLSQP from softened versions of the best linear rules."""

import functools
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import minimize

from fairbench import (
    ACTION_UNFAIRNESS,
    OUTCOME_UNFAIRNESS,
    TREATED_SHARE,
    VALUE,
    Floats,
    Objective,
    Policy,
    Problem,
    Region,
    Scores,
)
from fairbench_builtin.search.archive import Archive, View
from fairbench_builtin.search.frame import frame_of
from fairbench_builtin.search.local import LocalSearch
from fairbench_builtin.search.pool import Pool, Query
from fairbench_builtin.search.smooth import Smooth
from fairbench_builtin.search.spread import thinned
from fairbench_builtin.search.walk import Walk, unit

#: Lengths of θ to start from, and the longest that still has a useful gradient.
_SHARPNESS, _SOFT = (1.0, 4.0, 16.0, 64.0), 100.0
#: The length that marks a deterministic rule, which is a limit of the class.
_HARD = 1e100
#: SLSQP's first steps assume unit curvature, and our objectives have less.
_SCALE = 30.0
#: Constraints are tightened by this much, as SLSQP may end just outside them.
_MARGIN = 1e-7


class Descent:
    """The neighbourhood of logistic rules. A tag is θ."""

    def __init__(self, problem: Problem, effort: float) -> None:
        self.problem, self.effort = problem, effort
        self.frame = frame_of(problem)
        self.table = self.frame.table
        self.smooth = problem.shared("smooth", lambda: Smooth(problem, self.frame))
        self.walk = Walk(self.frame, 1.0, problem.seed, problem.unaware)

    def explore(self, view: View) -> Pool:
        linear = LocalSearch(self.problem, self.walk, ("walk", 1.0)).explored(view)
        keys = Archive(self.table, view, self.frame.width, 4).keys(linear.sums)
        directions = unit(linear.tags[thinned(keys, 6)])
        constants = np.outer(np.linspace(-4, 4, 17), np.eye(self.frame.width)[0])
        soft = self._scored([*constants, *(s * each for s in _SHARPNESS for each in directions)])
        pool = Pool.join([_hardened(linear), soft])
        if view is not View.TRADE_OFF:
            return pool
        # Stochastic rules reach far fairer points than softened linear ones, so trace that edge.
        for weight in (0.02, 0.2, 0.5, 0.8, 0.98):
            for lure in (0.0, 0.1, 0.3, 1.0, 3.0):
                unfairness = weight * ACTION_UNFAIRNESS + (1 - weight) * OUTCOME_UNFAIRNESS
                query = Query(unfairness - lure * VALUE, Region())
                pool = Pool.join([pool, self._descents(query, pool, 1)])
        return pool

    def polish(self, query: Query, known: Pool, scores: Scores) -> Pool:
        parts = query.split()
        # A method's last word gets the most starts, divided among the parts of its region.
        starts = max(2, 8 // len(parts)) if query.objective == -VALUE else 2
        starts = max(1, round(starts * self.effort))
        found = [self._descents(part, known, starts) for part in parts]
        hard = known[_is_hard(known.tags)]
        linear = self.walk.polish(query, hard, self.table.scores(hard.sums))
        pool = Pool.join([known, _hardened(linear), *found])
        return pool[[query.best(self.table.scores(pool.sums))]]

    def _scored(self, thetas: Sequence[Floats]) -> Pool:
        pool = Pool(np.array([self.smooth.sums(theta) for theta in thetas]), np.array(thetas))
        return pool[self.table.affordable(pool.sums)]

    def _descents(self, query: Query, known: Pool, count: int) -> Pool:
        """Descend from the best known rules that have a gradient and are unlike each other."""
        ranked = known.tags[query.ranking(self.table.scores(known.sums))]
        lengths = np.linalg.norm(ranked, axis=1)
        starts = ranked[lengths < _SOFT] if (lengths < _SOFT).any() else 0 * ranked[:1]
        ends: list[Floats] = []
        while len(starts) and len(ends) < count:
            ends.append(self._descend(query, starts[0]))
            apart = np.linalg.norm(starts - starts[0], axis=1)
            starts = starts[apart > 0.5 * np.linalg.norm(starts[0])]
        return self._scored(ends)

    def _descend(self, query: Query, theta: Floats) -> Floats:
        """Minimise t subject to every piece of the objective being at most t."""
        limits = list(query.region.parts[0])
        if self.problem.budget < 1:
            limits.append(TREATED_SHARE - self.problem.budget)
        objective, limit = _Pieces([query.objective]), _Pieces(limits)
        free = np.ones(len(theta))
        free[1] = not self.problem.unaware

        @functools.lru_cache(1)
        def slack(key: bytes, blur: float) -> tuple[Floats, Floats]:
            point = np.frombuffer(key)
            scores, gradients = self.smooth.scores(point[:-1] * free, blur)
            (pieces, rates), (excess, slopes) = objective(scores), limit(scores)
            values = np.concatenate([point[-1] - pieces, -excess - _MARGIN])
            jacobian = -np.concatenate([rates, slopes]) @ gradients * free
            last = np.arange(len(values)) < len(pieces)
            return values * _SCALE, np.column_stack([jacobian, last]) * _SCALE

        gap = self.smooth.gap
        kinked = gap is not None and gap.loss == "absolute" and not gap.pooled
        downhill = _SCALE * np.eye(len(theta) + 1)[-1]
        for blur in (1e-3, 1e-5) if kinked else (0.0,):
            start = np.append(theta, objective(self.smooth.scores(theta, blur)[0])[0].max())
            constraint = {
                "type": "ineq",
                "fun": lambda point, blur: slack(point.tobytes(), blur)[0],
                "jac": lambda point, blur: slack(point.tobytes(), blur)[1],
                "args": (blur,),
            }
            end = minimize(
                lambda point: (_SCALE * point[-1], downhill), start, jac=True, method="SLSQP",
                constraints=constraint, options={"maxiter": 60, "ftol": 1e-6},
            ).x  # fmt: skip
            theta = end[:-1] * free if np.isfinite(end).all() else theta
        return theta

    def rule(self, tag: Floats) -> Policy:
        return self.walk.rule(unit(tag)) if _is_hard(tag) else self.frame.logistic(tag)


class _Pieces:
    """The smooth pieces of some objectives, with their derivatives in the scores."""

    def __init__(self, objectives: Sequence[Objective]) -> None:
        matrices = [each.matrix(2) for each in objectives if each.forms]
        self.forms = np.concatenate([np.empty((0, 7)), *matrices])
        self.custom = [each for each in objectives if not each.forms]

    def __call__(self, scores: Floats) -> tuple[Floats, Floats]:
        values, rates = self.forms[:, 0] + self.forms[:, 1:] @ scores, self.forms[:, 1:]
        for each in self.custom:
            near = each(Scores(scores + 1e-7 * np.eye(7, 6, -1)))
            values, rates = (
                np.append(values, near[0]),
                np.vstack([rates, (near[1:] - near[0]) / 1e-7]),
            )
        return values, rates


def _hardened(linear: Pool) -> Pool:
    return Pool(linear.sums, _HARD * unit(linear.tags))


def _is_hard(thetas: Floats) -> NDArray[np.bool_]:
    hard: NDArray[np.bool_] = np.linalg.norm(thetas, axis=-1) > _HARD / 2
    return hard
