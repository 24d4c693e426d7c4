"""Finds the band that a line of writing runs along."""

from typing import NamedTuple

import numpy as np

from thapal.arrays import Floats, Ints, Mask
from thapal.compiled import kernel, subroutine

STEEPEST_SKEW = 0.18  # a little over 10 degrees
SKEW_STEPS = 9  # each way
LEVEL_PREFERENCE = 1.2  # a short word fits many slopes about as well; this keeps it level
TRIM_SPREADS = 2.7  # ink farther from the middle is taken for another line's
SMALLEST_SPREAD = 1.5  # pixels
SAMPLED_PIXELS = 700


class Band(NamedTuple):
    middle: float  # the row of the ink's centre line at column 0
    skew: float  # rows a column
    spread: float  # the ink's standard deviation about that line: steadier than the height of its box


def find_band(ink: Mask) -> Band:
    height, width = ink.shape
    stride = 2 * (int(np.count_nonzero(ink)) // (2 * SAMPLED_PIXELS)) + 1
    points = np.empty((2, height * (width // stride + 1) + 1), np.float32)
    if not (count := _sample(ink, stride, points)):
        return Band(height / 2, 0.0, SMALLEST_SPREAD)
    pad = int(STEEPEST_SKEW * width) + 3
    rows, profile = np.empty(count, np.uint32), np.empty(height + 2 * pad, np.int32)
    return Band(*_fit(points[0, :count], points[1, :count], pad, rows, profile))


@kernel
def _sample(ink: Mask, stride: int, points: Floats) -> int:
    """Notes the columns and the rows of evenly spaced ink pixels, and counts them."""
    count = np.uint64(0)
    for y in range(ink.shape[0]):
        for x in range(2 * y % stride, ink.shape[1], stride):
            points[0, count], points[1, count] = x, y
            count += ink[y, np.uint64(x)]
    return int(count)


@kernel
def _fit(xs: Floats, ys: Floats, pad: int, rows: Ints, profile: Ints) -> tuple[float, float, float]:
    total = 0.0
    for point in range(len(xs)):
        total += xs[point]
    centre = np.float32(total / len(xs))
    for point in range(len(xs)):
        xs[point] -= centre
    skew, sharpest = 0.0, 0.0
    for step in range(-SKEW_STEPS, SKEW_STEPS + 1):
        slope = step * STEEPEST_SKEW / SKEW_STEPS
        _project(xs, ys, slope, pad, rows, profile)
        squares = 0
        for row in range(len(profile) - 3):
            smooth = profile[row] + 2 * profile[row + 1] + 2 * profile[row + 2] + profile[row + 3]
            squares += smooth * smooth
        sharpness = squares * (1 - LEVEL_PREFERENCE * slope * slope)
        if sharpness > sharpest:
            skew, sharpest = slope, sharpness
    _project(xs, ys, skew, pad, rows, profile)
    middle, spread = _trimmed_moments(profile, len(xs))
    return float(middle - pad - skew * centre), skew, spread


@subroutine
def _project(xs: Floats, ys: Floats, slope: float, pad: int, rows: Ints, profile: Ints) -> None:
    for row in range(len(profile)):
        profile[row] = 0
    for point in range(len(xs)):  # apart from the counting, so that it is vectorised
        rows[point] = ys[point] - np.float32(slope) * xs[point] + np.float32(pad + 0.5)
    for point in range(len(xs)):
        profile[rows[point]] += 1


@subroutine
def _trimmed_moments(profile: Ints, total: int) -> tuple[float, float]:
    """Mean and deviation of the densest part: start from the shortest span with half the ink, and widen."""
    first, last, end = 0, len(profile), 0
    within = profile[0]  # the ink after row `start`, up to and with row `end`
    for start in range(len(profile)):
        within -= profile[start]
        while end < len(profile) and within < total / 2:
            end += 1
            within += profile[end] if end < len(profile) else 0
        if end < len(profile) and end - start < last - first:
            first, last = start, end
    middle, spread = (first + last + 1) / 2, max((last - first) / 1.2, SMALLEST_SPREAD)
    for _ in range(4):
        mass = moment = squares = 0.0
        reach = TRIM_SPREADS * spread + 1
        for row in range(max(0, int(middle - reach)), min(len(profile), int(middle + reach) + 1)):
            mass += profile[row]
            moment += profile[row] * row
            squares += profile[row] * row * row
        if mass > 0:
            middle = moment / mass
            spread = max(np.sqrt(max(squares / mass - middle * middle, 0.0)), SMALLEST_SPREAD)
    return middle, spread
