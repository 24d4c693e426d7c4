"""Closes the gaps within the strokes of dot-matrix print, and of thermal print with white streaks.

Both functions take a word, a line or a block, dark on light. They return an image of the same size, or None
if the writing is not of that kind.
"""

import cv2
import numpy as np

from thapal.arrays import Grey, Ints, Mask
from thapal.image.marks.runs import runs_of
from thapal.image.paper import darkness_of
from thapal.image.pieces import find_pieces

FEWEST_DOTS, MOST_DOTS = 30, 400  # the pitch is measured on no more than the second
DOTTED_SHARE = 0.4  # of the ink; a few dots always touch, and a code beside them may be in solid type
INK = 140  # darkness
DOT_CORES = (INK, 215)  # the second is for dots whose rims meet
BLUR = 0.42  # pitches

FEWEST_UPRIGHT_STREAKS = 2  # one is as likely the gap between two stems
WIDEST_STREAK = 1.5  # stroke widths
STREAK_LEVEL = 0.45  # of the ink that would be there
CONTINUING_SHARE = 0.7  # of the ink on its two sides; less lines up across most gaps between letters
SHATTERED, FEWEST_CUTS = 1.5, 4  # how many times, and how many more, pieces streaks must have made
SLIVER = 2.1  # stroke widths; most pieces of a streaked letter are thinner, and few whole letters are
LARGEST_SPECK = 3  # pixels
ODD_WIDTH = 1.6  # times the narrower streaks' width; a wider gap is between letters


def with_dots_joined(grey: Grey) -> Grey | None:
    darkness, _ = darkness_of(grey)
    if not (pitch := next(filter(None, (_dot_pitch(darkness > core) for core in DOT_CORES)), None)):
        return None
    blurred = cv2.GaussianBlur(darkness.astype(np.float32), (0, 0), BLUR * pitch)
    stroke = float(np.median(blurred[darkness > INK]))
    # A stroke that is one dot wide must come out as dark as one that is two.
    return np.asarray(255 - np.clip((blurred / stroke - 0.25) * 460, 0, 255), np.uint8)


def with_streaks_filled(grey: Grey) -> Grey | None:
    """A dead dot in a print head leaves a line through every stroke that it meets, upright or level."""
    darkness, threshold = darkness_of(grey)
    stroke, pieces = _stroke_width(darkness > threshold), _sizes_of_pieces(darkness)
    if not len(pieces) or np.median(pieces.min(axis=1)) > SLIVER * stroke:
        return None
    for turn, fewest in ((cv2.transpose, 1), (np.asarray, FEWEST_UPRIGHT_STREAKS)):
        filled = _filled(turn(darkness), round(WIDEST_STREAK * stroke) + 2, fewest)
        if filled is not None and len(pieces) >= SHATTERED * len(_sizes_of_pieces(filled)) + FEWEST_CUTS:
            return cv2.bitwise_not(turn(filled))
    return None


def _sizes_of_pieces(darkness: Grey) -> Ints:
    """The width and height of each, but for specks."""
    boxes = find_pieces((darkness > INK).view(np.uint8)).boxes
    return (boxes[:, 2:4] - boxes[:, :2])[boxes[:, 4] > LARGEST_SPECK]


def _dot_pitch(cores: Mask) -> float | None:
    """From each dot to the next, if most of the ink is in small round dots that lie close together."""
    boxes = find_pieces(cores.view(np.uint8)).boxes
    if len(boxes) < FEWEST_DOTS:
        return None
    sizes, areas = (boxes[:, 2:4] - boxes[:, :2]).max(axis=1), boxes[:, 4]
    # By ink and not by count, or specks would decide.
    size = sizes[(order := np.argsort(sizes))][
        np.searchsorted(areas[order].cumsum(), DOTTED_SHARE * areas.sum())
    ]
    dots = boxes[(2 * sizes >= size) & (sizes <= size + 1) & (2 * areas >= sizes**2)]
    if len(dots) < FEWEST_DOTS:
        return None
    centres = (dots[:MOST_DOTS, :2] + dots[:MOST_DOTS, 2:4]) @ (0.5, 0.5j)
    distances = np.abs(centres[:, None] - centres)
    np.fill_diagonal(distances, np.inf)
    pitch = float(np.median(distances.min(axis=1)))
    return pitch if pitch <= 3 * size + 2 else None


def _stroke_width(ink: Mask) -> float:
    """The longer of the mean runs across and down, since streaks shorten one of them."""
    runs = min(int(np.count_nonzero(rows[1:] > rows[:-1])) for rows in (ink, ink.T))
    return 0.7 * int(np.count_nonzero(ink)) / max(runs, 1)


def _filled(darkness: Grey, widest: int, fewest: int) -> Grey | None:
    """With its upright streaks filled, if it has enough of them."""
    gaps = runs_of(_pale(darkness, _closed(darkness, widest))).tolist()
    streaks = [gap for gap in gaps if _strokes_cross(darkness, *gap)]
    if len(streaks) < fewest:
        return None
    widest = int(ODD_WIDTH * np.quantile([end - first for first, end in streaks], 0.3)) + 1
    # A streak that runs along a stroke fails the test above, so every gap as narrow is closed too.
    closed = _closed(darkness, widest)
    filled = np.where(np.convolve(_pale(darkness, closed), np.ones(3))[1:-1] > 0, closed, darkness)
    for first, end in streaks:
        if end - first <= widest:
            left, right = _sides(darkness, first, end)
            shares = np.linspace(0, 1, end - first + 2)
            between = (left * (1 - shares) + right * shares).astype(np.uint8)
            filled[:, first - 1 : end + 1] = np.maximum(filled[:, first - 1 : end + 1], between)
    return filled


def _closed(darkness: Grey, gap: int) -> Grey:
    return cv2.morphologyEx(darkness, cv2.MORPH_CLOSE, np.ones((1, (gap + 1) | 1), np.uint8))


def _pale(darkness: Grey, closed: Grey) -> Mask:
    """The columns that lack most of the ink that closing gives them."""
    own, whole = (np.sum(image * (closed > INK), axis=0) for image in (darkness, closed))
    return np.asarray(own < STREAK_LEVEL * whole)


def _strokes_cross(darkness: Grey, first: int, end: int) -> bool:
    """Whether the ink on one side of those columns goes on at the other."""
    if first < 2 or end > darkness.shape[1] - 2:
        return False
    left, right = _sides(darkness, first, end)
    drift = np.ones(((end - first) | 1, 1), np.uint8)  # of a slanting stroke
    continuing = np.minimum(left, cv2.dilate(right, drift)).sum()
    return bool(continuing > CONTINUING_SHARE * (left.sum() + right.sum()) / 2)


def _sides(darkness: Grey, first: int, end: int) -> tuple[Grey, Grey]:
    """The ink beside a streak, as two columns. Its edges are soft, so each is the darker of two."""
    left, right = darkness[:, first - 2 : first], darkness[:, end : end + 2]
    return left.max(axis=1, keepdims=True), right.max(axis=1, keepdims=True)
