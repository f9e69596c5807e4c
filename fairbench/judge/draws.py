"""Normal draws from a covariance that may be singular or badly scaled."""

import numpy as np

from fairbench.core.arrays import Floats


def covariance_root(covariance: Floats) -> Floats:
    """A matrix that gives standard normal rows this covariance, whatever each column's unit."""
    spread = np.sqrt(np.maximum(covariance.diagonal(), 0))
    safe = np.where(spread > 0, spread, 1.0)
    values, vectors = np.linalg.eigh(covariance / safe / safe[:, None])
    root: Floats = (vectors * np.sqrt(np.maximum(values, 0))) @ vectors.T * spread
    return root


def normal_draws(covariance: Floats, count: int, random: np.random.Generator) -> Floats:
    """Centred draws of shape (count, size), in opposite pairs."""
    half = random.standard_normal((count // 2, len(covariance)))
    half /= np.sqrt((half**2).mean(axis=0))
    return np.concatenate([half, -half]) @ covariance_root(covariance)
