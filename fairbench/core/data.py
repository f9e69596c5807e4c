"""Logged decisions, and what is known about how they arose."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from fairbench.core.arrays import Floats, Ints, frozen
from fairbench.core.schema import Schema
from fairbench.errors import UsageError

#: (group codes (rows,), covariates (rows, features)) -> expected outcome (rows, actions).
OutcomeModel: TypeAlias = Callable[[Ints, Floats], Floats]


@dataclass(frozen=True, eq=False)
class Rows:
    """Logged rows, in read-only arrays.

    `covariates` has shape (rows, features), `propensity` (rows, actions), the rest (rows,).
    """

    group: Ints
    covariates: Floats
    action: Ints
    reward: Floats
    fair_outcome: Floats
    propensity: Floats | None = None

    def __post_init__(self) -> None:
        for name, values in self._columns().items():
            if values is None:
                continue
            array = frozen(values, np.int64 if name in ("group", "action") else np.float64)
            dimensions = 2 if name in ("covariates", "propensity") else 1
            if array.ndim != dimensions or len(array) != len(self.group):
                raise UsageError(
                    f"Rows.{name} has shape {array.shape}. Give it {dimensions} dimension(s) "
                    f"and {len(self.group)} rows."
                )
            if not np.isfinite(array).all():
                raise UsageError(f"Rows.{name} holds NaN or infinity. Fill or drop those rows.")
            object.__setattr__(self, name, array)

    def _columns(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def __reduce__(self) -> tuple[type[Rows], tuple[Any, ...]]:
        # Rebuilding keeps the arrays read-only in a worker process.
        return Rows, tuple(self._columns().values())

    def __len__(self) -> int:
        return len(self.group)

    def take(self, index: NDArray[Any]) -> Rows:
        """The rows that an index or mask picks."""
        columns = self._columns().items()
        return Rows(**{name: values[index] for name, values in columns if values is not None})

    def group_means(self) -> Floats:
        """Mean covariates of each group, shape (groups, features)."""
        groups = range(self.group.max() + 1)
        return np.stack([self.covariates[self.group == group].mean(axis=0) for group in groups])


@dataclass(frozen=True)
class Outcomes:
    """Models of the decision maker's reward and of the outcome on which fairness is judged."""

    reward: OutcomeModel
    fair_outcome: OutcomeModel


@dataclass(frozen=True, eq=False)
class Truth:
    """The true outcome models, and each group's true mean covariates (groups, features)."""

    outcomes: Outcomes
    group_means: Floats

    def __post_init__(self) -> None:
        object.__setattr__(self, "group_means", frozen(self.group_means))

    def __reduce__(self) -> tuple[type[Truth], tuple[Any, ...]]:
        return Truth, (self.outcomes, self.group_means)


@dataclass(frozen=True, eq=False)
class Data:
    """A loaded data set, with its own choice of budget, nuisance learner and outcome scale.

    `test_rows` are fresh rows for the judge; without them, part of `rows` is held out.
    An `outcome_scale` of None is `auto`. `notes` are caveats, shown with every run.
    """

    rows: Rows
    schema: Schema
    test_rows: Rows | None = None
    truth: Truth | None = None
    synthetic: bool = False
    budget: float = 1.0
    nuisance: str = "linear"
    outcome_scale: float | None = None
    notes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        schema = self.schema
        for rows in filter(None, (self.rows, self.test_rows)):
            if rows.covariates.shape[1] != len(schema.features):
                raise UsageError("The schema needs one feature for each column of covariates.")
            for codes, labels in ((rows.group, schema.groups), (rows.action, schema.actions)):
                if codes.min() < 0 or codes.max() >= len(labels):
                    raise UsageError(f"Codes must run from 0 to {len(labels) - 1} for {labels}.")

    def counts(self) -> Ints:
        """Rows in each group and arm, shape (groups, actions)."""
        groups, actions = len(self.schema.groups), len(self.schema.actions)
        cells = self.rows.group * actions + self.rows.action
        return np.bincount(cells, minlength=groups * actions).reshape(groups, actions)
