"""The gaps along a line, and which of them are spaces between words. Lengths in constants are in spreads."""

from typing import NamedTuple

import numpy as np

from thapal.arrays import Floats, Ints, Mask
from thapal.compiled import kernel
from thapal.image.pieces import find_pieces

CORE = 1.4  # from the middle row; tails beyond it reach over spaces
SMALLEST_LETTER = 1.15
SPACE_RANGE = (0.9, 2.3)  # from a cramped hand to one that sets every letter apart
WIDE_SPACE = 3.5  # wider gaps say no more about the writer's habit
EVEN_ODDS = 0.75  # of a writer's space width
SPACE_SLOPE = 7.0
STOP_ODDS = 3.0


class Span(NamedTuple):
    left: int
    right: int  # the column after the last

    def share_of(self, other: "Span") -> float:
        """How much of the other this one covers."""
        return (min(self.right, other.right) - max(self.left, other.left)) / max(other.right - other.left, 1)

    def overlaps(self, other: "Span") -> bool:
        """By more than a sliver."""
        return self.left < other.right and other.left < self.right and self.share_of(other) > 0.2

    def is_like(self, other: "Span") -> bool:
        return min(self.share_of(other), other.share_of(self)) > 0.9


class Clusters(NamedTuple):
    """Stretches of letters with no clear column in them, from left to right."""

    lefts: Ints
    rights: Ints
    stopped: Mask  # whether a comma, a full stop or a dash follows

    @property
    def gaps(self) -> Ints:
        return self.lefts[1:] - self.rights[:-1]


def clusters_of(ink: Mask, spread: float) -> Clusters:
    """`ink` is one line, upright, along its middle row."""
    runs, boxes = find_pieces(ink)
    return Clusters(*_clusters(runs, boxes, ink.shape[0], ink.shape[1], spread))


def space_width(lines: list[Clusters], spread: float) -> float:
    """The width that best parts one writer's gaps into two kinds, by Otsu's rule."""
    gaps = np.sort(np.minimum(np.concatenate([line.gaps for line in lines]) / spread, WIDE_SPACE))
    if len(gaps) < 4:
        return float(np.mean(SPACE_RANGE)) * spread
    narrow, sums = np.arange(1, len(gaps)), np.cumsum(gaps)[:-1]
    lower, upper = sums / narrow, (gaps.sum() - sums) / narrow[::-1]
    split = np.argmax(narrow * narrow[::-1] * (upper - lower) ** 2)
    return float(np.clip(0.55 * lower[split] + 0.45 * upper[split], *SPACE_RANGE)) * spread


def space_odds(clusters: Clusters, space: float) -> Floats:
    """The log odds that each gap is between words."""
    return np.asarray(SPACE_SLOPE * (clusters.gaps / space - EVEN_ODDS) + STOP_ODDS * clusters.stopped[:-1])


def words_of(clusters: Clusters, space: float, *, at_stops: bool = False) -> list[Span]:
    parted = (clusters.gaps > space) | (at_stops & (clusters.stopped[:-1] > 0))
    lefts, rights = clusters.lefts[np.append(True, parted)], clusters.rights[np.append(parted, True)]
    return [Span(left, right) for left, right in zip(lefts.tolist(), rights.tolist(), strict=True)]


def _clusters(runs: Ints, boxes: Ints, height: int, width: int, spread: float) -> tuple[Ints, Ints, Mask]:
    tops, bottoms = (boxes[:, 1] - height / 2) / spread, (boxes[:, 3] - height / 2) / spread
    letter = (bottoms - tops >= SMALLEST_LETTER) & (tops < 0.35) & (bottoms > -0.35)
    scrap_of_rule = (tops > 0.7) & (boxes[:, 2] - boxes[:, 0] > 1.8 * (boxes[:, 3] - boxes[:, 1]))
    stop = (bottoms > -0.5) & (tops < 2) & (boxes[:, 4] > 0.12 * spread * spread) & ~scrap_of_rule
    covered, stops = np.zeros(width + 1, np.uint8), np.zeros(width + 1, np.uint8)
    lefts, rights, stopped = np.empty(width, np.int64), np.empty(width, np.int64), np.zeros(width, np.uint8)
    _cover(runs, letter, stop, height, spread, covered, stops)
    count = _note_clusters(covered, stops, lefts, rights, stopped)
    return lefts[:count], rights[:count], stopped[:count]


@kernel
def _cover(
    runs: Ints, letter: Mask, stop: Mask, height: int, spread: float, covered: Mask, stops: Mask
) -> None:
    for run in range(len(runs)):
        row, first, end, piece = runs[run]
        if letter[piece]:
            if abs(row - height / 2) <= CORE * spread:
                covered[first:end] = 1
        elif stop[piece]:
            stops[first:end] = 1


@kernel
def _note_clusters(covered: Mask, stops: Mask, lefts: Ints, rights: Ints, stopped: Mask) -> int:
    count = 0
    for x in range(len(lefts)):
        if covered[x]:
            if x == 0 or not covered[x - 1]:
                lefts[count] = x
                count += 1
            rights[count - 1] = x + 1
        elif stops[x] and count:
            stopped[count - 1] = 1
    return count
