"""Sources of labelled writing. Each is called with a random generator, and gives one clean example."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from thapal.arrays import Grey
from thapal.engines.neural.classes import NUMBER, OTHER
from thapal.training.synthesis import asides
from thapal.training.synthesis.chance import one_of
from thapal.training.synthesis.fonts import Font
from thapal.training.synthesis.glyphs import GlyphSet
from thapal.training.synthesis.handwriting import SPACE, Style, inked, set_in_line, styled, write
from thapal.training.synthesis.strokes import Random, Strokes, strokes_of
from thapal.training.synthesis.texts import Texts

NUMBERED = 0.05  # of names are followed by a number
STOPPED = 0.08
FONT_TRIES = 30


class Example(NamedTuple):
    scan: Grey
    tokens: Sequence[str]  # the units written, with NUMBER or OTHER for what is not a letter of the script


Source = Callable[[Random], Example]


@dataclass(frozen=True)
class Composed:
    """Tamil words set from one writer's glyphs."""

    glyphs: GlyphSet
    texts: Texts
    digits: asides.Digits = ()
    fast: float = 0.0  # the share in a fast, slanted, joined hand
    misspelt: float = 0.0  # the share with random letters, so that rare ones are seen and none is presumed

    def __call__(self, rng: Random) -> Example:
        return self.write(self.texts.pick(rng), rng)

    def write(self, text: str, rng: Random) -> Example:
        units = [unit for word in text.split() for unit in (SPACE, *self.texts.units(word))][1:]
        if rng.random() < self.misspelt:
            inventory = self.texts.alphabet.units
            units = [one_of(inventory, rng) if rng.random() < 0.3 else u for u in units]
        style = Style.random(rng, fast=rng.random() < self.fast)
        letters = write(units, self.glyphs, style, rng)
        tokens = [unit for unit in units if unit != SPACE]
        if self.digits and rng.random() < NUMBERED:
            letters += asides.written_number(self.digits, rng)
            tokens.append(NUMBER)
        if self.digits and rng.random() < STOPPED:
            letters.append(asides.stop(rng) if rng.random() < 0.8 else asides.dash(rng))
        return Example(inked(set_in_line(letters, style, rng), rng), tokens)


@dataclass(frozen=True)
class Rendered:
    """Words in a font: as printed, or thinned to strokes, bent and redrawn as if by pen."""

    fonts: Sequence[Font]
    texts: Texts
    penned: float = 0.0

    def __call__(self, rng: Random) -> Example:
        for _ in range(FONT_TRIES):
            text, font = self.texts.pick(rng), one_of(self.fonts, rng)
            if font.covers(text):
                break
        return self.write(text, font, rng)

    def write(self, text: str, font: Font, rng: Random) -> Example:
        tokens = self.texts.units(text)
        text = rng.choice((text, text.title(), text.upper()), p=(0.1, 0.5, 0.4))  # only Latin has case
        if font.covers("0123456789-.,"):
            if rng.random() < NUMBERED:
                text += rng.choice((" ", "-", " - ")) + asides.number(rng)
                tokens.append(NUMBER)
            if rng.random() < STOPPED:
                text += rng.choice((".", ","))
        if rng.random() < self.penned:
            style = Style.random(rng, fast=rng.random() < 0.3)
            return Example(inked(styled(font_strokes(font, text), replace(style, haste=1), rng), rng), tokens)
        return Example(255 - font.render(text, 4 * int(rng.integers(6, 12)))[0], tokens)


@dataclass(frozen=True)
class Foreign:
    """Another source's words, which this script's model must know for none of its own."""

    source: Source

    def __call__(self, rng: Random) -> Example:
        return Example(self.source(rng).scan, [OTHER])


def rubbish(rng: Random) -> Example:
    return Example(inked(asides.scribble(rng), rng) if rng.random() < 0.6 else asides.stamp(rng), [OTHER])


def font_strokes(font: Font, text: str) -> Strokes:
    """The text's centre lines, with the bulk of its ink between y = -1 and 0."""
    strokes = strokes_of((font.render(text, 56)[0] > 90).astype(np.uint8), 3)
    if not len(strokes):
        return np.zeros((1, 3), np.float32)
    top, bottom = np.quantile(strokes[:, 1], (0.12, 0.9))
    strokes[:, :2] = (strokes[:, :2] - (0, bottom)) / max(bottom - top, 8)
    return strokes
