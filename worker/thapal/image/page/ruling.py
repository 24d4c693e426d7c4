"""Traces the rules of a whole sheet: lines of a notebook, margins, box edges and underlines."""

import cv2
import numpy as np

from thapal.arrays import Floats, Grey, Ints, Mask
from thapal.compiled import kernel, subroutine
from thapal.image.rules import DRIFT_PERIOD

FAINTEST_RULE = 40  # darkness
SHORTEST_RULE = 40  # pixels
THICKEST_RULE = 9
HEAVIER = 1.7  # than its rule usually is: there the pen has been too
BARE_SHARE = 0.7  # of a short rule is clear of writing
BARE_PIXELS = 70  # a long one may be mostly written on, if this much shows
WANDER = 0.004  # pixels a pixel, from a smooth curve: paper is not flat

_SKIPS = np.ones((5, 1), np.uint8)  # a pale rule fades for a few pixels at a time


def rule_lengths(darkness: Grey) -> tuple[Ints, Ints]:
    """At each pixel that holds nothing but a rule, its length: for level rules, and for upright ones."""
    return np.asarray(cv2.transpose(upright_lengths(cv2.transpose(darkness)))), upright_lengths(darkness)


def upright_lengths(darkness: Grey) -> Ints:
    _, faint = cv2.threshold(darkness, FAINTEST_RULE, 1, cv2.THRESH_BINARY)
    _, trace = cv2.threshold(darkness, FAINTEST_RULE // 3, 1, cv2.THRESH_BINARY)
    bridged = cv2.bitwise_and(trace, cv2.morphologyEx(faint, cv2.MORPH_CLOSE, _SKIPS))
    return _trace(darkness, _reach(cv2.bitwise_or(faint, bridged)))


@kernel
def _reach(ink: Mask) -> Ints:
    """The length of the longest nearly vertical path down to each pixel, with a border of zeros."""
    height, width = ink.shape
    reach = np.zeros((height + 1, width + 2), np.int16)
    for y in range(height):
        drift = np.int16(y % DRIFT_PERIOD == 0)
        above, here, row = reach[y], reach[y + 1], ink[y]
        for x in range(width):
            here[x + 1] = (max(above[x + 1], np.int16(drift * max(above[x], above[x + 2]))) + 1) * row[x]
    return reach


@kernel
def _trace(darkness: Grey, reach: Ints) -> Ints:
    height, width = darkness.shape
    lengths = np.zeros((height, width), np.int16)
    taken = np.zeros((height, width), np.uint8)
    path = np.empty((height, 4), np.int32)
    for y in range(height - 1, SHORTEST_RULE - 2, -1):
        row = reach[y + 1]
        for x in range(width):
            if row[x + 1] >= SHORTEST_RULE and not taken[y, x] and row[x + 1] >= row[x + 2]:
                count = _follow(darkness, reach, taken, y, x, path)
                if count >= SHORTEST_RULE:
                    _mark(path[:count], lengths)
    return lengths


@subroutine
def _follow(darkness: Grey, reach: Ints, taken: Mask, y: int, x: int, path: Ints) -> int:
    """Walks up to a path's start, noting the ink across it at each step: row, first column, end, darkness."""
    count = 0
    while y >= 0 and reach[y + 1, x + 1] and not taken[y, x]:
        first, end = x, x + 1
        while first > max(0, x - THICKEST_RULE) and reach[y + 1, first]:
            first -= 1
        while end < min(darkness.shape[1], x + THICKEST_RULE + 1) and reach[y + 1, end + 1]:
            end += 1
        mass = 0
        for column in range(first, end):
            mass += darkness[y, column]
            taken[y, column] |= end - first <= THICKEST_RULE or column == x
        path[count, 0], path[count, 1], path[count, 2], path[count, 3] = y, first, end, mass
        count += 1
        if y % DRIFT_PERIOD == 0:
            toward_middle = -1 if 2 * x >= first + end else 1
            best = x
            for step in (toward_middle, -toward_middle):
                if reach[y, x + step + 1] > reach[y, best + 1]:
                    best = x + step
            x = best
        y -= 1
    return count


@subroutine
def _mark(path: Ints, lengths: Ints) -> None:
    """A path that only threads through joined letters is seldom both even and straight."""
    length = len(path)
    usual = _darkness_of_rank(path, length // 4 if length < 3 * BARE_PIXELS else length // 6)
    centres, bare, counted = np.empty(length), np.empty(length), np.empty(length)  # the last two are 0 or 1
    for step in range(length):
        _, first, end, mass = path[step]
        centres[step] = (first + end) / 2
        bare[step] = mass <= HEAVIER * usual + FAINTEST_RULE and end - first <= THICKEST_RULE
    wander = 1 + length * WANDER
    strays = _off_course(centres, bare)
    for step in range(length):
        counted[step] = bare[step] * (strays[step] < 2 * wander)
    strays, on_course = _off_course(centres, counted), 0.0
    for step in range(length):
        on_course += bare[step] * (strays[step] < wander)
    if on_course >= min(BARE_SHARE * length, BARE_PIXELS + 0.12 * length):
        for step in range(length):
            if bare[step] and strays[step] < 2.5 * wander:
                for x in range(max(path[step, 1] - 1, 0), min(path[step, 2] + 1, lengths.shape[1])):
                    lengths[path[step, 0], x] = length


@subroutine
def _darkness_of_rank(path: Ints, rank: int) -> int:
    """By bisection, as a sort takes seconds to compile."""
    low, high = 0, 255 * (2 * THICKEST_RULE + 1)
    while low < high:
        middle, paler = (low + high) // 2, 0
        for step in range(len(path)):
            paler += path[step, 3] <= middle
        low, high = (low, middle) if paler > rank else (middle + 1, high)
    return low


@subroutine
def _off_course(values: Floats, counted: Floats) -> Floats:
    """How far each value lies from the parabola that best fits the counted ones."""
    count = len(values)
    rest, bases = np.empty(count), np.empty(3 * count)
    for step in range(count):
        rest[step] = values[step]
    for power in range(3):  # Gram-Schmidt: numba's least squares would need SciPy
        basis = bases[power * count : (power + 1) * count]
        for step in range(count):
            basis[step] = (step / count) ** power
        for lower in range(power):
            _take_out(basis, bases[lower * count :], counted)
        _take_out(rest, basis, counted)
    for step in range(count):
        rest[step] = abs(rest[step])
    return rest


@subroutine
def _take_out(values: Floats, basis: Floats, counted: Floats) -> None:
    along, norm = 0.0, 1e-9
    for step in range(len(values)):
        along += counted[step] * values[step] * basis[step]
        norm += counted[step] * basis[step] * basis[step]
    for step in range(len(values)):
        values[step] -= along / norm * basis[step]
