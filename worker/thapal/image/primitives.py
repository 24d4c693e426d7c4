"""Pre-segmentation: cuts a word into primitives, each a letter or part of one.

Where letters touch, the ink's upper or lower profile dips. The word is cut at the deepest point of each such
cavity, and the connected pieces that result are put in the order of their centroids.
"""

from dataclasses import dataclass

import numpy as np

from thapal.arrays import Floats, Ints, Mask
from thapal.compiled import kernel
from thapal.errors import UnreadableScan
from thapal.image.pieces import find_pieces, paint
from thapal.verdict import Reason

CAVITY_DEPTH = 1.0  # stroke widths; the paper's 4 misses most joins between real letters
DEEPEST_CAVITY = 0.45  # spreads; so that a thick pen does not hide the cavities
CLOSEST_CUTS = 0.5  # spreads
CRUMB_AREA = 0.06  # square spreads
MAX_PRIMITIVES = 400
OVER_HEADLINE = 0.55  # spreads from the headline's middle to where the signs above it are cut off
SIGN_LAG = 1.0  # spreads; a sign is ordered as if it stood this far right, so that it follows its letter


@dataclass(frozen=True)
class Primitives:
    ink: Mask  # the upright word
    spread: float  # in its pixels; the band's middle is its middle row
    stroke_width: int
    cuts: Ints  # columns
    boxes: Ints  # left, top, right, bottom, area; in centroid order
    runs: Ints  # row, first column, column after the last, primitive (-1 for a crumb)

    def __len__(self) -> int:
        return len(self.boxes)

    def labels(self) -> Ints:
        """An image holding each primitive's number from 1, and 0 elsewhere."""
        numbers = np.append(np.arange(1, len(self) + 1), 0)
        return paint(self.runs, numbers, *self.ink.shape)


def segment(ink: Mask, spread: float) -> Primitives:
    width = stroke_width(ink)
    cuts = _cut_columns(ink, min(CAVITY_DEPTH * width, DEEPEST_CAVITY * spread), int(CLOSEST_CUTS * spread))
    runs, boxes = find_pieces(ink, cuts)
    return _ordered(ink, spread, width, cuts, runs, boxes, np.zeros(len(boxes)))


def segment_under_headline(ink: Mask, spread: float) -> Primitives:
    """For letters that hang from a bar: cuts through it at the cavities below, and parts the signs above."""
    width, middle = stroke_width(ink), len(ink) // 2
    highest = max(0, middle - int(2 * spread))
    bar = highest + int(np.argmax(np.convolve(ink[highest:middle].sum(axis=1), np.ones(width), "same")))
    letters, signs = ink.copy(), ink.copy()
    brow = max(0, bar - int(OVER_HEADLINE * spread))
    letters[:brow] = signs[brow:] = 0
    depth = min(CAVITY_DEPTH * width, DEEPEST_CAVITY * spread)
    cuts = _cut_columns(letters, depth, int(CLOSEST_CUTS * spread))
    below, above = find_pieces(letters, cuts), find_pieces(signs)
    above.runs[:, 3] += len(below.boxes)
    lags = np.repeat((0.0, SIGN_LAG * spread), (len(below.boxes), len(above.boxes)))
    runs, boxes = np.concatenate([above.runs, below.runs]), np.concatenate([below.boxes, above.boxes])
    return _ordered(ink, spread, width, cuts, runs, boxes, lags)


def _ordered(
    ink: Mask, spread: float, width: int, cuts: Mask, runs: Ints, boxes: Ints, lags: Floats
) -> Primitives:
    boxes = _in_centroid_order(runs, boxes, lags, CRUMB_AREA * spread * spread)
    if len(boxes) > MAX_PRIMITIVES:
        raise UnreadableScan(
            Reason.TOO_LARGE, f"the ink falls into {len(boxes)} primitives; the limit is {MAX_PRIMITIVES}"
        )
    return Primitives(ink, spread, width, np.flatnonzero(cuts), boxes, runs)


def stroke_width(ink: Mask) -> int:
    """The commonest length of a run of ink, across and down."""
    counts = np.zeros(max(ink.shape) + 1, np.int32)
    _count_runs(ink, np.zeros(ink.shape[1], np.int32), counts)
    return int(counts[1:].argmax()) + 1


@kernel
def _count_runs(ink: Mask, down: Ints, counts: Ints) -> None:
    height, width = ink.shape
    for y in range(height):
        across = 0
        for x in range(width):
            if ink[y, x]:
                across += 1
                down[x] += 1
            elif across or down[x]:
                counts[across] += 1
                counts[down[x]] += 1
                across = down[x] = 0


def _cut_columns(ink: Mask, depth: float, closest: int) -> Mask:
    height, width = ink.shape
    profiles, cuts = np.full((2, width), height, np.int32), np.zeros(width, np.uint8)
    _note_profiles(ink, profiles[0], profiles[1])
    for profile in profiles:
        _cut_cavities(profile, height, depth, closest, cuts)
    return cuts


@kernel
def _note_profiles(ink: Mask, upper: Ints, lower: Ints) -> None:
    height, width = ink.shape
    for y in range(height):
        for x in range(width):
            upper[x] = min(upper[x], y if ink[y, x] else height)
            lower[x] = min(lower[x], height - 1 - y if ink[y, x] else height)


@kernel
def _cut_cavities(profile: Ints, empty: int, depth: float, closest: int, cuts: Mask) -> None:
    """`profile` is each column's distance from the edge to ink. Cuts at dips `depth` below both rims."""
    rim, floor, first, last = profile[0], profile[0], 0, 0
    for x in range(1, len(profile)):
        if profile[x] > floor:
            floor, first, last = profile[x], x, x
        elif profile[x] == floor:
            last = x
        elif floor - rim > depth and floor - profile[x] > depth:
            column = (first + last + 1) // 2
            crowded = 0
            for near in range(max(0, column - closest), min(column + closest + 1, len(cuts))):
                crowded |= cuts[near]
            if floor == empty or not crowded:
                cuts[column] = 1
            rim = floor = profile[x]
        elif profile[x] < rim:
            rim = floor = profile[x]


def _in_centroid_order(runs: Ints, boxes: Ints, lags: Floats, least_area: float) -> Ints:
    """The boxes left to right, then top to bottom, less crumbs. Renumbers `runs` to match."""
    y, first, after, piece = runs.T
    moments = np.bincount(piece, ((first + after) / 2 + y * 1e-4) * (after - first), len(boxes))
    order = np.argsort(lags + moments / boxes[:, 4], kind="stable")
    order = order[boxes[order, 4] >= least_area]
    place = np.full(len(boxes), -1, np.int32)
    place[order] = np.arange(len(order))
    runs[:, 3] = place[piece]
    return np.asarray(boxes[order])
