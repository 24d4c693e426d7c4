"""Projection segmentation: parts a word at its gaps, and marks where touching letters might part."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from thapal.arrays import Ints, Mask
from thapal.engines.edm.skew import SPREAD
from thapal.errors import UnreadableScan
from thapal.image.pieces import find_pieces, paint
from thapal.image.primitives import MAX_PRIMITIVES, Primitives, stroke_width
from thapal.verdict import Reason

SPECK_AREA = 5  # pixels
CLOSEST_CUTS = round(0.45 * SPREAD)
NARROWEST_LETTER = round(1.2 * SPREAD)
SHORTEST_STEM = 2 * SPREAD
DOUBLE_STEM = 1.6  # stroke widths
VALLEY_REACH = 2  # columns to each side, over which a valley's sharpness is measured
LEAST_SHARPNESS = 0.4


@dataclass(frozen=True)
class Slices:
    """The ink between one possible cut and the next. Cut i lies before slice i; the last ends the word."""

    primitives: Primitives
    labels: Ints  # an image of each slice's number, from 1
    gaps: tuple[int, ...]  # the cuts that cross no ink, with both ends of the word

    def ink(self, first: int, after: int) -> Mask:
        """The slices between two cuts, tightly cropped."""
        boxes = self.primitives.boxes[first:after]
        (left, top), (right, bottom) = boxes[:, :2].min(axis=0), boxes[:, 2:4].max(axis=0)
        labels = self.labels[top:bottom, left:right]
        return np.asarray((labels > first) & (labels <= after)).view(np.uint8)


def slices_of(ink: Mask, overlap: float) -> Slices:
    """Pieces of ink make one pattern when their columns overlap by over `overlap` of the narrower's width."""
    pieces = find_pieces(ink)
    pattern_of = _patterns(pieces.boxes, overlap)[pieces.runs[:, 3]]
    if not len(pattern_of) or pattern_of.max() < 0:
        raise UnreadableScan(Reason.BLANK, "there is no print in the image, only specks")
    pen, ones = stroke_width(ink), np.ones(len(pieces.boxes), np.uint8)
    runs: list[Ints] = []
    gaps, columns = [0], []
    for pattern in range(pattern_of.max() + 1):
        own = pieces.runs[pattern_of == pattern]
        left, right = own[:, 1].min(), own[:, 2].max()
        drawn = paint(own - np.array([0, left, left, 0], np.int32), ones, len(ink), right - left)
        edges = [left, *(left + column for column in possible_cuts(drawn, pen)), right]
        for start, end in pairwise(edges):
            cut = np.column_stack([own[:, 0], own[:, 1:3].clip(start, end), np.full(len(own), len(runs))])
            runs.append(cut[cut[:, 1] < cut[:, 2]].astype(np.int32))
        gaps.append(len(runs))
        columns += edges[1:-1]
        if len(runs) > MAX_PRIMITIVES:
            raise UnreadableScan(Reason.TOO_LARGE, f"the ink falls into over {MAX_PRIMITIVES} slices")
    boxes = np.array([_box(some) for some in runs], np.int32)
    primitives = Primitives(ink, SPREAD, pen, np.array(columns, np.int32), boxes, np.concatenate(runs))
    return Slices(primitives, primitives.labels(), tuple(gaps))


def possible_cuts(pattern: Mask, pen: int) -> list[int]:
    """The valleys of a pattern's projection, and the middle of any stem that is wide enough to be two.

    Loops are counted as filled, or the curve would dip inside a letter as deeply as between two.
    """
    heights = len(pattern) - pattern.argmax(axis=0) - pattern[::-1].argmax(axis=0)
    padded = np.pad(heights, VALLEY_REACH)
    sharpness = (padded[: -2 * VALLEY_REACH] + padded[2 * VALLEY_REACH :]) / heights - 2
    solid = pattern.sum(axis=0) > SHORTEST_STEM
    for start, end in np.flatnonzero(np.diff(solid, prepend=False, append=False)).reshape(-1, 2).tolist():
        if end - start >= DOUBLE_STEM * pen:
            sharpness[(start + end) // 2] = max(sharpness[start:end].max(), LEAST_SHARPNESS)
    sharpness[:NARROWEST_LETTER] = sharpness[-NARROWEST_LETTER:] = 0
    found = []
    while sharpness[column := int(np.argmax(sharpness))] >= LEAST_SHARPNESS:
        found.append(column)
        sharpness[max(0, column - CLOSEST_CUTS) : column + CLOSEST_CUTS] = 0
    return sorted(found)


def _patterns(boxes: Ints, overlap: float) -> Ints:
    """Each piece's pattern, counted from the left; -1 for a speck."""
    patterns, count, start, end = np.full(len(boxes), -1), -1, 0, -1
    for piece in np.argsort(boxes[:, 0], kind="stable"):
        left, _, right, _, area = boxes[piece].tolist()
        if area < SPECK_AREA:
            continue
        if count < 0 or min(end, right) - left < overlap * min(end - start, right - left):
            count, start = count + 1, left
        patterns[piece], end = count, max(end, right)
    return patterns


def _box(runs: Ints) -> tuple[int, ...]:
    rows, lengths = runs[:, 0], runs[:, 2] - runs[:, 1]
    return runs[:, 1].min(), rows.min(), runs[:, 2].max(), rows.max() + 1, lengths.sum()
