"""Finds the band that a line of writing runs along."""

from typing import NamedTuple

import numpy as np

from thapal.arrays import Floats, Ints, Mask
from thapal.compiled import kernel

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
    return Band(*_fit(ink))


@kernel
def _fit(ink: Mask) -> tuple[float, float, float]:
    height, width = ink.shape
    xs, ys = _sample(ink)
    if len(xs) == 0:
        return height / 2, 0.0, SMALLEST_SPREAD
    centre = xs.mean()
    xs -= centre
    pad = int(STEEPEST_SKEW * width) + 3
    profile = np.zeros(height + 2 * pad, np.int32)
    skew, sharpest = 0.0, 0.0
    for step in range(-SKEW_STEPS, SKEW_STEPS + 1):
        slope = step * STEEPEST_SKEW / SKEW_STEPS
        _project(xs, ys, slope, pad, profile)
        sharpness = 0.0
        for row in range(len(profile) - 3):
            sharpness += (profile[row] + 2 * profile[row + 1] + 2 * profile[row + 2] + profile[row + 3]) ** 2
        sharpness *= 1 - LEVEL_PREFERENCE * slope * slope
        if sharpness > sharpest:
            skew, sharpest = slope, sharpness
    _project(xs, ys, skew, pad, profile)
    middle, spread = _trimmed_moments(profile)
    return middle - pad - skew * centre, skew, spread


@kernel
def _sample(ink: Mask) -> tuple[Floats, Floats]:
    """Columns and rows of evenly spaced ink pixels."""
    stride = 2 * (np.count_nonzero(ink) // (2 * SAMPLED_PIXELS)) + 1
    xs = np.empty(ink.shape[0] * (ink.shape[1] // stride + 1) + 1, np.float32)
    ys = np.empty_like(xs)
    count = 0
    for y in range(ink.shape[0]):
        for x in range(2 * y % stride, ink.shape[1], stride):
            xs[count], ys[count] = x, y
            count += ink[y, x]
    return xs[:count], ys[:count]


@kernel
def _project(xs: Floats, ys: Floats, slope: float, pad: int, profile: Ints) -> None:
    profile[:] = 0
    rows = (ys - np.float32(slope) * xs + np.float32(pad + 0.5)).astype(np.uint32)
    for row in rows:
        profile[row] += 1


@kernel
def _trimmed_moments(profile: Ints) -> tuple[float, float]:
    """Mean and deviation of the densest part: start from the shortest span with half the ink, and widen."""
    cumulative = np.cumsum(profile)
    first, last, end = 0, len(profile), 0
    for start in range(len(profile)):
        while end < len(profile) and cumulative[end] - cumulative[start] < cumulative[-1] / 2:
            end += 1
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
