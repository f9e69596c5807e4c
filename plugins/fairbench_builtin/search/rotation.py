"""The compiled inner loop of the exact sweep."""

from typing import Any

import numpy as np

from fairbench import Floats, Ints
from fairbench_builtin.search.compiled import kernel
from fairbench_builtin.search.table import TREATED


@kernel()
def _reorder(
    points: Floats, gains: Floats, angle: float, low: Any, high: Any,
    order: Ints, places: Ints, prefix: Floats, cuts: Ints,
) -> int:  # fmt: skip
    """Sort order[low:high + 1] for a new angle; list the cuts that change and return how many."""
    cosine, sine = np.cos(angle), np.sin(angle)
    for place in range(low + 1, high + 1):
        point = order[place]
        while place > low:
            other = order[place - 1]
            across, up = points[point, 0] - points[other, 0], points[point, 1] - points[other, 1]
            if across * cosine + up * sine <= 0:
                break
            order[place] = other
            place -= 1
        order[place] = point
    changed, furthest = 0, 0
    for place in range(low, high + 1):
        point = order[place]
        furthest = max(furthest, places[point])
        places[point] = place
        if furthest > place:
            cuts[changed] = place + 1
            changed += 1
            for part in range(3):
                for column in range(prefix.shape[1]):
                    added = gains[point, part, column]
                    prefix[part, column, place + 1] = prefix[part, column, place] + added
    return changed


@kernel()
def _score_cuts(
    prefix: Floats, world: int, cut: int, start: int, stop: int, grid: Floats, shape: Floats,
    limit: float, angle: float, cells: Ints, thirds: Floats, found: Floats, filled: np.int64,
) -> np.int64:  # fmt: skip
    """Pair one world's cut with the other's cuts start..stop, all on one side of it."""
    width, size, other = prefix.shape[1] - 3, len(grid), 1 - world
    # Rows treated in both worlds are those before the smaller cut.
    moving = 1.0 if start < cut else 0.0
    fixed = 1.0 - moving
    base0 = prefix[world, width, cut] + fixed * prefix[2, width, cut]
    base1 = prefix[world, width + 1, cut] + fixed * prefix[2, width + 1, cut]
    base2 = prefix[world, width + 2, cut] + fixed * prefix[2, width + 2, cut]
    own0, both0 = prefix[other, width, start:stop], prefix[2, width, start:stop]
    own1, both1 = prefix[other, width + 1, start:stop], prefix[2, width + 1, start:stop]
    own2, both2 = prefix[other, width + 2, start:stop], prefix[2, width + 2, start:stop]
    low0, low1, scale0, scale1 = shape[0], shape[1], shape[2], shape[3]
    offset1, offset2, link1, link2, last = shape[5], shape[6], shape[8], shape[9], size - 1.0
    count, spare, flat = stop - start, limit - prefix[world, TREATED, cut], grid.ravel()
    treated = prefix[other, TREATED, start:stop]
    while count > 0 and treated[count - 1] > spare:
        count -= 1
    for index in range(count):
        first = base0 + own0[index] + moving * both0[index]
        second = base1 + own1[index] + moving * both1[index] + offset1
        third = base2 + own2[index] + moving * both2[index] + offset2
        row = min(max((first - low0) * scale0, 0.0), last)
        column = min(max((max(second, link1 * second) - low1) * scale1, 0.0), last)
        cells[index] = np.int32(np.floor(row) * size + np.floor(column))
        thirds[index] = max(third, link2 * third)
    for index in range(count):
        if thirds[index] < flat[np.uint32(cells[index])]:
            place = start + index
            for each in range(width):
                both = prefix[2, each, min(place, cut)]
                found[filled, each] = prefix[world, each, cut] + prefix[other, each, place] + both
            found[filled, width] = angle
            found[filled, width + 1 + world] = cut
            found[filled, width + 1 + other] = place
            filled += 1
    return filled


@kernel(
    "i8(f8[:, ::1], f8[:, :, ::1], f8[::1], i8[:, ::1], i8[::1], i8[::1], i8[::1], f8[:, :, ::1],"
    " i8[::1], i8[::1], f8[:, ::1], f8[::1], f8, i8, b1, f8[:, ::1])"
)
def rotate(
    points: Floats, gains: Floats, angles: Floats, pairs: Ints, bounds: Ints,
    order: Ints, places: Ints, prefix: Floats, cuts: Ints, state: Ints,
    grid: Floats, shape: Floats, limit: float, stride: int, unaware: bool, found: Floats,
) -> int:  # fmt: skip
    """Go on with the sweep until `found` is nearly full; return how many rules it holds.

    `gains` and `prefix` end in three columns for the sieve's axes. `shape` is the sieve's low and
    scale, then the axes' offset and link. `state` is (ordering, cuts left in it, cuts seen); only
    every `stride`-th cut is scored. A row of `found` is a rule's sums and then its tag.
    """
    count, filled = len(order), np.int64(0)
    cells, thirds = np.empty(count + 1, dtype=np.int64), np.empty(count + 1)
    while state[0] < len(angles) and filled + 2 * count + 2 <= len(found):
        if state[1] == 0:
            state[0] += 1
            if state[0] < len(angles):
                low, high = count, np.int64(0)
                for pair in range(bounds[state[0]], bounds[state[0] + 1]):
                    first, second = places[pairs[pair, 0]], places[pairs[pair, 1]]
                    low, high = min(low, first, second), max(high, first, second)
                angle = angles[state[0]]
                state[1] = _reorder(points, gains, angle, low, high, order, places, prefix, cuts)
            continue
        state[1] -= 1
        state[2] += 1
        if state[2] % stride:
            continue
        cut = cuts[state[1]]
        for world in range(1 if unaware or state[0] == 0 else 2):
            for side in range(1 if unaware else 0, 2):
                start = cut if side else 0
                stop = cut + 1 if unaware else count + 1 if side else cut
                filled = _score_cuts(
                    prefix, world, cut, start, stop, grid, shape,
                    limit, angles[state[0]], cells, thirds, found, filled,
                )  # fmt: skip
    return int(filled)
