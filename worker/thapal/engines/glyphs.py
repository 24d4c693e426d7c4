"""Cuts out the images that the letter classifiers see: a whole scan as one letter, or each span of a word."""

from collections.abc import Sequence

import cv2
import numpy as np

from thapal.arrays import Grey, Ints, Mask
from thapal.errors import UnreadableScan
from thapal.image.paper import darkness_of
from thapal.image.pieces import find_pieces, paint
from thapal.image.primitives import Primitives
from thapal.verdict import Reason

LARGEST_SCAN = 256  # pixels a side; the classifiers look at 32
SPECK = 0.004  # of the largest piece's area; a pulli is larger


def letter_glyph(scan: Grey) -> Mask:
    """The scan's ink, tightly cropped. A word's cleaning would take ட for a ruled line, so it is not used."""
    if (excess := max(scan.shape) // LARGEST_SCAN) > 1 and min(scan.shape) >= excess:
        scan = cv2.resize(scan, None, fx=1 / excess, fy=1 / excess, interpolation=cv2.INTER_AREA)
    darkness, threshold = darkness_of(scan)
    runs, boxes = find_pieces((darkness > threshold).view(np.uint8))
    if not len(boxes):
        raise UnreadableScan(Reason.BLANK, "there is no writing in the image")
    kept = boxes[:, 4] >= SPECK * boxes[:, 4].max()
    (left, top), (right, bottom) = boxes[kept, :2].min(axis=0), boxes[kept, 2:4].max(axis=0)
    return paint(runs, kept.view(np.uint8), *scan.shape)[top:bottom, left:right]


def span_glyphs(primitives: Primitives, spans: Ints) -> list[Mask]:
    """Each span's own ink, without the parts of its neighbours that reach into its box."""
    labels = primitives.labels()
    boxed = (
        (labels[top:bottom, left:right], first, n) for first, n, left, top, right, bottom in spans.tolist()
    )
    return [((box > first) & (box <= first + count)).view(np.uint8) for box, first, count in boxed]


def framed(glyphs: Sequence[Mask], size: int) -> Grey:
    """[glyph, row, column]: each stretched to a square. A pixel is its share of ink, from 0 to 255."""
    frames = np.empty((len(glyphs), size, size), np.uint8)
    for frame, glyph in zip(frames, glyphs, strict=True):
        # Plain bilinear sampling steps over thin strokes, so a large glyph is first averaged down.
        shade, (height, width) = glyph * np.uint8(255), glyph.shape
        if max(height, width) > 1.5 * size:
            smaller = min(width, size), min(height, size)
            shade = np.asarray(cv2.resize(shade, smaller, interpolation=cv2.INTER_AREA))
        frame[:] = cv2.resize(shade, (size, size), interpolation=cv2.INTER_LINEAR)
    return frames
