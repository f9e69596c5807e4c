"""One cell: fit, judge, and turn whatever happens into a result."""

import json
import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fairbench.core.problem import Problem
from fairbench.core.shared import Account, Store
from fairbench.core.units import units_of
from fairbench.core.worlds import place
from fairbench.errors import Infeasible, describe
from fairbench.judge.verdict import Judge
from fairbench.leaderboard.columns import MEASURES
from fairbench.leaderboard.provenance import without_paths
from fairbench.plan import Setup
from fairbench.policy_format import as_rule, to_json
from fairbench.settings import Settings
from fairbench.specs import spec_of
from fairbench.split import Sample

Result = dict[str, Any]
_FRONT_POINTS = 400


def failure(error: str, status: str = "failed") -> Result:
    """The result of a cell that gave no policy."""
    return {"status": status, "error": without_paths(error)}


@dataclass
class _Slot:
    """A store that is emptied when its key changes, so that memory stays bounded."""

    key: object = None
    store: Store | None = None

    def at(self, *key: object) -> Store:
        if self.store is None or key != self.key:
            self.key, self.store = key, {}
        return self.store


class CellRunner:
    """Runs cells one after another, keeping the work that neighbours in the grid share."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self._samples, self._problems = _Slot(), _Slot()
        self._warm: set[type] = set()

    def warm_up(self, setup: Setup) -> None:
        """Import and compile what the cell needs."""
        for component in filter(None, setup.components().values()):
            if type(component) not in self._warm:
                component.warm_up()
                self._warm.add(type(component))

    def run(self, setup: Setup, repeat: int) -> Result:
        """The cell's result. Only Ctrl-C escapes."""
        try:
            self.warm_up(setup)
            return self._run(setup, repeat)
        except Infeasible as error:
            return failure(describe(error), "skipped")
        except (Exception, SystemExit) as error:
            return failure(describe(error))

    def _sample(self, setup: Setup, repeat: int) -> tuple[Sample, Store]:
        source, settings = setup.source, self.settings
        store = self._samples.at(spec_of(source.dataset), source.fingerprint, repeat)
        sample = Account().get(
            store, "sample", lambda: source.sample(settings.seed, repeat, settings.test_size)
        )
        return sample, store

    def problem(self, setup: Setup, repeat: int) -> Problem:
        """The cell's problem. Its clock starts now."""
        sample, by_sample = self._sample(setup, repeat)
        train, account = sample.train, Account()
        nuisance, metric = spec_of(setup.nuisance), spec_of(setup.metric)
        store = self._problems.at(sample, nuisance, metric)
        outcomes = account.get(
            by_sample, ("nuisance", nuisance), lambda: setup.nuisance.fit(train, sample.seed)
        )
        worlds = account.get(
            store,
            "worlds",
            lambda: place(setup.metric, train.rows, outcomes, train.rows.group_means()),
        )
        scale = self.settings.scale(train.outcome_scale)
        units = account.get(store, "units", lambda: units_of(worlds, scale))
        searches: Store = account.get(store, setup.budget, dict)
        return Problem(
            train.rows, train.schema, worlds, units, setup.budget, sample.seed,
            _policy_class=setup.policy, _scalarization=setup.scalarization,
            _store=searches, _account=account,
        )  # fmt: skip

    def _run(self, setup: Setup, repeat: int) -> Result:
        problem = self.problem(setup, repeat)
        policy = setup.method.fit(problem)
        seconds, answers = problem._account.seconds, problem._answers
        train = problem.evaluate(policy)
        if train.treated_share > setup.budget + 1e-6:
            raise ValueError(
                f"the policy treats {train.treated_share:.1%} of the training rows, "
                f"over the budget of {setup.budget:.1%}"
            )
        sample, store = self._sample(setup, repeat)
        judge = Account().get(store, "judge", lambda: Judge(sample, self.settings.estimator))
        result = judge.verdict(policy, setup.metric)
        result |= {
            f"train_{name}": float(getattr(train, name)) for name in (*MEASURES, "treated_share")
        }
        if self.settings.bound:
            caps = float(train.action_unfairness), float(train.outcome_unfairness)
            result["train_value_bound"] = problem.value_bound(*caps)
        for name, figure in result.items():
            if isinstance(figure, float) and not math.isfinite(figure):
                raise ValueError(f"{name} came out as {figure}")
        if answers and repeat == 0 and setup.policy:
            fresh = replace(problem, _answers=[])
            result["front"] = problem.shared(
                ("front", spec_of(setup.policy)), lambda: _front(fresh)
            )
        return result | {
            "status": "ok",
            "fit_seconds": seconds,
            "exact": all(answer.exact for answer in answers) if answers else None,
            "train_rows": len(problem.rows),
            "policy_json": to_json(rule, problem.schema) if (rule := as_rule(policy)) else None,
        }


def _front(problem: Problem) -> str:
    """Evenly spaced points of the front, with its three ends, as JSON."""
    points = problem.front()[list(MEASURES)].to_numpy()
    if len(points) > _FRONT_POINTS:
        spaced = np.linspace(0, len(points) - 1, _FRONT_POINTS).astype(int)
        points = points[np.union1d(spaced, points.argmin(axis=0))]
    rounded = [[float(f"{number:.6g}") for number in point] for point in points]
    return json.dumps(rounded, separators=(",", ":"))
