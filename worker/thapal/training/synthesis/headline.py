"""Words that hang from a headline, as people write them: letters first, then signs, and last the line.

The headline is y = -1, and the letters' feet are at y = 0.
"""

from collections.abc import Sequence
from dataclasses import replace
from enum import Enum, auto
from typing import NamedTuple

import cv2
import numpy as np

from thapal.arrays import Grey, Mask
from thapal.engines.neural.classes import NUMBER
from thapal.training.synthesis import asides
from thapal.training.synthesis.copybook import parse_form
from thapal.training.synthesis.fonts import Font
from thapal.training.synthesis.glyphs import FONT_SIZE, Glyph, Hand
from thapal.training.synthesis.handwriting import PENS, Style, inked, styled
from thapal.training.synthesis.sources import NUMBERED, STOPPED, Example
from thapal.training.synthesis.splines import through
from thapal.training.synthesis.strokes import Random, Strokes, bent, curve, path, strokes_of

Stretch = tuple[float, float]  # of the headline: from and to
_DIGIT_SIZE = np.array([0.85, 0.85, 1], np.float32)


class Hung(Enum):
    LETTER = auto()
    OPEN = auto()  # a letter that leaves a gap in the headline
    HALF = auto()  # runs into the next letter
    STEM = auto()
    SIGN = auto()  # over or under what came before


class Mark(NamedTuple):
    strokes: Strokes
    hung: Hung
    reach: float = -0.12  # of a sign: how far past the right of its letter it ends


def in_pen_forms(forms: dict[str, tuple[str, ...]]) -> Hand:
    """From forms as `copybook` writes them."""
    parsed = {sign: map(parse_form, some) for sign, some in forms.items()}
    return {sign: [Glyph(through(form.points, form.sharp)) for form in some] for sign, some in parsed.items()}


def hung_from_headline(ink: Mask, width: float, *, rise: float | None, tail: float = 0.0) -> Strokes:
    """A glyph that was drawn alone, sized and hung.

    Its headline is looked for in the top `rise` of it; with None it has none. `tail` of it is under the feet.
    """
    strokes = strokes_of(ink, 4)
    if not len(strokes):
        return strokes
    top, bottom = int(strokes[:, 1].min()), strokes[:, 1].max()
    headline = top
    if rise is not None:
        reach = 1 + int((bottom - top) * rise)
        headline += int(np.argmax(np.convolve(ink.sum(axis=1), np.ones(3), "same")[top : top + reach]))
    foot = bottom - tail * (bottom - headline)
    strokes[:, :2] = (strokes[:, :2] - (strokes[:, 0].min(), foot)) / max(foot - headline, 1)
    strokes[:, 0] *= (width / max(strokes[:, 0].max(), 0.1)) ** 0.5
    return strokes


def in_font(font: Font, text: str, plain_letter: str) -> Strokes:
    """Sized by a letter that reaches from the headline to the feet."""
    (plain, plain_baseline), (ink, baseline) = (font.render(one, FONT_SIZE) for one in (plain_letter, text))
    rows = strokes_of((plain > 110).astype(np.uint8), 5)[:, 1] - plain_baseline
    strokes = strokes_of((ink > 110).astype(np.uint8), 5)
    strokes[:, :2] = (strokes[:, :2] - (0, baseline + rows.max())) / np.ptp(rows)
    return strokes


def sign_in_font(font: Font, sign: str, plain_letter: str, *, above: bool) -> Strokes:
    """It ends at x = 0."""
    strokes = in_font(font, plain_letter + sign, plain_letter)
    strokes = only(strokes, strokes[:, 1] < -1.06 if above else strokes[:, 1] > 0.06)
    strokes[:, 0] -= strokes[:, 0].max(initial=0)
    return strokes


def only(strokes: Strokes, keep: np.ndarray) -> Strokes:
    lifted = strokes.copy()
    lifted[1:, 2] *= keep[:-1]
    return np.asarray(lifted[keep])


def written(
    words: Sequence[Sequence[Mark]],
    tokens: list[str],
    digits: asides.Digits,
    rng: Random,
    pens: tuple[float, float] = PENS,
) -> Example:
    style, parts, pen = _style(rng), [], 0.0
    for word in filter(None, words):
        parts.append(_word(word, style, rng) + np.array([pen, 0, 0], np.float32))
        pen = parts[-1][:, 0].max() + rng.uniform(0.3, 1.2)
    if digits and rng.random() < NUMBERED:
        for shape in asides.written_number(digits, rng):
            if shape is not None:
                parts.append(shape * _DIGIT_SIZE + np.array([pen, 0, 0], np.float32))
                pen = parts[-1][:, 0].max() + 0.2
        tokens = [*tokens, NUMBER]
    elif digits and rng.random() < STOPPED:
        stop = asides.stop(rng) if rng.random() < 0.6 else path([(0, -1), (0, 0)])  # or a danda
        parts.append(stop + np.array([pen, 0, 0], np.float32))
    line = styled(np.concatenate(parts), style, rng)
    line[:, :2] *= rng.uniform(0.8, 1.35)  # its letters are dense, so the same pen fills more of them
    scan = inked(line, rng, pens)
    return Example(_blotted(scan, rng) if rng.random() < 0.35 else scan, tokens)


