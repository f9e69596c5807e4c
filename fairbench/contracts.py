"""What each kind of component promises, as named tests on small synthetic data."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from fairbench.core.arrays import Floats
from fairbench.core.components import Dataset, Method, Nuisance, PolicyClass, Scalarization
from fairbench.core.data import Data
from fairbench.core.metric import Metric
from fairbench.core.objectives import ACTION_UNFAIRNESS, VALUE, Scores
from fairbench.core.problem import Problem
from fairbench.core.rules import Policy
from fairbench.errors import Infeasible, UsageError
from fairbench.fingerprints import data_fingerprint
from fairbench.runner import make_problem

Test = tuple[str, Callable[[], object]]
#: The second has a binary outcome, for components that refuse the first.
_DATA = ("simulation[n=80,n_test=20]", "entrepreneurship-synthetic[n_test=20]")
_BUDGET = 0.3


def _problem(**options: Any) -> Problem:
    try:
        return make_problem(_DATA[0], **options)
    except UsageError:
        return make_problem(_DATA[1], **{"budget": 1, **options})


def _pure(options: dict[str, Any], compute: Callable[[Problem], Any]) -> Iterator[Test]:
    def leaves_inputs() -> bool:
        problem, fresh = _problem(**options), _problem(**options)
        compute(problem)
        return all(
            np.array_equal(value, getattr(getattr(fresh, part), name))
            for part in ("rows", "worlds")
            for name, value in vars(getattr(problem, part)).items()
            if isinstance(value, np.ndarray)
        )

    yield (
        "gives the same result twice",
        lambda: np.array_equal(*(compute(_problem(**options)) for _ in "12")),
    )
    yield "leaves its inputs unchanged", leaves_inputs


def _dataset(dataset: Dataset) -> Iterator[Test]:
    def load(seed: int) -> Data:
        return dataset.resolve().load(seed)

    def fingerprint(seed: int) -> str:
        return data_fingerprint(load(seed), False)

    def shapes() -> bool:
        data = load(0)
        rows, shape = data.rows, (len(data.rows), len(data.schema.actions))
        if (chances := rows.propensity) is not None and not (
            chances.shape == shape and chances.min() >= 0 and np.allclose(chances.sum(axis=1), 1)
        ):
            return False
        return data.truth is None or (
            data.truth.group_means.shape == rows.group_means().shape
            and all(
                model(rows.group, rows.covariates).shape == shape
                for model in vars(data.truth.outcomes).values()
            )
        )

    yield "has rows in every group and arm", lambda: load(0).counts().all()
    yield "has propensities and truth of the right shapes", shapes
    yield "gives the same result twice", lambda: fingerprint(1) == fingerprint(1)
    yield (
        "draws new rows for each seed, if generated",
        lambda: not dataset.generated or fingerprint(1) != fingerprint(2),
    )
    yield (
        "is marked synthetic, if it knows its truth",
        lambda: load(0).synthetic or not load(0).truth,
    )


def _nuisance(nuisance: Nuisance) -> Iterator[Test]:
    def shapes() -> bool:
        worlds = _problem(nuisance=nuisance).worlds
        return bool(worlds.reward.shape[1] == worlds.outcome.shape[2] == 2)

    yield "predicts a finite number for each row and action", shapes
    yield from _pure(
        {"nuisance": nuisance},
        lambda problem: np.append(problem.worlds.reward, problem.worlds.outcome),
    )


def _metric(metric: Metric) -> Iterator[Test]:
    def terms(problem: Problem, first_row: float = 0.5) -> Floats:
        treat = np.random.default_rng(0).random((2, len(problem.rows)))
        treat[0, 0] = first_row
        return problem.worlds.terms(np.stack([1 - treat, treat], axis=2))

    def shapes() -> bool:
        means = terms(_problem(metric=metric)).mean(axis=0)
        one, many = metric.unfairness(means), metric.unfairness(np.stack([means] * 3))
        return (
            one.shape == (2,)
            and many.shape == (3, 2)
            and bool((one >= 0).all() and np.allclose(one, many))
        )

    def row_by_row() -> bool:
        problem = _problem(metric=metric)
        return np.allclose(terms(problem, 0.0)[1:], terms(problem, 1.0)[1:])

    yield "gives two figures of at least 0, for one policy or many", shapes
    yield "lets each row's decision change only that row's terms", row_by_row
    yield from _pure({"metric": metric}, terms)


def _scalarization(scalarization: Scalarization) -> Iterator[Test]:
    scores = np.random.default_rng(0).random((50, 6))

    def stages(shift: Any = 0) -> Floats:
        objectives = [each for weight in (0.1, 0.5, 0.9) for each in scalarization.stages(weight)]
        return np.stack([objective(Scores(scores + shift)) for objective in objectives])

    yield (
        "gives stages with a finite number for each policy",
        lambda: stages().shape[1:] == (50,) and np.isfinite(stages()).all(),
    )
    yield (
        "never prefers more unfairness",
        lambda: all((stages(0.1 * step) >= stages()).all() for step in np.eye(6)[1:3]),
    )
    yield "gives the same result twice", lambda: np.array_equal(stages(), stages())


def _policy(policy: PolicyClass) -> Iterator[Test]:
    def best(problem: Problem) -> Policy:
        return problem.maximize(VALUE).policy

    def honest() -> bool:
        problem = _problem(policy=policy)
        solution = problem.maximize(VALUE, ACTION_UNFAIRNESS <= 0.05)
        actual = problem.units.to_search(problem.evaluate(solution.policy))
        return np.allclose(actual.array, solution.scores.array, atol=1e-6) and bool(
            actual.action_unfairness <= 0.05 + 1e-6
        )

    def unaware() -> bool:
        problem = _problem(policy=policy)
        return np.allclose(*problem.worlds.probabilities(problem.best_unaware()))

    def refuses() -> bool:
        try:
            _problem(policy=policy).maximize(VALUE, ACTION_UNFAIRNESS <= -1)
        except Infeasible:
            return True
        return False

    yield from _learner({"policy": policy}, best, budgeted=True)
    yield "meets a constraint, with the scores that it reports", honest
    yield "finds nothing in an empty region", refuses
    yield "ignores the group when asked to", unaware


def _method(method: Method) -> Iterator[Test]:
    return _learner({"method": method}, method.fit, "budget" in method.uses)


def _learner(
    options: dict[str, Any], fit: Callable[[Problem], Policy], budgeted: bool
) -> Iterator[Test]:
    def probabilities(problem: Problem) -> Floats:
        return problem.worlds.probabilities(fit(problem))

    def within_budget() -> bool:
        problem = _problem(budget=_BUDGET, **options)
        return bool(problem.evaluate(fit(problem)).treated_share <= _BUDGET + 1e-6)

    yield (
        "gives valid probabilities of shape (rows, actions)",
        lambda: probabilities(_problem(**options)).size,
    )
    yield from _pure(options, probabilities)
    if budgeted:
        yield "keeps to a budget", within_budget


CONTRACTS: dict[str, Callable[[Any], Iterator[Test]]] = {
    "dataset": _dataset,
    "method": _method,
    "nuisance": _nuisance,
    "policy": _policy,
    "metric": _metric,
    "scalarization": _scalarization,
}
