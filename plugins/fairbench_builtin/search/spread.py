"""Small, well-spread subsets of a front."""

import numpy as np

from fairbench import Floats, Ints

_SHARES = (0.15, 0.1, 0.1, 0.1, 0.35, 0.2)
_BIAS = 2


def rims(keys: Floats, most: int) -> list[Ints]:
    """Two-way fronts of `keys` (3, points), each evenly thinned to `most` points.

    They set the first axis against the second, the third, and the sum of those two; and then the
    second against the third.
    """
    spans = np.maximum(np.ptp(keys, axis=1), 1e-300)
    both = keys[1] / spans[1] + keys[2] / spans[2]
    by_first, by_second = (np.argsort(each, kind="stable") for each in keys[:2])
    result = []
    for order, other in [
        (by_first, keys[1]),
        (by_first, keys[2]),
        (by_first, both),
        (by_second, keys[2]),
    ]:
        rim = order[np.diff(np.minimum.accumulate(other[order]), prepend=np.inf) < 0]
        result.append(rim[evenly(len(rim), most)])
    return result


def thinned(keys: Floats, cells: int) -> Ints:
    """The rims, and the best on the first axis in each cell of a grid over the other two.

    Cells are smaller near the best keys, which is where the methods look.
    """
    place = keys[1:] - keys[1:].min(axis=1, keepdims=True)
    place /= np.maximum(place.max(axis=1, keepdims=True), 1e-300)
    rows, columns = (np.sqrt(place) * cells).astype(np.int64)
    order = np.argsort(keys[0], kind="stable")
    firsts = np.unique((rows * (cells + 1) + columns)[order], return_index=True)[1]
    return np.unique(np.concatenate([order[firsts], *rims(keys, 4 * cells)]))


def evenly(count: int, most: int) -> Ints:
    """At most `most` evenly spaced indices below `count`, with both ends."""
    return np.linspace(0, count - 1, min(count, most)).round().astype(np.int64)


def promising(keys: Floats, count: int, random: np.random.Generator) -> Ints:
    """Random points to search on from: some from anywhere, most from the rims and corners."""
    edges = rims(keys, 100)
    corners = np.concatenate([edge[[0, -1]] for edge in edges])
    sources = zip([np.arange(keys.shape[1]), corners, *edges], _SHARES, strict=True)
    # Most picks come from the far end of a rim, where policies are fairest.
    picks = (
        each[
            ((1 - random.random(round(count * share)) ** _BIAS) * (len(each) - 1e-9)).astype(
                np.int64
            )
        ]
        for each, share in sources
    )
    return np.concatenate(list(picks))
