"""A photo or scan reduced to its writing: level, at a handy size, without paper, background or rules."""

import math
from dataclasses import dataclass

import cv2
import numpy as np

from thapal.arrays import Floats, Grey, Ints, Mask
from thapal.compiled import kernel
from thapal.errors import UnreadableScan
from thapal.image.page.deskew import is_sideways, tilt_of
from thapal.image.page.ground import writing_in
from thapal.image.page.postmarks import without_rings
from thapal.image.page.ruling import rule_lengths
from thapal.image.pieces import Pieces, find_pieces, paint
from thapal.image.scaling import shrunk
from thapal.verdict import Reason

SURVEY_PIXELS = 300_000
MOST_PIXELS = 2_500_000  # of a closer look, which a full page of small writing needs
LONGEST_SIDE = 4000
SMALLEST_SPREAD = 4.0  # pixels; smaller writing gets a closer look, if the image has more to show
CLOSER_SPREAD = 6.0
SLIGHT_TILT = math.radians(3)  # lines follow this much by themselves, and turning blurs

SHORTEST_LONG_RULE = 100  # pixels
LEVEL_RULE_SPREADS = 17.0
HEADLINE_RULE_SPREADS = 48.0  # longer than the headline of any word
UPRIGHT_RULE_SPREADS = 16.0
TALLEST_WRITING = 22.0  # spreads: three lines that touch
MOST_PITCHES = 0.9  # in a spread; ordinary writing has 0.8
LETTER_PENS = 1.9
LETTER_CROSSINGS = 1.25  # strokes to a row


@dataclass(frozen=True)
class Sheet:
    darkness: Grey
    threshold: int
    pieces: Pieces  # of the ink
    spread: float  # the usual vertical deviation of a letter's ink: the unit of every length here
    to_scan: Floats  # the 3 x 3 map from these pixels to the scan's


def sheet_of(grey: Grey, *, headline: bool = False, upside_down: bool = False) -> Sheet:
    scale = min(1.0, math.sqrt(SURVEY_PIXELS / grey.size), LONGEST_SIDE / max(grey.shape))
    sheet = _survey(grey, (0, 0, grey.shape[1], grey.shape[0]), scale, headline)
    if sheet.spread < SMALLEST_SPREAD and scale < 1:
        _, _, width, height = region = _written_part(sheet, grey)
        closer = min(1.0, scale * CLOSER_SPREAD / sheet.spread, math.sqrt(MOST_PIXELS / (width * height)))
        sheet = _survey(grey, region, min(closer, LONGEST_SIDE / max(width, height)), headline)
    if upside_down:
        darkness, to_scan = _quarter_turned(*_quarter_turned(sheet.darkness, sheet.to_scan))
        return _measured(darkness, sheet.threshold, to_scan)
    return sheet


def _survey(grey: Grey, region: tuple[int, int, int, int], scale: float, headline: bool) -> Sheet:
    left, top, width, height = region
    part = grey[top : top + height, left : left + width]
    small = shrunk(part, *(max(1, round(side * scale)) for side in part.shape[::-1]))
    to_scan = np.array([[width / small.shape[1], 0, left], [0, height / small.shape[0], top], [0, 0, 1]])
    darkness, threshold = writing_in(small)
    if abs(tilt := tilt_of(darkness, threshold)) > SLIGHT_TILT:
        darkness, to_scan = _turned(darkness, to_scan, tilt)

    # How long a rule must be depends on the size of the writing, which rules distort: the longest go first.
    level, upright = rule_lengths(darkness)
    long = max(small.shape) / 4
    wide, tall = (min(long, max(side / 2, SHORTEST_LONG_RULE)) for side in small.shape[::-1])
    rough = _measured(_without(darkness, level, upright, wide, tall), threshold, to_scan)
    if is_sideways(_ink(rough.pieces, rough.spread, darkness.shape), rough.spread):
        darkness, to_scan = _quarter_turned(darkness, to_scan)
        level, upright = (np.ascontiguousarray(np.rot90(lengths, -1)) for lengths in (upright, level))
    across = rough.spread * (HEADLINE_RULE_SPREADS if headline else LEVEL_RULE_SPREADS)
    down = min(rough.spread * UPRIGHT_RULE_SPREADS, max(0.9 * len(darkness), 6 * rough.spread))
    sheet = _measured(_without(darkness, level, upright, across, down), threshold, to_scan)
    unmarked = without_rings(sheet.darkness, sheet.pieces, sheet.spread)
    return sheet if unmarked is sheet.darkness else _measured(unmarked, threshold, to_scan)


def _turned(darkness: Grey, to_scan: Floats, angle: float) -> tuple[Grey, Floats]:
    height, width = darkness.shape
    back = np.array([[math.cos(angle), -math.sin(angle)], [math.sin(angle), math.cos(angle)]])
    corners = np.array([(0, 0), (width, 0), (0, height), (width, height)]) @ back
    to_tilted = np.column_stack([back, back @ corners.min(axis=0)])
    wide, tall = np.ptp(corners, axis=0).astype(int).tolist()
    if wide * tall > 2 * MOST_PIXELS:  # a long strip, whose writing can only run along it
        return darkness, to_scan
    level = cv2.warpAffine(darkness, to_tilted, (wide, tall), flags=cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP)
    return level, to_scan @ np.vstack([to_tilted, (0, 0, 1)])


