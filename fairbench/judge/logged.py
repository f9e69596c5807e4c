"""The judge's model of how the logged decisions were made: logistic regression on its basis."""

import warnings
from dataclasses import dataclass

import numpy as np

from fairbench.core.arrays import Floats, Ints
from fairbench.core.data import Data
from fairbench.judge.reference import Basis, Predictor, Reference, fitting_rows

_BOOTSTRAPS = 40


def _fit(basis: Basis, design: Floats, action: Ints, actions: int) -> Predictor:
    from sklearn.linear_model import LogisticRegression

    seen = np.unique(action)
    if len(seen) < 2:
        return lambda new: np.full((len(new), actions), 1 / actions)
    # Scaling a column down penalises it more: bends and interactions must earn their place.
    scale = np.array([1.0, 1.0, 0.2, 0.2])[basis.kinds]
    with warnings.catch_warnings(action="ignore"):  # it falls back to another solver by itself
        model = LogisticRegression(solver="newton-cholesky").fit(design * scale, action)
    return lambda new: model.predict_proba(new * scale) @ np.eye(actions)[seen]


def cross_fitted_propensity(reference: Reference, folds: Ints) -> Floats:
    """Each row's chance of each action, from a fit that left its fold out."""
    action, actions = reference.rows.action[reference.used], len(reference.fits)
    return reference.cross_fitted(
        folds, lambda rows: _fit(reference.basis, reference.design[rows], action[rows], actions)
    )


@dataclass(frozen=True)
class LoggedPolicy:
    """The logged decisions, as a policy that can be asked about any world."""

    basis: Basis
    predict: Predictor

    def probabilities(self, group: Ints, covariates: Floats) -> Floats:
        """Shape (rows, actions)."""
        return self.basis.apply(self.predict, group, covariates)


def logged_policies(data: Data, seed: int) -> list[LoggedPolicy]:
    """The model fitted to the rows, then refitted to bootstrap samples of them."""
    rows, actions = data.rows.take(fitting_rows(data.rows)), len(data.schema.actions)
    basis = Basis(rows, len(data.schema.groups))
    design = basis(rows.group, rows.covariates)
    resamples = np.random.default_rng(seed).integers(len(rows), size=(_BOOTSTRAPS, len(rows)))
    return [
        LoggedPolicy(basis, _fit(basis, design[each], rows.action[each], actions))
        for each in [np.arange(len(rows)), *resamples]
    ]
