"""Lines of words, some of them struck out, among all the marks that are not strikes."""

from collections.abc import Sequence
from typing import NamedTuple

import cv2
import numpy as np

from thapal.arrays import Floats, Grey
from thapal.image.band import Band
from thapal.image.word import prepare
from thapal.training.synthesis import augment, marks
from thapal.training.synthesis.chance import one_of
from thapal.training.synthesis.strokes import Random

SPREAD, ROWS = 9.0, 108
UNDER_HEADLINE = 0.5  # spreads; a headline draws the ink's middle up from the letters'
STRUCK_SHARE = 0.45

# These keep a line's columns in proportion. The chances are higher than in mail, since each is a near miss.
_MARKS = (
    (augment.underlined, 0.1),
    (augment.ruled, 0.25),
    (augment.postmarked, 0.08),
)
_CAMERAS = (
    augment.blurred,
    augment.blurred,
    augment.darkened,
    augment.darkened,
    augment.one_bit,
    augment.coarse,
    augment.compressed,
)


class StockWord(NamedTuple):
    grey: Grey  # level, on white, `ROWS` high and cut close at both ends
    middle: float  # the row through the middle of its letters

    @classmethod
    def of(cls, scan: Grey, headline: bool) -> "StockWord":
        word = prepare(np.pad(scan, 6, mode="maximum"), headline=headline)
        left, _, width, _ = cv2.boundingRect(word.ink)
        middle, skew, spread = word.band
        scale = SPREAD / spread
        matrix = np.array([[scale, 0, -left * scale], [-skew * scale, scale, ROWS / 2 - middle * scale]])
        darkness = word.darkness * cv2.dilate(word.ink, np.ones((3, 3), np.uint8))
        level = cv2.warpAffine(darkness, matrix, (round(width * scale) + 1, ROWS))
        return cls(255 - level, ROWS / 2 + headline * UNDER_HEADLINE * SPREAD)


def struck_line(stock: Sequence[StockWord], rng: Random) -> tuple[Grey, Floats]:
    """A line, and for each of its columns 1 if it is struck, 0 if not, and NaN where either will do."""
    words = [one_of(stock, rng) for _ in range(rng.choice((1, 1, 1, 2, 2, 3)))]
    grey, spans = _set_in_line(words, rng)
    labels = np.zeros(grey.shape[1])
    if rng.random() < STRUCK_SHARE:
        first, last = sorted(rng.integers(len(words), size=2))
        left, right = spans[first][0], spans[last][1]
        kind = str(rng.choice(list(marks.STRIKES), p=[share for _, share in marks.STRIKES.values()]))
        grey = marks.struck(grey, (left, right), Band(words[first].middle, 0.0, SPREAD), kind, rng)
        labels[max(left - 2 * int(SPREAD), 0) : right + 2 * int(SPREAD)] = np.nan
        labels[left:right] = 1
    if rng.random() < 0.2:
        grey = _underscored(grey, one_of(spans, rng), rng)
    if rng.random() < 0.1:
        grey = _framed(grey, rng)
    if rng.random() < 0.2:
        grey = _cropped(augment.crowded(grey, rng), 4.2, rng)
    else:
        grey = _cropped(grey, ROWS / 2 / SPREAD, rng)
    for mark, chance in _MARKS:
        grey = mark(grey, rng) if rng.random() < chance else grey
    if rng.random() < 0.3:
        grey = _sloped(grey, rng.uniform(-0.12, 0.12) * min(1, 400 / grey.shape[1]))
    for _ in range(rng.choice(3, p=(0.4, 0.5, 0.1))):
        grey = one_of(_CAMERAS, rng)(grey, rng)
    return grey, labels


def _set_in_line(words: Sequence[StockWord], rng: Random) -> tuple[Grey, list[tuple[int, int]]]:
    def paper(spreads: float) -> Grey:
        return np.full((ROWS, round(spreads * SPREAD)), 255, np.uint8)

    margins = rng.uniform(0, 1, 2) * rng.choice((0.8, 4, 4, 10))
    parts, spans, stretch = [paper(margins[0])], [], rng.uniform(0.7, 1.3)
    for word in words:
        left = sum(part.shape[1] for part in parts)
        width = max(round(word.grey.shape[1] * stretch), 1)
        parts += [cv2.resize(word.grey, (width, ROWS)), paper(rng.uniform(1, 4))]
        spans.append((left, left + width))
    grey = np.hstack([*parts[:-1], paper(margins[1])])
    if rng.random() < 0.15:  # a broad pen, whose letters run together
        grey = cv2.erode(grey, np.ones(rng.integers(2, 4, 2), np.uint8))
    return 255 - cv2.convertScaleAbs(255 - grey, alpha=rng.uniform(0.7, 1)), spans


def _underscored(grey: Grey, span: tuple[int, int], rng: Random) -> Grey:
    """One or two lines under a word, straight or wavy, or now and then over it."""
    left, right = span + rng.normal(0, 1.2 * SPREAD, 2)
    columns = np.linspace(left, right, 120)
    rows = rng.uniform(1.6, 3) + rng.normal(0, 0.2) * np.linspace(-1, 1, 120)
    if rng.random() < 0.2:
        rows += 0.3 + 0.3 * np.sin(columns / SPREAD * rng.uniform(1, 4))
    side = 1 if rng.random() < 0.85 else -1
    strokes = [
        np.column_stack([columns, ROWS / 2 + side * (rows + 0.6 * number) * SPREAD])
        for number in range(rng.choice((1, 1, 2)))
    ]
    return marks.penned(grey, strokes, SPREAD * rng.uniform(0.1, 0.45), rng.uniform(0, 90))


def _framed(grey: Grey, rng: Random) -> Grey:
    """A box round the line, which may be parted into cells, or a ring drawn round it."""
    reach, width = SPREAD * rng.uniform(2, 3.6), grey.shape[1]
    top, bottom = ROWS / 2 - reach, ROWS / 2 + reach
    if rng.random() < 0.25:
        angles = np.linspace(0, 2 * np.pi, 60)
        strokes = [
            np.column_stack([width / 2 * (1 + np.cos(angles)), ROWS / 2 + 1.3 * reach * np.sin(angles)])
        ]
    else:
        walls = np.linspace(
            2, width - 3, max(round(width / reach / rng.uniform(1.2, 2.4)), 2) if rng.random() < 0.6 else 2
        )
        strokes = [np.array([(2, row), (width - 3, row)]) for row in (top, bottom)]
        strokes += [np.array([(column, top), (column, bottom)]) for column in walls]
    return marks.penned(grey, strokes, SPREAD * rng.uniform(0.08, 0.3), rng.uniform(0, 150))


def _cropped(grey: Grey, reach: float, rng: Random) -> Grey:
    above, below = rng.uniform(2.0, reach, 2) * SPREAD
    return grey[int(ROWS / 2 - above) : int(ROWS / 2 + below)]


def _sloped(grey: Grey, slope: float) -> Grey:
    height, width = grey.shape
    matrix = np.array([[1, 0, 0], [slope, 1, max(-slope * width, 0)]])
    return cv2.warpAffine(grey, matrix, (width, height + int(abs(slope) * width)), borderValue=(255,))
