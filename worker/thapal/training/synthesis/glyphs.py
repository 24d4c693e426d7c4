"""Real glyphs as strokes, sorted by writer, each sized and placed as it would stand in a line.

Lengths are in x-heights. The baseline is y = 0, and y grows downward.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import cv2
import numpy as np

from thapal.arrays import Mask
from thapal.errors import DataError
from thapal.image.decode import decode
from thapal.image.pieces import find_pieces, paint
from thapal.labelled import Sample
from thapal.training.synthesis.chance import one_of
from thapal.training.synthesis.fonts import Font
from thapal.training.synthesis.strokes import Random, Strokes, strokes_of

PULLI = "்"
FONT_SIZE = 96
X_HEIGHT_LETTER = "ப"
POINTS_A_HEIGHT = 14
WIDEST_HAND = 1.7  # a glyph's width is kept within this factor of the fonts'


class Shape(NamedTuple):
    top: float
    bottom: float
    width: float


@dataclass(frozen=True)
class Glyph:
    body: Strokes  # starts at x = 0
    dot: Strokes | None = None  # the pulli, when it stands clear of the body


Hand = dict[str, list[Glyph]]  # one writer's glyphs, by unit


@dataclass(frozen=True)
class GlyphSet:
    hands: Sequence[Hand]

    def glyph(self, hand: Hand, unit: str, rng: Random) -> Glyph:
        """One of the hand's glyphs; or another writer's, where it has none."""
        choices = hand.get(unit) or self._everyones.get(unit)
        if not choices:
            raise DataError(f"the glyph set has no {unit}, which the training text needs")
        return one_of(choices, rng)

    @cached_property
    def _everyones(self) -> Hand:
        pooled: Hand = {}
        for hand in self.hands:
            for unit, glyphs in hand.items():
                pooled.setdefault(unit, []).extend(glyphs)
        return pooled


def measure_shapes(fonts: Sequence[Font], units: Iterable[str]) -> dict[str, Shape]:
    """Where each unit stands in a line, which cropped glyphs do not say: the median over the fonts."""
    measured = defaultdict(list)
    for hand in font_hands(fonts, units).hands:
        for unit, (glyph,) in hand.items():
            xs, ys = glyph.body[:, 0], glyph.body[:, 1]
            measured[unit].append((ys.min(), ys.max(), xs.max()))
    if not measured:
        raise DataError("composing words from glyphs needs a Tamil font, to size them. Give --fonts")
    return {unit: Shape(*np.median(rows, axis=0)) for unit, rows in measured.items()}


def font_hands(fonts: Sequence[Font], units: Iterable[str]) -> GlyphSet:
    """Each font thinned to strokes, as one more writer."""
    hands, wanted = [], list(units)
    for font in fonts:
        if not font.covers(X_HEIGHT_LETTER):
            continue
        reference = _font_strokes(font, X_HEIGHT_LETTER)[:, 1]
        baseline, x_height = reference.max(), np.ptp(reference)
        hand = {}
        for unit in filter(font.covers, wanted):
            strokes = _font_strokes(font, unit)
            if len(strokes):
                strokes[:, :2] = (strokes[:, :2] - (strokes[:, 0].min(), baseline)) / x_height
                hand[unit] = [Glyph(strokes)]
        hands.append(hand)
    return GlyphSet(hands)


def load_glyphs(samples: Iterable[Sample], shapes: dict[str, Shape]) -> GlyphSet:
    hands: dict[str | None, Hand] = defaultdict(lambda: defaultdict(list))
    for sample in samples:
        ink = (decode(sample.read()) < 128).astype(np.uint8)
        if sample.text in shapes and ink.any():
            hands[sample.writer][sample.text].append(_placed(ink, sample.text, shapes))
    return GlyphSet([dict(hand) for hand in hands.values()])


def _font_strokes(font: Font, unit: str) -> Strokes:
    if unit in "ாெேை":
        # Alone, a vowel sign is drawn with a dotted circle. Write it on a letter, and cut the letter off.
        ink, baseline = font.render(X_HEIGHT_LETTER + unit, FONT_SIZE)
        letter = font.render(X_HEIGHT_LETTER, FONT_SIZE)[0].shape[1]
        ink = ink[:, letter:] if unit == "ா" else ink[:, :-letter]
    else:
        ink, baseline = font.render(unit, FONT_SIZE)
    strokes = strokes_of((ink > 127).astype(np.uint8), 5)
    strokes[:, 1] -= baseline
    return strokes


def _placed(ink: Mask, unit: str, shapes: dict[str, Shape]) -> Glyph:
    _, _, wide, tall = cv2.boundingRect(ink)
    stretched = ink.shape[0] == ink.shape[1] and min(wide, tall) > 0.9 * len(ink)  # its aspect is lost
    dot_ink = _clear_dot(ink) if unit.endswith(PULLI) else None
    step = max(2, max(tall, wide // 2) // POINTS_A_HEIGHT)
    body = strokes_of(ink if dot_ink is None else ink - dot_ink, step)
    shape = shapes[unit if dot_ink is None else unit[:-1]]

    corner, size = body[:, :2].min(axis=0), np.maximum(np.ptp(body[:, :2], axis=0), 1)
    height = shape.bottom - shape.top
    own_width = size[0] / size[1] * height / shape.width
    # A writer who draws a letter wide also draws it low, so the difference is shared.
    ratio = 1.0 if stretched else min(max(own_width**0.75, 1 / WIDEST_HAND), WIDEST_HAND)
    scale = np.array([shape.width * ratio, height]) / size
    body[:, :2] = (body[:, :2] - corner) * scale + (0, shape.top)
    if dot_ink is None:
        return Glyph(body)
    dot = strokes_of(dot_ink, 2)
    dot[:, :2] = (dot[:, :2] - corner) * scale + (0, shape.top)
    dot[:, 1] += max(0.0, shape.top - 0.6 - dot[:, 1].max())
    return Glyph(body, dot)


def _clear_dot(ink: Mask) -> Mask | None:
    runs, boxes = find_pieces(ink)
    if len(boxes) < 2:
        return None
    highest = int(np.argmin(boxes[:, 1] + boxes[:, 3]))
    left, top, right, bottom, _ = boxes[highest]
    rest = np.delete(boxes, highest, axis=0)
    rest_top, rest_size = rest[:, 1].min(), (rest[:, 2:4].max(axis=0) - rest[:, :2].min(axis=0)).max()
    if max(right - left, bottom - top) > 0.35 * rest_size or top > rest_top:
        return None
    return paint(runs, (np.arange(len(boxes)) == highest).astype(np.uint8), *ink.shape)
