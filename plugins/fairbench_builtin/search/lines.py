"""The compiled line search: score the rules along segments through known rules.

Along a line each (row, world) changes action once, so binning those changes gives the exact sums
at every bin's edge, with no sort and no work on the rows that do not change.
"""

import numpy as np
from numpy.typing import NDArray

from fairbench import Floats
from fairbench_builtin.search.compiled import kernel
from fairbench_builtin.search.frame import Frame
from fairbench_builtin.search.pool import Pool
from fairbench_builtin.search.table import TERMS, TREATED

_BLOCK = 512
#: Every table has at least this many columns, as a metric has at least two terms.
_COMMON = TERMS + 2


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
    design: Floats, start: int, count: int, theta: Floats, direction: Floats, which: np.int64,
    score: Floats, slope: Floats,
) -> None:  # fmt: skip
    """Each row's score and its rate of change, from one intercept and the weights."""
    level, tilt = theta[which], direction[which]
    for row in range(count):
        score[row], slope[row] = level, tilt
    features = len(design) if design.shape[1] else 0
    for first in range(0, features, 3):  # three at a time, for fewer loads and stores
        second, third = min(first + 1, features - 1), min(first + 2, features - 1)
        x, y, z = design[first, start:], design[second, start:], design[third, start:]
        a, d = theta[2 + first], direction[2 + first]
        b, e = theta[2 + second] * (second > first), direction[2 + second] * (second > first)
        c, f = theta[2 + third] * (third > second), direction[2 + third] * (third > second)
        for row in range(count):
            u, v, w = x[row], y[row], z[row]
            score[row] += a * u + b * v + c * w
            slope[row] += d * u + e * v + f * w


@kernel()
def _encode(
    score: Floats, slope: Floats, apart: Floats, tilt: Floats, count: int, steps: int,
    first: NDArray[np.int32], second: NDArray[np.int32],
) -> None:  # fmt: skip
    """For each world: 4 · bin + 2 · (treated at t = 0) + (other world treated by then), or -1."""
    for row in range(count):
        margin0, margin1 = score[row] - apart[row], score[row] + apart[row]
        time0, time1 = margin0 / (tilt[row] - slope[row]), -margin1 / (slope[row] + tilt[row])
        alike, sooner = (time0 > 0) == (time1 > 0), abs(time0) <= abs(time1)
        other0 = (margin1 > 0) != (alike & (abs(time1) < abs(time0)))
        other1 = (margin0 > 0) != (alike & sooner)
        code0 = 4 * (np.floor(abs(time0) * steps) + (steps if time0 > 0 else 0.0))
        code1 = 4 * (np.floor(abs(time1) * steps) + (steps if time1 > 0 else 0.0))
        code0 += (2.0 if margin0 > 0 else 0.0) + (1.0 if other0 else 0.0)
        code1 += (2.0 if margin1 > 0 else 0.0) + (1.0 if other1 else 0.0)
        first[row] = np.int32(code0 if abs(time0) < 1 else -1.0)
        second[row] = np.int32(code1 if abs(time1) < 1 else -1.0)


@kernel("void(f8[:, ::1], f8[:, ::1], f8[:, :, ::1], f8[:, ::1], f8[:, ::1], f8[:, :, :, ::1])")
def _bin_changes(
    middle: Floats, half: Floats, gains: Floats, thetas: Floats, directions: Floats, changes: Floats
) -> None:
    """Add each change of action to `changes`, of shape (lines, 2 sides, steps, columns)."""
    steps, width = changes.shape[2], changes.shape[3]
    score, slope = np.empty(_BLOCK), np.empty(_BLOCK)
    apart, tilt = np.empty(_BLOCK), np.empty(_BLOCK)
    codes, near = np.empty((2, _BLOCK), dtype=np.int32), np.empty(_BLOCK + 1, dtype=np.uint32)
    flat_gains, flat_changes = gains.reshape(-1), changes.reshape(-1)
    for start in range(0, len(gains), _BLOCK):
        count = min(_BLOCK, len(gains) - start)
        for line in range(len(thetas)):
            theta, direction = thetas[line], directions[line]
            _project(middle, start, count, theta, direction, np.int64(0), score, slope)
            _project(half, start, count, theta, direction, np.int64(1), apart, tilt)
            _encode(score, slope, apart, tilt, count, steps, codes[0], codes[1])
            for world in range(2):
                crossed, own_codes = np.uint64(0), codes[world]
                for row in range(count):
                    near[crossed] = row
                    crossed += np.uint64(own_codes[row] >= 0)
                for index in range(crossed):
                    at = near[index]
                    code = own_codes[at]
                    sign = 1.0 - (code & 2)
                    both = sign * (code & 1)
                    target = np.uint64((2 * steps * line + (code >> 2)) * width)
                    own = np.uint64((3 * (start + at) + world) * width)
                    joint = np.uint64((3 * (start + at) + 2) * width)
                    for each in range(_COMMON):  # a constant length, so the compiler unrolls it
                        column = np.uint64(each)
                        gain = sign * flat_gains[own + column] + both * flat_gains[joint + column]
                        flat_changes[target + column] += gain
                    for each in range(_COMMON, width):
                        column = np.uint64(each)
                        gain = sign * flat_gains[own + column] + both * flat_gains[joint + column]
                        flat_changes[target + column] += gain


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