def _quarter_turned(darkness: Grey, to_scan: Floats) -> tuple[Grey, Floats]:
    back = np.array([[0, 1, 0], [-1, 0, len(darkness) - 1], [0, 0, 1]])
    return cv2.rotate(darkness, cv2.ROTATE_90_CLOCKWISE), to_scan @ back


@kernel
def _without(darkness: Grey, level: Ints, upright: Ints, across: float, down: float) -> Grey:
    kept = np.empty_like(darkness)
    widest, tallest = np.int16(across), np.int16(down)
    for y in range(darkness.shape[0]):
        for x in range(darkness.shape[1]):
            kept[y, x] = darkness[y, x] * ((level[y, x] < widest) & (upright[y, x] < tallest))
    return kept


def _measured(darkness: Grey, threshold: int, to_scan: Floats) -> Sheet:
    pieces = find_pieces(cv2.threshold(darkness, threshold, 1, cv2.THRESH_BINARY)[1])
    left, top, right, bottom, area = pieces.boxes.T
    wide, tall = right - left, bottom - top
    letters = (tall >= 4) & (area >= 8) & (wide < 25 * tall) & (tall < 10 * wide)
    if np.count_nonzero(drawn := letters & _of_strokes(pieces)) >= 3:
        letters = drawn
    if not letters.any():
        raise UnreadableScan(Reason.BLANK, "there is no writing in the image")
    spreads = _spreads(*pieces)[letters]
    order = np.argsort(spreads)
    # Weighed by width, so that dots count for little; but no one stamp or signature outweighs the letters.
    weights = np.cumsum(np.minimum(wide, 4 * np.quantile(wide[letters], 0.8))[letters][order])
    spread = float(spreads[order[np.searchsorted(weights, weights[-1] / 2)]])
    spread = min(spread, MOST_PITCHES * _stroke_pitch(pieces.runs[letters[pieces.runs[:, 3]]]))
    return Sheet(darkness, threshold, pieces, max(spread, 1.5), to_scan)


def _stroke_pitch(runs: Ints) -> float:
    """The usual step from stroke to stroke. Lines that touch make tall pieces, but leave this as it is."""
    apart = (runs[1:, 0] == runs[:-1, 0]) & (runs[1:, 1] - runs[:-1, 2] >= 2)
    return float(np.median(np.diff(runs[:, 1])[apart])) if apart.any() else math.inf


@kernel
def _spreads(runs: Ints, boxes: Ints) -> Floats:
    sums = np.zeros((len(boxes), 2))
    for run in range(len(runs)):
        row, length, piece = runs[run, 0], runs[run, 2] - runs[run, 1], runs[run, 3]
        sums[piece, 0] += length * row
        sums[piece, 1] += length * row * row
    return np.sqrt(np.maximum(sums[:, 1] / boxes[:, 4] - (sums[:, 0] / boxes[:, 4]) ** 2, 0.0))


def letter_like(pieces: Pieces, spread: float) -> Mask:
    """Which pieces may be letters or words, and not dots, scraps of rules, stains or the sheet's edge."""
    tall = (pieces.boxes[:, 3] - pieces.boxes[:, 1]) / spread
    return np.asarray((tall >= 1.2) & (tall <= TALLEST_WRITING) & _of_strokes(pieces), np.uint8)


def _of_strokes(pieces: Pieces) -> Mask:
    """Unlike a blot or a streak, a letter is larger both ways than its pen is wide, or crosses rows twice."""
    left, top, right, bottom, area = pieces.boxes.T
    runs = np.bincount(pieces.runs[:, 3], minlength=len(area))
    thin = np.minimum(right - left, bottom - top) >= LETTER_PENS * area / runs
    return np.asarray(thin | ((runs >= LETTER_CROSSINGS * (bottom - top)) & (bottom - top >= area / runs)))


def _ink(pieces: Pieces, spread: float, shape: tuple[int, ...]) -> Mask:
    return paint(pieces.runs, letter_like(pieces, spread), *shape)


def _written_part(sheet: Sheet, grey: Grey) -> tuple[int, int, int, int]:
    boxes = sheet.pieces.boxes[letter_like(sheet.pieces, sheet.spread) > 0]
    if not len(boxes):
        return 0, 0, grey.shape[1], grey.shape[0]
    margin = 8 * sheet.spread
    corners = np.vstack([boxes[:, columns] for columns in ([0, 1], [2, 1], [0, 3], [2, 3])])
    points = corners @ sheet.to_scan[:2, :2].T + sheet.to_scan[:2, 2]
    margin *= np.hypot(*sheet.to_scan[0, :2])
    left, top = np.clip(points.min(axis=0) - margin, 0, np.array(grey.shape[::-1]) - 1).astype(int).tolist()
    right, bottom = np.minimum(points.max(axis=0) + margin, grey.shape[::-1]).astype(int).tolist()
    return left, top, max(right - left, 1), max(bottom - top, 1)
