"""The judge's own outcome model, which no cell's nuisance learner can influence.

In each arm it is linear in group and covariates, plus bends and group-specific slopes that are
shrunk as far as the marginal likelihood asks. Being linear in its coefficients, it knows its error.
"""

import itertools
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fairbench.core.arrays import Floats, Ints
from fairbench.core.data import Rows
from fairbench.judge.draws import normal_draws
from fairbench.split import spread_ranks

_KNOTS = (0.2, 0.4, 0.6, 0.8)
_MOST_BENT, _MOST_ROWS = 25, 100_000
_PENALTIES = (1e-4, 1e-3, 1e-2, 1e-1, 1.0, 10.0)
#: From a basis's columns to one number for each row and action.
Predictor = Callable[[Floats], Floats]


class Basis:
    """The model's columns. `kinds` numbers them: levels, slopes, bends, interactions."""

    def __init__(self, rows: Rows, groups: int) -> None:
        covariates = rows.covariates[fitting_rows(rows)]
        self._groups, self._centre = groups, covariates.mean(axis=0)
        self._shares = np.bincount(rows.group, minlength=groups) / len(rows)
        self._spread = np.where(np.ptp(covariates, axis=0) > 0, covariates.std(axis=0), np.inf)
        scaled = ((covariates - self._centre) / self._spread).T
        rich = [index for index, column in enumerate(scaled) if len(np.unique(column[:5000])) > 5]
        self._knots = [
            (index, knot)
            for index in rich[:_MOST_BENT]
            for knot in np.unique(np.quantile(scaled[index], _KNOTS))
        ]
        self._bend_means = np.array([np.abs(scaled[i] - knot).mean() for i, knot in self._knots])
        slopes = len(scaled)
        self.kinds = np.repeat(range(4), [groups, slopes, len(self._knots), (groups - 1) * slopes])

    def __call__(self, group: Ints, covariates: Floats) -> Floats:
        scaled = ((covariates - self._centre) / self._spread).T
        member = group == np.arange(self._groups)[:, None]
        bends = (
            (np.abs(scaled[index] - knot) - mean) / 2
            for (index, knot), mean in zip(self._knots, self._bend_means, strict=True)
        )
        centred = member - self._shares[:, None]
        return np.vstack([member, scaled, *bends, *(each * scaled for each in centred[1:])]).T

    def apply(self, predict: Predictor, group: Ints, covariates: Floats) -> Floats:
        """A model's predictions, made a block of rows at a time."""
        blocks = (slice(start, start + 20_000) for start in range(0, len(group), 20_000))
        return np.concatenate([predict(self(group[rows], covariates[rows])) for rows in blocks])


def fitting_rows(rows: Rows) -> Ints:
    """The rows that the judge's models learn from."""
    step = -(-len(rows) // _MOST_ROWS)
    return np.flatnonzero(spread_ranks(rows, np.random.default_rng(0)) % step == 0)


@dataclass(frozen=True, eq=False)
class ArmFit:
    """One arm's penalised least squares. `inverse` is that of the penalised Gram matrix."""

    level: float
    coefficients: Floats
    inverse: Floats
    penalty: Floats

    @classmethod
    def of(cls, design: Floats, target: Floats, kinds: Ints, level: float) -> "ArmFit":
        """Fit target − level, choosing both penalties by marginal likelihood."""
        target, count = target - level, max(len(target), 1)
        gram, moment, total = design.T @ design, design.T @ target, float(target @ target)

        def cost(penalty: Floats) -> float:
            matrix = gram + np.diag(penalty)
            left = max(
                float(total - moment @ np.linalg.solve(matrix, moment)), 1e-12 * total, 1e-300
            )
            return float(
                count * np.log(left) + np.linalg.slogdet(matrix)[1] - np.log(penalty).sum()
            )

        pairs = itertools.product(np.maximum(count * np.array(_PENALTIES), 0.1), repeat=2)
        penalties: list[Floats] = [np.array([0.01, 0.5, *pair])[kinds] for pair in pairs]
        penalty = min(penalties, key=cost)
        inverse = np.linalg.inv(gram + np.diag(penalty))
        return cls(level, inverse @ moment, inverse, penalty)

    def predict(self, design: Floats) -> Floats:
        """The expected outcome of each row."""
        return self.level + design @ self.coefficients


def predictor(fits: list[ArmFit]) -> Predictor:
    """Every arm's predictions side by side."""
    return lambda design: np.stack([fit.predict(design) for fit in fits], axis=1)


class Reference:
    """The model of one outcome in every arm.

    It learns from the rows `used`: all of them, or past 100,000 an even share of each group and
    arm, which bounds its time and memory. `design` holds those rows' columns.
    """

    def __init__(self, basis: Basis, rows: Rows, target: Floats, actions: int) -> None:
        self.basis, self.rows, self.used = basis, rows, fitting_rows(rows)
        self.design = basis(rows.group[self.used], rows.covariates[self.used])
        self._target = target[self.used]
        self._arms = [np.flatnonzero(rows.action[self.used] == action) for action in range(actions)]
        self.fits = [self._fit(arm) for arm in self._arms]

    def _fit(self, rows: Ints) -> ArmFit:
        level = float((self._target[rows] if len(rows) else self._target).mean())
        return ArmFit.of(self.design[rows], self._target[rows], self.basis.kinds, level)

    def __call__(self, group: Ints, covariates: Floats) -> Floats:
        return self.basis.apply(predictor(self.fits), group, covariates)

    def cross_fitted(self, folds: Ints, fit: Callable[[Ints], Predictor] | None = None) -> Floats:
        """Each row's predictions (rows, actions) from a fit that left its fold out.

        `fit` makes another model than this one, from some rows of `design`.
        """
        predictions = np.empty((len(folds), len(self._arms)))
        for fold in np.unique(folds):
            held, others = folds == fold, folds[self.used] != fold
            if fit:
                predict = fit(np.flatnonzero(others))
            else:
                predict = predictor([self._fit(arm[others[arm]]) for arm in self._arms])
            predictions[held] = self.basis.apply(
                predict, self.rows.group[held], self.rows.covariates[held]
            )
        return predictions

    def influence(self, weights: Floats) -> Floats:
        """Each row's share of the error in the sum of weights (rows, actions) times predictions."""
        shares = np.zeros(len(weights))
        totals = weights[self.used].T @ self.design * (len(weights) / len(self.used))
        for arm, fit, total in zip(self._arms, self.fits, totals, strict=True):
            pull = self.design @ (fit.inverse @ total)
            shares[self.used[arm]] = (pull * (self._target - fit.predict(self.design)))[arm]
        return shares

    def errors(self, count: int, random: np.random.Generator) -> Floats:
        """Draws of the coefficients' error, shape (count, actions, columns).

        The covariance is a sandwich, robust to unequal variances, plus the bias that the
        penalty may have left.
        """
        draws = []
        for arm, fit in zip(self._arms, self.fits, strict=True):
            design = self.design[arm]
            squares = (self._target[arm] - fit.predict(design)) ** 2
            leverage = np.einsum("rc,rc->r", design @ fit.inverse, design)
            freedom = len(arm) - leverage.sum()
            variance = squares.sum() / freedom if freedom >= 2 else self._target.var()
            meat = (design.T * (squares + leverage * variance)) @ design
            meat += np.diag(variance * fit.penalty)
            draws.append(normal_draws(fit.inverse @ meat @ fit.inverse, count, random))
        return np.stack(draws, axis=1)
