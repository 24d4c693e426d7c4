"""Sinhala words, syllable by syllable: a font's strokes bent, with a real letter where there is one."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import cv2
import numpy as np

from thapal.alphabets.sinhala import JOINER
from thapal.arrays import Mask
from thapal.engines.neural.classes import NUMBER
from thapal.image.decode import decode
from thapal.labelled import Sample
from thapal.training.synthesis import asides
from thapal.training.synthesis.chance import one_of
from thapal.training.synthesis.fonts import Font
from thapal.training.synthesis.glyphs import FONT_SIZE, Glyph, Hand
from thapal.training.synthesis.handwriting import Style, inked, set_in_line
from thapal.training.synthesis.sources import NUMBERED, STOPPED, Example
from thapal.training.synthesis.strokes import Random, Strokes, bent, strokes_of
from thapal.training.synthesis.texts import Texts

CONSONANTS = "කකඛගගඝඟචජඤටටඨඩඩණඬතතථදදධනනඳපපඵබබභමමඹයයරරලලවවශෂසසහහළෆ"  # the common ones twice
SMALLEST_LETTER = 15  # pixels; a smaller real one is a blot
X_HEIGHT_LETTER = "ත"
_SYLLABLE = re.compile(f"[අ-ෆ](?:්{JOINER}[ක-ෆ])*[^අ-ෆ ]*| ")


@dataclass(frozen=True)
class SinhalaWords:
    real: Hand  # bare letters, each in a unit square
    fonts: Sequence[Font]
    texts: Texts
    digits: asides.Digits = ()
    misspelt: float = 0.0

    def __call__(self, rng: Random) -> Example:
        return self.write(self.texts.pick(rng), rng)

    def write(self, text: str, rng: Random) -> Example:
        if rng.random() < self.misspelt:
            text = re.sub(
                f"(?<!{JOINER})[ක-ෆ]", lambda old: one_of((old[0], one_of(CONSONANTS, rng)), rng), text
            )
        if rng.random() < 0.15:
            text = text.replace(JOINER, "")
        style = Style.random(rng, fast=rng.random() < 0.2)
        style = replace(style, gap=abs(style.gap) * 0.7, width=style.width**0.7, joins=style.joins / 3)
        own_font, mixing, real_share = one_of(self.fonts, rng), rng.random(), one_of((0, 0.4, 0.8), rng)
        letters: list[Strokes | None] = []
        for syllable in _SYLLABLE.findall(text):
            font = one_of(self.fonts, rng) if rng.random() < mixing else own_font
            parts = self._parts(syllable, font, rng.random() < real_share, rng) if syllable != " " else [None]
            letters += [
                part if part is None else bent(part, rng, 1.7, rng.uniform(0.1, 0.4)) for part in parts
            ]
        tokens = self.texts.units(text)
        if self.digits and rng.random() < NUMBERED:
            letters += asides.written_number(self.digits, rng)
            tokens.append(NUMBER)
        if self.digits and rng.random() < STOPPED:
            letters.append(asides.stop(rng))
        line = set_in_line(letters, style, rng)
        line[:, :2] *= rng.uniform(1.0, 1.4)  # its curls need a finer pen
        return Example(inked(line, rng), tokens)

    def _parts(self, syllable: str, font: Font, real: bool, rng: Random) -> Iterator[Strokes]:
        letter = syllable[0]
        signs = _signs_around(font, syllable) if real and letter in self.real else None
        if signs is None:
            yield _in_font(font, syllable)
            return
        printed = _in_font(font, letter)[:, :2]
        body = one_of(self.real[letter], rng).body.copy()
        body[:, :2] = body[:, :2] * np.ptp(printed, axis=0) + printed.min(axis=0)
        yield np.concatenate([body, signs])


def real_letters(samples: Iterable[Sample]) -> Hand:
    hand: Hand = defaultdict(list)
    for sample in samples:
        grey = decode(sample.read())[2:-2, 2:-2]
        _, _, wide, tall = cv2.boundingRect((grey < 128).astype(np.uint8))
        large = cv2.resize(grey, None, fx=3, fy=3, interpolation=cv2.INTER_CUBIC)
        ink = (large < 110).astype(np.uint8)
        if max(wide, tall) >= SMALLEST_LETTER and ink.sum() < 0.4 * 9 * wide * tall:
            strokes = strokes_of(ink, max(2, 3 * max(wide, tall) // 16))
            if len(strokes) > 8 and np.ptp(strokes[:, :2], axis=0).all():
                strokes[:, :2] = (strokes[:, :2] - strokes[:, :2].min(axis=0)) / np.ptp(
                    strokes[:, :2], axis=0
                )
                hand[sample.text].append(Glyph(strokes))
    return dict(hand)


@lru_cache(maxsize=40_000)
def _in_font(font: Font, text: str) -> Strokes:
    return _sized(font, *_ink(font, text))


@lru_cache(maxsize=40_000)
def _signs_around(font: Font, syllable: str) -> Strokes | None:
    """What the syllable adds to its bare letter, beside that letter. None, if it changes the letter."""
    (bare, bare_baseline), (ink, baseline) = _ink(font, syllable[0]), _ink(font, syllable)
    top = baseline - bare_baseline
    if top < 0 or top + len(bare) > len(ink) or bare.shape[1] > ink.shape[1]:
        return None
    shared = cv2.matchTemplate(ink[top : top + len(bare)], bare, cv2.TM_CCORR)[0]
    if shared.max() < 0.93 * bare.sum():
        return None
    left, letter = int(shared.argmax()), np.zeros_like(ink)
    letter[top : top + len(bare), left : left + bare.shape[1]] = bare
    return _sized(font, ink & (1 - cv2.dilate(letter, np.ones((5, 5), np.uint8))), baseline, left)


def _ink(font: Font, text: str) -> tuple[Mask, int]:
    ink, baseline = font.render(text, FONT_SIZE)
    return (ink > 100).astype(np.uint8), baseline


def _sized(font: Font, ink: Mask, baseline: int, left: int = 0) -> Strokes:
    strokes = strokes_of(ink, 5)
    strokes[:, :2] = (strokes[:, :2] - (left, baseline)) / _x_height(font)
    return strokes


@lru_cache(maxsize=256)
def _x_height(font: Font) -> float:
    return 0.9 * len(font.render(X_HEIGHT_LETTER, FONT_SIZE)[0])
