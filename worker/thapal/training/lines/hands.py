"""Real letters and digits as pen strokes, to be set side by side in any text."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

import cv2
import numpy as np

from thapal.arrays import Grey, Mask
from thapal.image.decode import decode
from thapal.image.paper import dark_on_light
from thapal.labelled import Sample
from thapal.training.synthesis.glyphs import Glyph, Hand
from thapal.training.synthesis.latin_hands import CAPITAL_HEIGHT
from thapal.training.synthesis.strokes import strokes_of

TRACED_HEIGHT = 40  # pixels
DIGITS_A_HAND = 4  # of each digit
# Top and bottom in x-heights, which a cropped letter does not show. Capitals and digits are the rest.
_EXTENTS = {
    **dict.fromkeys("acemnorsuvwxz", (-1.0, 0.0)),
    **dict.fromkeys("bdhkl", (-1.75, 0.0)),
    **dict.fromkeys("gpqy", (-1.0, 0.8)),
    "f": (-1.7, 0.4),
    "i": (-1.45, 0.0),
    "j": (-1.45, 0.8),
    "t": (-1.55, 0.0),
}


def single_glyphs(samples: Iterable[Sample]) -> list[Hand]:
    """A hand for each writer, from images of one character. Samples with no writer make one hand."""
    hands: dict[str | None, Hand] = defaultdict(lambda: defaultdict(list))
    for sample in samples:
        known = hands[sample.writer][sample.text]
        if sample.writer is None or len(known) < DIGITS_A_HAND:
            known += _glyph(_ink(dark_on_light(decode(sample.read()))), sample.text)
    return [{text: glyphs for text, glyphs in hand.items() if glyphs} for hand in hands.values()]


def block_capitals(samples: Iterable[Sample]) -> list[Hand]:
    """A hand for each name whose letters stand clear of each other."""
    hands = []
    for sample in samples:
        ink = _ink(decode(sample.read()))
        runs = np.flatnonzero(np.diff(ink.any(axis=0), prepend=False, append=False)).reshape(-1, 2)
        if len(runs) == len(sample.text) and sample.text.isalpha():
            hand: Hand = defaultdict(list)
            for letter, (left, right) in zip(sample.text.upper(), runs, strict=True):
                hand[letter] += _glyph(ink[:, left:right], letter)
            hands.append({letter: glyphs for letter, glyphs in hand.items() if glyphs})
    return hands


def with_digits(hands: Sequence[Hand], digit_hands: Sequence[Hand], count: int) -> list[Hand]:
    return [hands[index % len(hands)] | digit_hands[index % len(digit_hands)] for index in range(count)]


def _ink(grey: Grey) -> Mask:
    large = cv2.resize(grey, None, fx=3, fy=3, interpolation=cv2.INTER_CUBIC)
    return cv2.threshold(large, 0, 1, cv2.THRESH_BINARY_INV | cv2.THRESH_OTSU)[1]


def _glyph(ink: Mask, text: str) -> list[Glyph]:
    """None, if the ink is a speck or a shadow."""
    left, top, wide, tall = cv2.boundingRect(np.ascontiguousarray(ink))
    if tall < 15 or wide > 2.6 * tall:
        return []
    size = max(2, wide * TRACED_HEIGHT // tall), TRACED_HEIGHT
    part = cv2.resize(ink[top : top + tall, left : left + wide] * 255, size, interpolation=cv2.INTER_AREA)
    if wide > 0.5 * tall and part.mean() > 165:  # its loops have filled in
        return []
    strokes = strokes_of(np.pad(part > 110, 1).astype(np.uint8), 4)
    if len(strokes) < 4 or np.ptp(strokes[:, 1]) < TRACED_HEIGHT / 2:
        return []
    high, low = _EXTENTS.get(text, (-CAPITAL_HEIGHT, 0.0))
    strokes[:, :2] = (strokes[:, :2] - strokes[:, :2].min(axis=0)) * (low - high) / np.ptp(strokes[:, 1])
    strokes[:, 1] += high
    return [Glyph(strokes)]
