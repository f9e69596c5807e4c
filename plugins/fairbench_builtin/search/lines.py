"""The compiled line search: score the rules along segments through known rules.

Along a line each (row, world) changes action once, so binning those changes gives the exact sums
at every bin's edge, with no sort and no work on the rows that do not change.
"""

import numpy as np

from fairbench import Floats
from fairbench_builtin.search.compiled import kernel
from fairbench_builtin.search.frame import Frame
from fairbench_builtin.search.pool import Pool
from fairbench_builtin.search.table import TREATED

_BLOCK = 512


def scan_lines(frame: Frame, starts: Pool, directions: Floats, steps: int) -> Pool:
    """The new rules within budget at θ + t · direction, for t = ±1/steps, ±2/steps, ..., ±1."""
    changes = np.zeros((len(starts), 2, steps, len(frame.table.base)))
    thetas, directions = np.ascontiguousarray(starts.tags), np.ascontiguousarray(directions)
    _bin_changes(frame.middle, frame.half, frame.table.gains, thetas, directions, changes)
    sums = np.empty((len(starts) * 2 * steps, changes.shape[3]))
    tags = np.empty((len(sums), frame.width))
    origins = np.ascontiguousarray(starts.sums)
    filled = _accumulate(origins, thetas, directions, changes, frame.table.limit, sums, tags)
    return Pool(sums[:filled], tags[:filled])


@kernel(fastmath={"contract"})
def _project(
    design: Floats, start: int, count: int, theta: Floats, direction: Floats, which: int,
    score: Floats, slope: Floats,
) -> None:  # fmt: skip
    level, tilt = theta[which], direction[which]
    for row in range(count):
        score[row], slope[row] = level, tilt
    for feature in range(len(design) if design.shape[1] else 0):
        column = design[feature, start : start + count]
        level, tilt = theta[2 + feature], direction[2 + feature]
        for row in range(count):
            score[row] += level * column[row]
            slope[row] += tilt * column[row]


@kernel("void(f8[:, ::1], f8[:, ::1], f8[:, :, ::1], f8[:, ::1], f8[:, ::1], f8[:, :, :, ::1])")
def _bin_changes(
    middle: Floats, half: Floats, gains: Floats, thetas: Floats, directions: Floats, changes: Floats
) -> None:
    steps, width = changes.shape[2], changes.shape[3]
    score, slope, apart, tilt = (
        np.empty(_BLOCK),
        np.empty(_BLOCK),
        np.empty(_BLOCK),
        np.empty(_BLOCK),
    )
    room, near = np.empty(_BLOCK), np.empty(_BLOCK + 1, dtype=np.uint32)
    for start in range(0, len(gains), _BLOCK):
        count = min(_BLOCK, len(gains) - start)
        for line in range(len(thetas)):
            _project(
                middle, start, count, thetas[line], directions[line], np.int64(0), score, slope
            )
            _project(half, start, count, thetas[line], directions[line], np.int64(1), apart, tilt)
            for row in range(count):
                first = abs(score[row] - apart[row]) - abs(slope[row] - tilt[row])
                second = abs(score[row] + apart[row]) - abs(slope[row] + tilt[row])
                room[row] = first if first < second else second
            crossed = np.uint64(0)
            for row in range(count):
                near[crossed] = row
                crossed += np.uint64(room[row] < 0)
            for index in range(crossed):
                at = near[index]
                margins = (score[at] - apart[at], score[at] + apart[at])
                times = (-margins[0] / (slope[at] - tilt[at]), -margins[1] / (slope[at] + tilt[at]))
                for world in range(2):
                    time, other = times[world], times[1 - world]
                    if not abs(time) < 1:
                        continue
                    passed = time * other > 0 and (abs(other), 1 - world) < (abs(time), world)
                    both = 1.0 if (margins[1 - world] > 0) != passed else 0.0
                    sign = -1.0 if margins[world] > 0 else 1.0
                    side, step = np.uint64(time > 0), np.uint64(abs(time) * steps)
                    row_index = np.uint64(start + at)
                    for column in range(width):
                        gain = gains[row_index, world, column] + both * gains[row_index, 2, column]
                        changes[line, side, step, column] += sign * gain


@kernel("i8(f8[:, ::1], f8[:, ::1], f8[:, ::1], f8[:, :, :, ::1], f8, f8[:, ::1], f8[:, ::1])")
def _accumulate(
    origins: Floats, thetas: Floats, directions: Floats, changes: Floats, limit: float,
    sums: Floats, tags: Floats,
) -> int:  # fmt: skip
    steps, width = changes.shape[2], changes.shape[3]
    total, filled = np.empty(width), 0
    for line in range(len(thetas)):
        for side in range(2):
            for column in range(width):
                total[column] = origins[line, column]
            for step in range(steps):
                moved = False
                for column in range(width):
                    moved |= changes[line, side, step, column] != 0
                    total[column] += changes[line, side, step, column]
                if moved and total[TREATED] <= limit:
                    time = (2 * side - 1) * (step + 1) / steps
                    for column in range(width):
                        sums[filled, column] = total[column]
                    for column in range(tags.shape[1]):
                        tags[filled, column] = (
                            thetas[line, column] + time * directions[line, column]
                        )
                    filled += 1
    return filled
