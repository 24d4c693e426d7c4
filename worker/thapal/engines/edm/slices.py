"""Projection segmentation: parts a word at its gaps, and marks where touching letters might part."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from thapal.arrays import Ints, Mask
from thapal.engines.edm.skew import SPREAD
from thapal.errors import UnreadableScan
from thapal.image.pieces import find_pieces
from thapal.image.primitives import MAX_PRIMITIVES, Primitives, stroke_width
from thapal.verdict import Reason

SPECK_AREA = 5  # pixels
CLOSEST_CUTS = round(0.9 * SPREAD)
NARROWEST_LETTER = round(1.2 * SPREAD)
THICKEST_JOIN = 3.0  # stroke widths
VALLEY_REACH = 3  # columns to each side, over which a valley's sharpness is measured
LEAST_SHARPNESS = 0.5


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
    pen = stroke_width(ink)
    runs: list[Ints] = []
    gaps, columns = [0], []
    for pattern in range(pattern_of.max() + 1):
        own = pieces.runs[pattern_of == pattern]
        left, right = own[:, 1].min(), own[:, 2].max()
        steps = np.bincount(own[:, 1], minlength=right + 1) - np.bincount(own[:, 2], minlength=right + 1)
        edges = [left, *(left + valleys(np.cumsum(steps)[left:right], pen)), right]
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


def valleys(projection: Ints, pen: int) -> Ints:
    """Columns where little ink lies beside much: peaks of the second difference over its height."""
    padded = np.pad(projection, VALLEY_REACH)
    sharpness = (padded[: -2 * VALLEY_REACH] + padded[2 * VALLEY_REACH :]) / np.maximum(projection, 0.5) - 2
    sharpness[projection > THICKEST_JOIN * pen] = 0
    sharpness[:NARROWEST_LETTER] = sharpness[-NARROWEST_LETTER:] = 0
    found = []
    while sharpness[column := int(np.argmax(sharpness))] >= LEAST_SHARPNESS:
        found.append(column)
        sharpness[max(0, column - CLOSEST_CUTS) : column + CLOSEST_CUTS] = 0
    return np.sort(np.array(found, np.int32))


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