def _word(marks: Sequence[Mark], style: Style, rng: Random) -> Strokes:
    ruled_after = rng.random() < 0.8  # or each letter brings its own piece of headline
    leaves_gaps = not ruled_after or rng.random() < 0.5
    parts: list[Strokes] = []
    gaps: list[Stretch] = []
    pen = left = right = 0.0
    for strokes, hung, reach in (mark for mark in marks if len(mark.strokes)):  # a font may lack a letter
        if hung is Hung.SIGN:
            sign = _varied(strokes, 1.6 * style.unevenness, rng)
            sign[:, 0] += right + reach + rng.normal(0, 0.13)
            parts.append(sign)
            continue
        if hung is not Hung.STEM and ruled_after and rng.random() < 0.92:
            strokes = _without_headline(strokes)
        strokes = _varied(strokes, style.unevenness, rng)
        core = np.abs(strokes[:, 1] + 0.4) < 0.45
        body = strokes[core, 0] if core.any() else strokes[:, 0]
        left, right = pen, pen + float(np.ptp(body))
        strokes[:, 0] += left - body.min()
        parts.append(strokes)
        gap = style.gap * (0.15 if hung is Hung.HALF else 1) + rng.normal(0, 0.06)
        pen = right + max(gap, 0.12 if hung is Hung.STEM else -1)
        if hung is Hung.OPEN and leaves_gaps:
            gaps.append((left + 0.1, right - 0.1))
        elif hung is Hung.STEM and not ruled_after:
            parts.append(path([(left - style.gap, -1), (pen, -1)]))
    if ruled_after and rng.random() < 0.95:
        parts += _headline(right, gaps, rng)
    return np.concatenate(parts)


def _without_headline(letter: Strokes) -> Strokes:
    steps = np.abs(np.diff(letter[:, :2], axis=0, prepend=letter[:1, :2]))
    along = (np.abs(letter[:, 1] + 1) < 0.14) & (steps[:, 1] < 0.6 * steps[:, 0])
    lifted = letter.copy()
    lifted[along, 2] = 0
    drawn = lifted[:, 2] > 0
    kept = lifted[drawn | np.append(drawn[1:], False)]
    return kept if len(kept) else letter


def _headline(width: float, gaps: Sequence[Stretch], rng: Random) -> list[Strokes]:
    """A quick hand draws it through the tops of the letters, or clear of them."""
    lead_in = rng.exponential(0.2) if rng.random() < 0.75 else rng.uniform(0.3, 1.1)
    edges = [-lead_in, *(edge for gap in gaps for edge in gap), width + rng.exponential(0.25)]
    start, end = rng.normal(rng.normal(-0.96, 0.08), 0.07, 2)
    lines = []
    for left, right in zip(edges[::2], edges[1::2], strict=True):
        xs = np.linspace(left, right, 2 + int(abs(right - left) * 1.5))
        ys = start + (end - start) * xs / max(width, 1) + rng.normal(0, 0.025, len(xs))
        lines.append(curve(list(zip(xs, ys, strict=True))))
    return lines


def _varied(strokes: Strokes, unevenness: float, rng: Random) -> Strokes:
    """Resized about the headline, leant and bent."""
    tall, wide, lean, lift = rng.normal(0, unevenness, 4)
    strokes = bent(strokes, rng, 1.6, 2 * unevenness)
    drop = strokes[:, 1] + 1
    strokes[:, 0] = strokes[:, 0] * np.exp(1.5 * wide) + lean * drop
    strokes[:, 1] = drop * np.exp(tall if drop.min() < 0.9 else 0.3 * tall) - 1 + 0.35 * lift
    return strokes


def _style(rng: Random) -> Style:
    return replace(
        Style.random(rng, fast=False),
        gap=rng.uniform(0.03, 0.42),
        unevenness=rng.uniform(0.04, 0.14),
        flourish=rng.uniform(0.7, 1.5),
        width=float(np.exp(rng.normal(0.08, 0.2))),
        haste=int(rng.integers(0, 4)),
    )


def _blotted(scan: Grey, rng: Random) -> Grey:
    """As a coarse scanner leaves small writing: strokes thickened into steps, and small loops filled."""
    scale = rng.uniform(0.6, 1.0)
    small = cv2.resize(scan, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)
    darkness = np.clip((255 - small.astype(np.float32) - rng.uniform(20, 70)) * rng.uniform(1.3, 3.5), 0, 255)
    method = cv2.INTER_NEAREST if rng.random() < 0.4 else cv2.INTER_LINEAR
    return cv2.resize(255 - darkness.astype(np.uint8), scan.shape[::-1], interpolation=method)
