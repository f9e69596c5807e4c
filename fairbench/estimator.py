"""A scikit-learn-style estimator that learns a fair policy from a DataFrame."""

from typing import Any, Self

import numpy as np
import pandas as pd
from sklearn.base import BaseEstimator
from sklearn.utils.validation import check_is_fitted

from fairbench.core.arrays import Floats
from fairbench.errors import UsageError
from fairbench.files.labels import label
from fairbench.policy_format import as_rule
from fairbench.runner import single_cell
from fairbench.saved_policy import SavedPolicy, draw


class FairPolicy(BaseEstimator):  # type: ignore[misc]
    """Learns whom to treat from all the rows given. Components are named as in `fairbench.run`.

    `X` holds the covariates and the `sensitive` column. After `fit`, `policy_` is the
    `SavedPolicy`, and `classes_` holds the actions as they were given, control first.
    """

    def __init__(
        self,
        sensitive: Any = None,
        *,
        method: Any = "dfl",
        policy: Any = "linear",
        nuisance: Any = "linear",
        metric: Any = "equal-opportunity",
        scalarization: Any = "tchebycheff",
        budget: float = 1.0,
        outcome_scale: float | str = "auto",
        treatment: Any = None,
        lower_is_better: bool = False,
        random_state: int = 0,
    ) -> None:
        self.sensitive = sensitive
        self.method = method
        self.policy = policy
        self.nuisance = nuisance
        self.metric = metric
        self.scalarization = scalarization
        self.budget = budget
        self.outcome_scale = outcome_scale
        self.treatment = treatment
        self.lower_is_better = lower_is_better
        self.random_state = random_state

    def fit(self, X: Any, y: Any, action: Any, fair_outcome: Any = None) -> Self:
        """Learn from the reward `y` that followed each row's logged `action`."""
        table, options = pd.DataFrame(X).copy(), self.get_params(deep=False)
        for role, values in {"reward": y, "action": action, "fair_outcome": fair_outcome}.items():
            if values is None:
                continue
            if np.shape(values) != (len(table),):
                raise UsageError(
                    f"The {role} has shape {np.shape(values)}. Give one value a row of X."
                )
            name = str(getattr(values, "name", None) or role)
            if name in pd.DataFrame(X):
                raise UsageError(
                    f"X has a column {name!r}, as the {role} is named. Drop it from X."
                )
            table[name], options[role] = np.asarray(values), name
        options["seed"] = options.pop("random_state")
        setup, problem = single_cell(table, 0, {**options, "test_size": 0})
        rule = as_rule(setup.method.fit(problem))
        if rule is None:
            raise UsageError(
                f"{setup.method.name} gives no rule that can be saved. Use fairbench.run."
            )
        self.policy_ = SavedPolicy(rule, problem.schema)
        given = {label(value): value for value in pd.unique(np.asarray(action))}
        self.classes_ = np.array([given[name] for name in problem.schema.actions])
        return self

    def predict_proba(self, X: Any) -> Floats:
        """Each row's chance of each action in `classes_`."""
        check_is_fitted(self)
        return self.policy_.probabilities(pd.DataFrame(X))

    def predict(self, X: Any) -> Any:
        """Each row's action; a stochastic policy draws it with `random_state`."""
        actions = draw(self.predict_proba(X), self.random_state)
        return self.classes_[actions]
