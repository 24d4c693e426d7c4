"""Segmentation by projection, the four reference lines, and the pre-classification that they give."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from thapal.arrays import Floats, Ints, Mask

THIN_LINE = 0.35  # of the tallest run of rows; a thinner one is the dots or tails of its neighbour
WORD_GAP = 0.9  # of the height between the baselines
SMOOTHING = 0.04  # of the line's height
OVERSHOOT = 0.35  # of the height between the baselines; a letter that reaches less far has not crossed one

Run = tuple[int, int]  # the first row or column, and the one after the last


class Group(IntEnum):
    CRUX = 0
    ASCENDING = 1
    DESCENDING = 2


class ReferenceLines(NamedTuple):
    upper: float
    upper_base: float
    lower_base: float
    lower: float


def find_lines(page: Mask) -> list[Run]:
    """The runs of rows between the zeros of the horizontal projection."""
    lines = _runs(page.max(axis=1) > 0)
    while len(lines) > 1:
        heights = [after - first for first, after in lines]
        thinnest = int(np.argmin(heights))
        if heights[thinnest] >= THIN_LINE * max(heights):
            break
        above = lines[thinnest][0] - lines[thinnest - 1][1] if thinnest else np.inf
        below = lines[thinnest + 1][0] - lines[thinnest][1] if thinnest + 1 < len(lines) else np.inf
        pair = thinnest - 1 if above < below else thinnest
        lines[pair : pair + 2] = [(lines[pair][0], lines[pair + 1][1])]
    return lines


def reference_lines(line: Mask) -> ReferenceLines:
    """The baselines are the projection's steepest rise above the bulk of the ink, and steepest fall below."""
    profile = line.sum(axis=1, dtype=np.float64)
    rows = np.flatnonzero(profile)
    if not len(rows):
        return ReferenceLines(0, 0, len(line), len(line))
    upper, lower = int(rows[0]), int(rows[-1]) + 1
    # The first derivative, smoothed, at each edge between rows.
    offsets = (np.arange(len(line)) + 0.5 - np.arange(len(line) + 1)[:, None]) / max(
        SMOOTHING * (lower - upper), 1
    )
    rise = (offsets * np.exp(-0.5 * offsets**2)) @ profile
    above, below = np.searchsorted(np.cumsum(profile), np.array([0.4, 0.6]) * profile.sum()).tolist()
    upper_base = upper + int(rise[upper : above + 1].argmax())
    return ReferenceLines(upper, upper_base, below + 1 + int(rise[below + 1 : lower + 1].argmin()), lower)


def find_words(line: Mask, reference: ReferenceLines) -> list[list[Run]]:
    """The columns of each character, word by word, from the zeros of the vertical projection."""
    words: list[list[Run]] = []
    for run in _runs(line.max(axis=0) > 0):
        if not words or run[0] - words[-1][-1][1] > WORD_GAP * (reference.lower_base - reference.upper_base):
            words.append([])
        words[-1].append(run)
    return words


def groups_of(tops: Floats | Ints, bottoms: Floats | Ints, reference: ReferenceLines) -> Ints:
    """The `Group` of each box. One that crosses both baselines goes by the farther reach."""
    slack = OVERSHOOT * (reference.lower_base - reference.upper_base)
    reaches = [np.full(len(tops), slack), reference.upper_base - tops, bottoms - reference.lower_base]
    return np.asarray(np.argmax(reaches, axis=0))


def _runs(inked: Mask) -> list[Run]:
    edges = np.flatnonzero(np.diff(inked, prepend=False, append=False)).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))
