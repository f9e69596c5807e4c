"""What a method is given: the training rows, and a search to put questions to."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TypeVar

import numpy as np
import pandas as pd

from fairbench.core.arrays import Floats, Ints
from fairbench.core.bound import value_bound
from fairbench.core.components import PolicyClass, Scalarization
from fairbench.core.data import Rows
from fairbench.core.metric import Metric
from fairbench.core.objectives import VALUE, Objective, Region, Scores
from fairbench.core.rules import Policy
from fairbench.core.schema import Schema
from fairbench.core.search import Search, Solution
from fairbench.core.shared import Account, Store
from fairbench.core.units import Units
from fairbench.core.worlds import Worlds
from fairbench.errors import Infeasible, UsageError

T = TypeVar("T")
_EVERYWHERE = Region()


@dataclass(frozen=True, eq=False)
class Problem:
    """One learning problem. The host builds it; `fairbench.make_problem` does so from Python.

    Objectives, regions and solutions are in search units (see `units`). `evaluate`, `front` and
    `value_bound` are in the outcomes' own units. If `unaware`, a search may not use the group.
    """

    rows: Rows
    schema: Schema
    worlds: Worlds
    units: Units
    budget: float
    seed: int
    unaware: bool = False
    _policy_class: PolicyClass | None = None
    _scalarization: Scalarization | None = None
    _store: Store = field(default_factory=dict)
    _account: Account = field(default_factory=Account)
    _answers: list[Solution] = field(default_factory=list)

    @property
    def scalarization(self) -> Scalarization:
        """The cell's scalarization."""
        if self._scalarization is None:
            raise UsageError("To use the scalarization, add 'scalarization' to the method's uses.")
        return self._scalarization

    @cached_property
    def _search(self) -> Search:
        if self._policy_class is None:
            raise UsageError("To use the search, add 'policy' to the method's uses.")
        return self._policy_class.searcher(self)

    def slack(self, c0: float) -> float:
        """c0 · √(ln n / n) for n training rows."""
        return c0 * math.sqrt(math.log(len(self.rows)) / len(self.rows))

    def minimize(self, objective: Objective, subject_to: Region = _EVERYWHERE) -> Solution:
        """The best policy of the class within the region and the budget, else `Infeasible`."""
        solution = self._search.minimize(objective, subject_to)
        if solution is None:
            raise Infeasible("The search found no policy that meets the constraints.")
        self._answers.append(solution)
        return solution

    def maximize(self, objective: Objective, subject_to: Region = _EVERYWHERE) -> Solution:
        """As `minimize`, for the opposite direction."""
        return self.minimize(-objective, subject_to)

    def near_minimum(
        self, objective: Objective, slack: float, within: Region = _EVERYWHERE
    ) -> Region:
        """The part of a region whose objective is within `slack` of the least that it holds."""
        least = float(objective(self.minimize(objective, within).scores))
        return within & (objective <= least + slack)

    def best_unaware(self) -> Policy:
        """The policy of highest value among those of the class that ignore the group."""
        own = np.broadcast_to(self.rows.covariates, self.worlds.covariates.shape)
        worlds = replace(self.worlds, metric=_Indifference(), covariates=own)
        store: Store = self.shared("unaware", dict)
        return replace(self, worlds=worlds, unaware=True, _store=store).maximize(VALUE).policy

    def evaluate(self, policy: Policy) -> Scores:
        """Any policy's objectives on the training rows, under the cell's nuisance learner."""
        return self.worlds.scores(self.worlds.probabilities(policy))

    def front(self) -> pd.DataFrame:
        """The trade-off front, best value first. `solution.policy` builds a row's policy."""
        solutions = list(self._search.front())
        arrays = [solution.scores.array for solution in solutions]
        scores = Scores(np.array(arrays).reshape(len(arrays), 4 + len(self.schema.groups)))
        columns = {
            "value": scores.value * self.units.value,
            "action_unfairness": scores.action_unfairness,
            "outcome_unfairness": scores.outcome_unfairness * self.units.outcome_unfairness,
            "treated_share": scores.treated_share,
            "solution": solutions,
        }
        return pd.DataFrame(columns).sort_values("value", ascending=False, ignore_index=True)

    def value_bound(self, action_unfairness: float, outcome_unfairness: float) -> float:
        """A value that no policy of any class can exceed within the budget and these caps."""
        return value_bound(self.worlds, action_unfairness, outcome_unfairness, self.budget)

    def shared(self, key: Hashable, compute: Callable[[], T]) -> T:
        """Compute once for all cells that differ only in method or scalarization.

        The result must follow from the key and this problem alone, and must not be changed.
        """
        return self._account.get(self._store, key, compute)


class _Indifference(Metric):
    name = "indifference"

    def terms(self, group: Ints, probabilities: Floats, outcome: Floats) -> Floats:
        return np.zeros((len(group), 2))
