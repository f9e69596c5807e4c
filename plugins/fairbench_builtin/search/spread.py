"""Small, well-spread subsets of a front."""

import numpy as np

from fairbench import Floats, Ints

_SHARES = (0.25, 0.1, 0.1, 0.15, 0.4)


def rims(keys: Floats, most: int) -> list[Ints]:
    """The front of each pair of axes of `keys` (3, points), evenly thinned to `most` points.

    The last of the three is the front of the second and third axes.
    """
    result = []
    for first, second in ((0, 1), (0, 2), (1, 2)):
        order = np.argsort(keys[first], kind="stable")
        best = np.minimum.accumulate(keys[second][order])
        rim = order[np.diff(best, prepend=np.inf) < 0]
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
    return np.concatenate([random.choice(each, round(count * share)) for each, share in sources])
