"""Parts of real Latin names that can be cut out with no character boxes: single words, and first capitals."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import pairwise

import cv2
import numpy as np

from thapal.arrays import Grey, Mask
from thapal.image.paper import darkness_of
from thapal.training.synthesis.glyphs import Glyph, Hand
from thapal.training.synthesis.latin_hands import CAPITAL_HEIGHT
from thapal.training.synthesis.real import STORED_SPREAD
from thapal.training.synthesis.strokes import strokes_of

CLEAR_GAP = 1.5  # a space is trusted when it is this much wider than every gap between letters
WIDTH_TOLERANCE = 1.4  # of a word's width a letter, against the whole name's
# Width over height. Anything narrower is part of a letter, and anything wider has the next one attached.
CAPITAL_ASPECTS = {"I": (0.1, 0.9), "M": (0.7, 1.4), "W": (0.7, 1.5)}
USUAL_ASPECTS = (0.5, 1.05)


def words_in(scan: Grey, text: str) -> list[tuple[Grey, str]]:
    """Each word of the name, or the whole name where its spaces are not plain to see."""
    words, runs = text.split(), _inked_columns(_ink(scan))
    if not 1 < len(words) < len(runs):
        return [(scan, text)]
    gaps = runs[1:, 0] - runs[:-1, 1]
    widest = np.argsort(-gaps)
    spaces = np.sort(widest[: len(words) - 1])
    widths = runs[[*spaces, -1], 1] - runs[[0, *spaces + 1], 0]
    pitches = widths / [len(word) for word in words] / (widths.sum() / sum(map(len, words)))
    clear = gaps[spaces].min() >= CLEAR_GAP * gaps[widest[len(spaces)]]
    if not clear or np.abs(np.log(pitches)).max() > np.log(WIDTH_TOLERANCE):
        return [(scan, text)]
    cuts = [0, *(runs[spaces, 1] + gaps[spaces] // 2), scan.shape[1]]
    return [(scan[:, left:right], word) for (left, right), word in zip(pairwise(cuts), words, strict=True)]


def first_capitals(words: Iterable[tuple[Grey, str]]) -> Hand:
    """The capitals that stand clear of the rest of their word."""
    hand: Hand = defaultdict(list)
    for scan, text in words:
        ink = _ink(scan)
        runs = _inked_columns(ink)
        if not ("A" <= text[0] <= "Z" and len(runs) > 1):
            continue
        letter = np.ascontiguousarray(ink[:, runs[0, 0] : runs[0, 1]])
        _, top, wide, tall = cv2.boundingRect(letter)
        narrowest, widest = CAPITAL_ASPECTS.get(text[0], USUAL_ASPECTS)
        whole = cv2.connectedComponents(letter)[0] == 2  # the paper, and one piece
        if whole and tall > 2.5 * STORED_SPREAD and narrowest < wide / tall < widest:
            strokes = strokes_of(np.pad(letter, 1), 3)
            strokes[:, :2] = (strokes[:, :2] - (0, top + tall)) * CAPITAL_HEIGHT / tall
            hand[text[0]].append(Glyph(strokes))
    return dict(hand)


def _ink(scan: Grey) -> Mask:
    darkness, threshold = darkness_of(scan)
    return (darkness > 0.8 * threshold).astype(np.uint8)


def _inked_columns(ink: Mask) -> np.ndarray:
    """The first column of each stretch of ink, and the column after its last."""
    return np.flatnonzero(np.diff(ink.any(axis=0), prepend=False, append=False)).reshape(-1, 2)
