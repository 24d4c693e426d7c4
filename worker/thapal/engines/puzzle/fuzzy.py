"""Puzzle pieces that survive a change of hand.

In the paper one stroke on the edge of two labels spoils three pieces, a walk that starts a pixel later spoils
all, and no piece knows where it lay. Here a piece starts at every step of the walk, keeps its memberships
instead of the largest alone, and belongs to a zone of the letter. It is still three strokes: the label of the
middle one, and whether the walk turns left, goes straight or turns right before and after it.
"""

from collections.abc import Sequence

import numpy as np

from thapal.arrays import Floats, Ints, Mask
from thapal.compiled import kernel
from thapal.image.contours import trace
from thapal.image.thinning import thin

ZONES = 4  # a side
LABELS, TURNS = 4, 3
KINDS = ZONES * ZONES * LABELS * TURNS * TURNS
SEGMENT = 0.15  # of the frame: half the paper's 6 in 20
STEPS = 4  # a segment
BY_MOMENTS = 0.7  # the frame is set this much by the ink's centre and spread, and the rest by its box
FRAME_SPREADS = 3.5
LEVELS = 40  # a count is kept in a byte, as this many times its square root


def fuzzy_counts(glyphs: Sequence[Mask]) -> Ints:
    """[glyph, kind of piece]. The root keeps a long straight stroke from outweighing a small loop."""
    counts = np.zeros((len(glyphs), ZONES, ZONES, LABELS, TURNS, TURNS), np.float32)
    for own, glyph in zip(counts, glyphs, strict=True):
        _count(*walk(glyph), own)
    return np.asarray(np.minimum(LEVELS * np.sqrt(counts) + 0.5, 255), np.uint8).reshape(-1, KINDS)


def walk(glyph: Mask) -> tuple[Floats, Ints]:
    """Even steps clockwise round the thinned letter, as x and y from 0 to 1, and where each circuit ends.

    The letter is thinned before it is scaled, so small loops stay open.
    """
    points, ends = trace(thin(glyph))
    return _even_steps(_in_frame(points, *glyph.shape), ends)


@kernel
def _in_frame(points: Ints, height: int, width: int) -> Floats:
    placed = np.empty((len(points), 2))
    for axis in range(2):
        mean = squares = 0.0
        for point in range(len(points)):
            placed[point, axis] = (points[point, axis] + 0.5) / (height if axis else width)
            mean += placed[point, axis] / len(points)
            squares += placed[point, axis] ** 2 / len(points)
        side = FRAME_SPREADS * np.sqrt(max(squares - mean * mean, 0.0)) + 0.05
        for point in range(len(points)):
            placed[point, axis] += BY_MOMENTS * (
                0.5 + (placed[point, axis] - mean) / side - placed[point, axis]
            )
    return placed


@kernel
def _even_steps(points: Floats, ends: Ints) -> tuple[Floats, Ints]:
    along = np.zeros(len(points) + 1)
    counts = np.empty(len(ends), np.int64)
    start = total = 0
    for circuit, end in enumerate(ends):
        for at in range(start + 1, end):
            dx, dy = points[at, 0] - points[at - 1, 0], points[at, 1] - points[at - 1, 1]
            along[at] = along[at - 1] + np.sqrt(dx * dx + dy * dy)
        total += max(STEPS, int(along[end - 1] / SEGMENT * STEPS))
        counts[circuit], start = total, end
    steps = np.empty((total, 2))
    start = first = 0
    for circuit, end in enumerate(ends):
        at = start
        for step in range(first, counts[circuit]):
            distance = along[end - 1] * (step - first) / (counts[circuit] - first)
            while at + 2 < end and along[at + 1] <= distance:
                at += 1
            ahead = min(at + 1, end - 1)
            share = (distance - along[at]) / max(along[ahead] - along[at], 1e-9)
            for axis in range(2):
                steps[step, axis] = points[at, axis] + share * (points[ahead, axis] - points[at, axis])
        start, first = end, counts[circuit]
    return steps, counts


@kernel
def _count(steps: Floats, ends: Ints, counts: Floats) -> None:
    """Adds each step's piece to `counts[row, column, label, turn before, turn after]`."""
    headings = np.empty(len(steps))  # eighths of a turn
    start = 0
    for end in ends:
        length = end - start
        for step in range(length):
            tail, head = start + (step - STEPS // 2) % length, start + (step + STEPS // 2) % length
            angle = np.arctan2(steps[head, 1] - steps[tail, 1], steps[head, 0] - steps[tail, 0])
            headings[start + step] = angle * 4 / np.pi + 8
        for step in range(length):
            heading = headings[start + step]
            before = (heading - headings[start + (step - STEPS) % length] + 4) % 8 - 3
            after = (headings[start + (step + STEPS) % length] - heading + 4) % 8 - 3
            x, y = steps[start + step, 0] * ZONES - 0.5, steps[start + step, 1] * ZONES - 0.5
            _share(counts, y, x, heading, before, after)
        start = end


@kernel
def _share(counts: Floats, y: float, x: float, heading: float, before: float, after: float) -> None:
    """Shares one piece between the two nearest values on each of the five axes."""
    (row, down), (column, right) = _between(y, ZONES), _between(x, ZONES)
    (first, into), (last, out) = _between(before, TURNS), _between(after, TURNS)
    for corner in range(8):
        a, b, c = corner & 1, corner >> 1 & 1, corner >> 2
        grade = abs(1 - a - into) * abs(1 - b - heading % 1) * abs(1 - c - out)
        one, label, two = first + a, (int(heading) + b) % 8, last + c
        if label >= LABELS:  # the same piece, walked the other way
            one, label, two = TURNS - 1 - two, label - LABELS, TURNS - 1 - one
        counts[row, column, label, one, two] += grade * (1 - down) * (1 - right)
        counts[row, column + 1, label, one, two] += grade * (1 - down) * right
        counts[row + 1, column, label, one, two] += grade * down * (1 - right)
        counts[row + 1, column + 1, label, one, two] += grade * down * right


@kernel
def _between(position: float, count: int) -> tuple[int, float]:
    """The lower of the two nearest of `count` values, and the membership of the upper."""
    position = min(max(position, 0.0), count - 1.0)
    lower = min(int(position), count - 2)
    return lower, position - lower
