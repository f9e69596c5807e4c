"""The error of a mean over repeats."""

import numpy as np
from scipy.special import stdtrit

from fairbench.core.arrays import Floats


def error_of_mean(
    spread: Floats, within: Floats, repeats: Floats, overlap: Floats, within_freedom: float = np.inf
) -> tuple[Floats, Floats]:
    """The standard error, and the half-width of a 95% interval.

    `spread` is the standard deviation over repeats and `within` the judge's standard error in one.
    Repeats that resplit one data set share `overlap` of their test rows, so the spread gets Nadeau
    and Bengio's correction, and the error never falls below that of testing on every row.
    """
    ratio = np.divide(overlap, 1 - overlap, out=np.zeros_like(overlap), where=overlap < 1)
    between = np.nan_to_num(spread) * np.sqrt(1 / repeats + ratio)
    floor = within * np.sqrt(overlap + (1 - overlap) / repeats)
    margins = (
        stdtrit(np.maximum(repeats - 1, 1), 0.975) * between,
        stdtrit(within_freedom, 0.975) * floor,
    )
    return np.maximum(between, floor), np.maximum(*margins)
