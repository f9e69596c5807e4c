"""Intervals for the two kinds of unfairness, by drawing every source of error at once."""

import functools
import itertools
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fairbench.core.arrays import Floats
from fairbench.core.data import Rows
from fairbench.core.rules import Policy
from fairbench.core.worlds import Worlds
from fairbench.judge.draws import covariance_root, normal_draws
from fairbench.judge.reference import Reference

DRAWS = 200
_MEAN_DRAWS = 40
_MOST_ROWS = 1500


class ModelError:
    """Versions of some of the judge's rows under draws of the reference model and group means."""

    def __init__(
        self, worlds: Worlds, rows: Rows, train: Rows, reference: Reference, seed: int
    ) -> None:
        random = np.random.default_rng(seed)
        # A share of the rows is enough to show how an error moves a mean over them.
        members = [np.flatnonzero(rows.group == group) for group in range(len(worlds.outcome))]
        step = -(-len(rows) // _MOST_ROWS)
        some = rows.take(np.sort(np.concatenate([each[::step] for each in members])))
        means, errors = train.group_means(), reference.errors(DRAWS, random)
        shifts = np.stack(
            [_mean_errors(train.covariates[train.group == g], random) for g in range(len(means))], 1
        )

        def placed(means: Floats) -> tuple[Worlds, Floats]:
            covariates = worlds.metric.worlds(some.group, some.covariates, means)
            groups = [np.full(len(some), group) for group in range(len(means))]
            outcome = np.stack(list(map(reference, groups, covariates)))
            reward = np.zeros(outcome.shape[1:])
            design = np.stack(list(map(reference.basis, groups, covariates)))
            return Worlds(worlds.metric, some.group, covariates, reward, outcome), design

        self._centre, design = placed(means)
        moved = worlds.metric.worlds(some.group, some.covariates, means + shifts[0])
        if np.array_equal(moved, self._centre.covariates):
            self._versions = [self._centre]
        else:
            self._versions = [placed(means + shift)[0] for shift in shifts]
        self._noise = np.einsum("wrc,dac->dwra", design, errors, optimize=True).copy()

    def shifts(self, policy: Policy, variants: Sequence[Policy]) -> Floats:
        """How each draw moves the means of the metric's terms, shape (draws, terms).

        `variants` are draws of the policy, where it is itself an estimate.
        """
        centre = self._centre.terms(self._centre.probabilities(policy)).mean(axis=0)
        pairs = zip(itertools.cycle(self._versions), itertools.cycle(variants or [policy]))
        count = max(len(self._versions), len(variants))
        versions = [
            (each, each.probabilities(rule)) for each, rule in itertools.islice(pairs, count)
        ]
        means = [
            replace(version, outcome=version.outcome + noise).terms(probabilities).mean(axis=0)
            for noise, (version, probabilities) in zip(self._noise, itertools.cycle(versions))
        ]
        shifts: Floats = np.array(means) - centre
        return shifts


def _mean_errors(covariates: Floats, random: np.random.Generator) -> Floats:
    centred = covariates - covariates.mean(axis=0)
    return normal_draws(centred.T @ centred / len(centred) ** 2, _MEAN_DRAWS, random)


@functools.cache
def _standard(size: int) -> Floats:
    return normal_draws(np.eye(size), DRAWS, np.random.default_rng(0))


def unfairness_figures(
    worlds: Worlds, probabilities: Floats, shifts: Floats | float
) -> dict[str, float]:
    """Each unfairness with its standard error and 95% interval.

    Noise can only raise a measure of size, so the lower end takes the draws' excess off on the
    squared scale, and reaches 0 where the estimate may be all noise.
    """
    terms = worlds.terms(probabilities)
    means = terms.mean(axis=0)
    centred = terms - means
    if getattr(worlds.metric, "pooled", False):  # its weights already fix the groups' sizes
        for group in range(len(worlds.outcome)):
            centred[worlds.group == group] -= centred[worlds.group == group].mean(axis=0)
    covariance = centred.T @ centred / len(terms) ** 2
    sampling = _standard(len(means)) @ covariance_root(covariance)
    estimate = worlds.metric.unfairness(means)
    draws = np.maximum(worlds.metric.unfairness(means + shifts + sampling), 0)
    error = np.sqrt(((draws - estimate) ** 2).mean(axis=0))
    high = np.maximum(np.sort(draws, axis=0)[int(0.975 * DRAWS)], estimate + 1.96 * error)
    low = np.sqrt(np.maximum(2 * estimate**2 - high**2, 0))
    # Rows on which the groups are treated differently may be too rare to have been seen.
    high[0] = max(high[0], estimate[0] + 3 / len(terms))
    figures = {"": estimate, "_se": error, "_low": low, "_high": high}
    return {
        f"{kind}_unfairness{suffix}": float(values[index])
        for index, kind in enumerate(("action", "outcome"))
        for suffix, values in figures.items()
    }
