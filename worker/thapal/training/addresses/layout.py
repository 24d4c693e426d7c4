"""Sets an address on a sheet, word by word."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import cv2
import numpy as np

from thapal.arrays import Floats, Grey
from thapal.image.band import find_band
from thapal.image.word import prepare
from thapal.training.synthesis.chance import one_of
from thapal.training.synthesis.fonts import Font
from thapal.training.synthesis.handwriting import Style, styled
from thapal.training.synthesis.sources import font_strokes
from thapal.training.synthesis.strokes import Random, draw

SPREAD = 9.0  # pixels; every other length here is in spreads
X_HEIGHT = 2.6
STOPS = {".": [(0, 0.4), (0.05, 0.45)], ",": [(0.2, 0.35), (0, 0.9)], "-": [(0, 0), (0.6, -0.03)]}


class Token(NamedTuple):
    text: str
    joined: bool = False  # to the one before, with no space
    is_town: bool = False


class Cutting(NamedTuple):
    """A word off its own paper."""

    darkness: Grey
    middle: float  # row
    spread: float

    @classmethod
    def of(cls, grey: Grey, *, headline: bool = False) -> "Cutting":
        word = prepare(grey, headline=headline)
        left, top, width, height = cv2.boundingRect(word.ink)
        window = np.s_[top : top + height, left : left + width]
        darkness = word.darkness * cv2.dilate(word.ink, np.ones((3, 3), np.uint8))
        middle, skew, spread = find_band(np.ascontiguousarray(word.ink[window]))
        return cls(darkness[window], middle + skew * width / 2, spread)


class Patch(NamedTuple):
    darkness: Grey
    middle: float  # row


class WrittenBlock(NamedTuple):
    darkness: Grey
    baselines: Floats  # rows
    town: Floats  # its middle, as x and y


@dataclass(frozen=True)
class Hand:
    cutting: Callable[[str], Cutting | None]  # what it has none for is set in a font
    fonts: Sequence[Font]  # the first that has a text's letters is used
    printed: bool = False
    capitals: bool = False


def write(lines: Sequence[Sequence[Token]], hand: Hand, rng: Random) -> WrittenBlock:
    style = replace(Style.random(rng, fast=False), haste=1, width=rng.uniform(0.85, 1.15))
    loose = 0.0 if hand.printed else 1.0
    touching = rng.random() < 0.35
    pitch = SPREAD * (rng.uniform(4.4, 5.5) if touching else rng.uniform(5.5, 9))
    space, indent = (rng.uniform(1.8, 4.5) if loose else 1.5), loose * one_of((0, 0, 1, 3), rng)
    sheet = np.zeros((int(pitch * (len(lines) + 1) + 16 * SPREAD), int(260 * SPREAD)), np.uint8)
    rows = 8 * SPREAD + pitch * np.arange(len(lines))
    town = np.zeros(2)
    for number, (line, row) in enumerate(zip(lines, rows, strict=True)):
        x = start = SPREAD * (2 + indent * number + loose * rng.uniform(0, 2))
        slope = loose * rng.normal(0, 0.012)
        for token in line:
            gap = rng.uniform(0.2, 0.8) if token.joined else space * np.exp(loose * rng.normal(0, 0.2))
            x += SPREAD * gap
            darkness, middle = _patch(token.text, hand, style, rng)
            y = row + slope * (x - start) + loose * rng.normal(0, 0.2 * SPREAD)
            _stamp(sheet, darkness, int(x), int(y - middle))
            if token.is_town:
                town = np.array([x + darkness.shape[1] / 2, y])
                if rng.random() < 0.12 * loose:
                    under = y + SPREAD * rng.uniform(1.7, 2.6, 2)
                    ends = (int(x), int(under[0])), (int(x) + darkness.shape[1], int(under[1]))
                    cv2.line(sheet, *ends, (230,), 2, cv2.LINE_AA)
            x += darkness.shape[1]
    left, _, width, _ = cv2.boundingRect(sheet)
    return WrittenBlock(sheet[: int(rows[-1] + 7 * SPREAD), : left + width + 2], rows + 1.4 * SPREAD, town)


def _patch(text: str, hand: Hand, style: Style, rng: Random) -> Patch:
    if cutting := hand.cutting(text):
        darkness, middle, spread = cutting
        scale = SPREAD / spread * rng.uniform(0.9, 1.15)
        return Patch(
            cv2.resize(darkness, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA), middle * scale
        )
    text = text.upper() if hand.capitals else text
    font = next((font for font in hand.fonts if font.covers(text)), hand.fonts[0])
    if hand.printed:
        darkness, baseline = font.render(text, int(5 * SPREAD))
        return Patch(darkness, baseline - 1.4 * SPREAD)
    if text in STOPS:
        strokes = np.column_stack([np.array(STOPS[text]) - (0, 0.5), (0, 1)]).astype(np.float32)
    else:
        strokes = styled(font_strokes(font, text), style, rng)
    corner = strokes[:, :2].min(axis=0)
    strokes[:, :2] = (strokes[:, :2] - corner) * X_HEIGHT * SPREAD + 2
    width, height = (strokes[:, :2].max(axis=0) + 3).astype(int)
    pen = np.full(len(strokes), rng.uniform(1.1, 1.5))
    drawn = draw(strokes, pen, np.full(len(strokes), 0.95), height, width)
    return Patch(255 - drawn, (-0.5 - corner[1]) * X_HEIGHT * SPREAD + 2)


def _stamp(sheet: Grey, darkness: Grey, left: int, top: int) -> None:
    darkness = darkness[max(-top, 0) :]
    window = sheet[max(top, 0) :, left:][: darkness.shape[0], : darkness.shape[1]]
    np.maximum(window, darkness[: window.shape[0], : window.shape[1]], out=window)
