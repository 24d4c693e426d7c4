"""Where the ink lies in a line that has been cut out, and how wide its letters are."""

import math

import cv2
import numpy as np

from thapal.arrays import Floats, Grey
from thapal.compiled import kernel

FEWEST_STROKES = 12


def ink_band(cut: Grey, expected_spread: float) -> tuple[float, float]:
    """The row that the ink is centred on, and its deviation about that row.

    Only changes along a row count, so level rules do not.
    """
    smooth = cv2.blur(cut, (2, 2))
    return _band(cv2.absdiff(smooth[:, 2:], smooth[:, :-2]), expected_spread, np.empty(len(cut)))


def stroke_pitch(cut: Grey, middle: float, spread: float) -> float | None:
    """The mean distance from one upright stroke to the next, in spreads. None if there are too few."""
    rows = [int(min(max(middle + spread * step, 0), len(cut) - 1)) for step in (-0.6, -0.2, 0.2, 0.6)]
    ink = cv2.threshold(cut[rows], 0, 1, cv2.THRESH_BINARY_INV | cv2.THRESH_OTSU)[1]
    total, count = _steps(ink, 3 * spread)
    return total / count / spread if count >= FEWEST_STROKES else None


@kernel
def _band(edges: Grey, expected_spread: float, profile: Floats) -> tuple[float, float]:
    rows, columns = edges.shape
    total = 0
    for y in range(rows):
        for x in range(columns):
            total += edges[y, x]
    usual, least = 2 * total / edges.size, math.inf
    floor = np.uint8(min(usual, 255))
    for y in range(rows):
        strong = count = 0
        for x in range(columns):
            strong += edges[y, x] * (edges[y, x] > floor)
            count += edges[y, x] > floor
        profile[y] = strong - usual * count
        least = min(least, profile[y])
    middle, spread = rows / 2, expected_spread
    for _ in range(2):
        weights = first = second = 0.0
        for y in range(rows):
            offset = y + 0.5 - middle
            near = math.exp(-((offset / (2.5 * spread)) ** 6))  # and not of a neighbouring line
            weight = max(profile[y] - least, 1e-3) * near
            weights, first, second = weights + weight, first + weight * offset, second + weight * offset**2
        middle += first / weights
        measured = math.sqrt(max(second / weights - (first / weights) ** 2, 0.0))
        spread = max(measured, expected_spread / 3) ** 0.75 * expected_spread**0.25
    return middle, spread


@kernel
def _steps(ink: Grey, longest: float) -> tuple[float, int]:
    """The sum and the count of the steps between strokes, with the rows set end to end."""
    total, count, last = 0.0, 0, -1
    for y in range(ink.shape[0]):
        for x in range(1, ink.shape[1]):
            if ink[y, x] > ink[y, x - 1]:
                at = y * (ink.shape[1] - 1) + x
                if last >= 0:
                    total, count = total + min(at - last, longest), count + 1
                last = at
    return total, count
