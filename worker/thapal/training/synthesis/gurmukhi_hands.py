"""Gurmukhi words as people write them: the letters first, then the signs, and last the headline."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import cv2
import numpy as np

from thapal.arrays import Grey
from thapal.engines.neural.classes import NUMBER
from thapal.training.synthesis import asides
from thapal.training.synthesis.chance import one_of
from thapal.training.synthesis.glyphs import GlyphSet, Hand
from thapal.training.synthesis.gurmukhi_glyphs import ABOVE, BELOW, LETTERS, OPEN, without_headline
from thapal.training.synthesis.handwriting import Style, inked, styled
from thapal.training.synthesis.sources import NUMBERED, STOPPED, Example
from thapal.training.synthesis.strokes import Random, Strokes, bent, curve, path
from thapal.training.synthesis.texts import Texts

TAKES_NUKTA = "ਸਖਗਜਫਲ"
STEMS = ("ਾ", "ਿ", "ੀ")
_CONSONANTS = LETTERS[4:]

Stretch = tuple[float, float]  # of the headline: from and to


@dataclass(frozen=True)
class GurmukhiWords:
    letters: GlyphSet
    signs: GlyphSet
    texts: Texts
    digits: asides.Digits = ()
    misspelt: float = 0.0

    def __call__(self, rng: Random) -> Example:
        return self.write(self.texts.pick(rng), rng)

    def write(self, text: str, rng: Random) -> Example:
        words = [self.texts.units(word) for word in text.split()]
        if rng.random() < self.misspelt:
            words = [[_perhaps_another(unit, rng) for unit in word] for word in words]
        style, hand = _style(rng), one_of(self.letters.hands, rng)
        parts, pen = [], 0.0
        for word in filter(None, words):
            parts.append(self._word(word, hand, style, rng) + np.array([pen, 0, 0], np.float32))
            pen = parts[-1][:, 0].max() + rng.uniform(0.3, 1.2)
        tokens = [unit for word in words for unit in word]
        if self.digits and rng.random() < NUMBERED:
            for shape in asides.written_number(self.digits, rng):
                if shape is not None:
                    parts.append(
                        shape * np.array([0.85, 0.85, 1], np.float32) + np.array([pen, 0, 0], np.float32)
                    )
                    pen = parts[-1][:, 0].max() + 0.2
            tokens.append(NUMBER)
        elif rng.random() < STOPPED:
            stop = asides.stop(rng) if rng.random() < 0.6 else path([(0, -1), (0, 0)])  # or a danda
            parts.append(stop + np.array([pen, 0, 0], np.float32))
        line = styled(np.concatenate(parts), style, rng)
        line[:, :2] *= rng.uniform(0.72, 1.1)  # its letters are dense, so the same pen fills more of them
        scan = inked(line, rng)
        return Example(_blotted(scan, rng) if rng.random() < 0.3 else scan, tokens)

    def _word(self, units: Sequence[str], hand: Hand, style: Style, rng: Random) -> Strokes:
        ruled_after = rng.random() < 0.75  # or each letter brings its own piece of headline
        leaves_gaps = not ruled_after or rng.random() < 0.6
        parts: list[Strokes] = []
        gaps: list[Stretch] = []
        pen = left = right = 0.0
        for unit in "\0".join(units).replace("ੳ\0ੋ", "ਓ").split("\0"):
            glyphs = self.letters if unit in LETTERS else self.signs
            own = hand if unit in LETTERS else one_of(glyphs.hands, rng)
            strokes = glyphs.glyph(own, unit, rng).body
            if unit in ABOVE or unit in BELOW:
                parts.append(_beside(_varied(strokes, 1.6 * style.unevenness, rng), unit, left, right, rng))
                continue
            if unit in LETTERS and (ruled_after and rng.random() < 0.9):
                strokes = without_headline(strokes)
            strokes = _varied(strokes, style.unevenness, rng)
            body = strokes[strokes[:, 1] > -0.85, 0] if strokes[:, 1].max() > -0.85 else strokes[:, 0]
            left, right = pen, pen + float(np.ptp(body))
            strokes[:, 0] += left - body.min()
            parts.append(strokes)
            pen = right + max(style.gap + rng.normal(0, 0.06), 0.12 if unit in STEMS else -1)
            if unit in OPEN and leaves_gaps:
                gaps.append((left + 0.1, right - 0.05))
            elif unit in STEMS and not ruled_after:
                parts.append(path([(left - style.gap, -1), (pen, -1)]))
            elif unit in TAKES_NUKTA and rng.random() < 0.1:
                parts.append(path([(left + 0.2, 0.1), (left + 0.24, 0.13)]))
        if ruled_after and rng.random() < 0.97:
            parts += _headline(right, gaps, rng)
        return np.concatenate(parts)


def _headline(width: float, gaps: Sequence[Stretch], rng: Random) -> list[Strokes]:
    edges = [-rng.exponential(0.2), *(edge for gap in gaps for edge in gap), width + rng.exponential(0.25)]
    start, end = rng.normal(-0.98, 0.07, 2)
    lines = []
    for left, right in zip(edges[::2], edges[1::2], strict=True):
        xs = np.linspace(left, right, 2 + int(abs(right - left) * 1.5))
        ys = start + (end - start) * xs / max(width, 1) + rng.normal(0, 0.025, len(xs))
        lines.append(curve(list(zip(xs, ys, strict=True))))
    return lines


def _beside(sign: Strokes, unit: str, left: float, right: float, rng: Random) -> Strokes:
    """A sign put over or under the letter that spans `left` to `right`."""
    reach = {"ੱ": 0.3, "ਂ": 0.15, "ੰ": 0.05}.get(unit, -0.15 * (right - left))
    sign[:, 0] += right + reach + rng.normal(0, 0.13)
    return sign


def _varied(strokes: Strokes, unevenness: float, rng: Random) -> Strokes:
    """Resized about the headline, leant and bent."""
    tall, wide, lean, lift = rng.normal(0, unevenness, 4)
    strokes = bent(strokes, rng, 1.6, 2 * unevenness)
    drop = strokes[:, 1] + 1
    strokes[:, 0] = strokes[:, 0] * np.exp(1.5 * wide) + lean * drop
    strokes[:, 1] = drop * np.exp(tall if drop.min() < 0.9 else 0.3 * tall) - 1 + 0.35 * lift
    return strokes


def _perhaps_another(unit: str, rng: Random) -> str:
    return one_of(_CONSONANTS, rng) if unit in _CONSONANTS and rng.random() < 0.5 else unit


def _style(rng: Random) -> Style:
    return replace(
        Style.random(rng, fast=False),
        gap=rng.uniform(0.03, 0.38),
        unevenness=rng.uniform(0.04, 0.13),
        flourish=rng.uniform(0.7, 1.35),
        width=float(np.exp(rng.normal(0.08, 0.18))),
        haste=int(rng.integers(0, 4)),
    )


def _blotted(scan: Grey, rng: Random) -> Grey:
    """As a coarse scanner leaves small writing: strokes thickened into steps, and small loops filled."""
    scale = rng.uniform(0.6, 1.0)
    small = cv2.resize(scan, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)
    darkness = np.clip((255 - small.astype(np.float32) - rng.uniform(20, 70)) * rng.uniform(1.3, 3.5), 0, 255)
    method = cv2.INTER_NEAREST if rng.random() < 0.4 else cv2.INTER_LINEAR
    return cv2.resize(255 - darkness.astype(np.uint8), scan.shape[::-1], interpolation=method)
