"""Sets glyphs side by side as a writer would, and draws them with a pen. Lengths are in x-heights."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from thapal.arrays import Floats, Grey
from thapal.compiled import kernel
from thapal.training.synthesis import old_tamil
from thapal.training.synthesis.chance import one_of
from thapal.training.synthesis.glyphs import Glyph, GlyphSet
from thapal.training.synthesis.strokes import Random, Strokes, bent, curve, draw, hurried

SPACE = " "
PENS = (0.025, 0.115)  # the least and greatest radius


@dataclass(frozen=True)
class Style:
    """One writer's habits, on one piece of mail."""

    gap: float  # between letters; below 0 they overlap
    unevenness: float  # of each letter's size, lean and height
    tallness: float  # 1 sizes tall letters as print does; less squeezes them toward the x-height
    flourish: float  # how much further tails and hooks reach
    width: float
    slant: float
    haste: int  # rounds of smoothing
    joins: float  # the chance that the pen stays down between letters
    dropped_dots: float
    old_forms: float
    long_signs: float = 0.0  # the chance that ி runs on below the line

    @classmethod
    def random(cls, rng: Random, fast: bool) -> "Style":
        return cls(
            gap=rng.uniform(-0.12, 0.28) if fast or rng.random() < 0.42 else rng.uniform(0.1, 0.7),
            unevenness=rng.uniform(0.06, 0.15) if fast else rng.uniform(0.02, 0.11),
            tallness=rng.uniform(0.75, 1.2) if fast else rng.uniform(0.5, 1.15),
            flourish=rng.uniform(1.0, 2.1) if fast else rng.uniform(0.5, 1.35),
            width=float(np.exp(rng.normal(0.1, 0.2) if fast else rng.normal(-0.14, 0.24))),
            slant=rng.uniform(-0.1, 1.1) if fast else rng.normal(0.05, 0.2),
            haste=int(rng.integers(1, 7) if fast else rng.integers(0, 2)),
            joins=rng.uniform(0, 0.8) if fast else 0.02,
            dropped_dots=0.7 if rng.random() < (0.3 if fast else 0.06) else 0.01,
            old_forms=0.9 if rng.random() < (0.4 if fast else 0.12) else 0.0,
            long_signs=0.7 if rng.random() < (0.4 if fast else 0.06) else 0.0,
        )


def write(units: Sequence[str], glyphs: GlyphSet, style: Style, rng: Random) -> list[Strokes | None]:
    """A Tamil word's letters, in one hand. None stands for a space."""
    hand = one_of(glyphs.hands, rng)
    letters: list[Strokes | None] = []
    rest = list(units)
    while rest:
        unit = rest.pop(0)
        old = bool(rest) and rng.random() < style.old_forms
        if unit == SPACE:
            letters.append(None)
        elif old and unit == "ை" and rest[0] in old_tamil.HOOKED:
            letters.append(old_tamil.with_hook(glyphs.glyph(hand, rest.pop(0), rng).body, rng))
        elif old and unit in old_tamil.CRADLED and rest[0] == "ா":
            rest.pop(0)
            letters.append(old_tamil.with_bowl(glyphs.glyph(hand, unit, rng).body, unit, rng))
        elif unit.endswith("ி") and unit != "டி" and rng.random() < style.long_signs:
            letters.append(_run_on(glyphs.glyph(hand, unit, rng).body, rng))
        else:
            letters.append(_dotted(glyphs.glyph(hand, unit, rng), style, rng))
    return letters


def set_in_line(letters: Sequence[Strokes | None], style: Style, rng: Random) -> Strokes:
    placed, pen, exit_point = [], 0.0, None
    for letter in letters:
        if letter is None:
            pen, exit_point = pen + rng.uniform(0.2, 1.6), None
            continue
        strokes = _varied(letter, rng.normal(0, style.unevenness, 5), style.tallness)
        entry_point, next_exit = _set_at(strokes, pen)
        if exit_point is not None and rng.random() < style.joins:
            sag = (exit_point + entry_point) / 2 + (0, rng.normal(0.1, 0.2))
            placed.append(curve([tuple(exit_point), tuple(sag), tuple(entry_point)]))
        placed.append(strokes)
        exit_point = next_exit
        pen = float(exit_point[0]) + style.gap + rng.normal(0, 0.05 + style.unevenness)
        if rng.random() < 0.025:  # a pause in mid-word
            pen, exit_point = pen + rng.uniform(0.3, 1.2), None
    return styled(np.concatenate(placed), style, rng)


def styled(line: Strokes, style: Style, rng: Random) -> Strokes:
    """A whole line with the style's tails, wobble, width and slant."""
    line = hurried(line, style.haste)
    beyond = line[:, 1] - np.clip(line[:, 1], -1, 0)
    line[:, 1] += beyond * (style.flourish - 1)
    line = bent(line, rng, 2.2, 2.2 * style.unevenness)
    line = bent(line, rng, 14.0, style.unevenness)
    line[:, 0] = line[:, 0] * style.width - style.slant * line[:, 1]
    return line


def inked(line: Strokes, rng: Random, pens: tuple[float, float] = PENS) -> Grey:
    """The line drawn black on white, tightly cropped."""
    x_height = rng.uniform(15, 24)
    radius = x_height * np.exp(rng.uniform(*np.log(pens)))
    strokes = line.copy()
    strokes[:, :2] = (line[:, :2] - line[:, :2].min(axis=0)) * x_height + radius + 1
    width, height = (strokes[:, :2].max(axis=0) + radius + 2).astype(int)
    swell = np.sin(np.arange(len(line)) * rng.uniform(0.15, 0.7) + rng.uniform(0, 7))
    radii = radius * (1 + swell * rng.uniform(0, 0.3))
    pressures = 1 - (1 - swell) / 2 * rng.uniform(0, 0.75) ** 2
    return draw(strokes, radii, pressures, height, width)


def _run_on(letter: Strokes, rng: Random) -> Strokes:
    """The letter with its last upright carried on downward."""
    side = letter[letter[:, 0] >= letter[:, 0].max() - 0.15]
    x, y, _ = side[side[:, 1].argmax()]
    end = max(y, 0) + rng.uniform(0.2, 1.0)
    return np.concatenate([letter, curve([(x, y), (x, (y + end) / 2), (x + rng.normal(-0.1, 0.12), end)])])


def _dotted(glyph: Glyph, style: Style, rng: Random) -> Strokes:
    if glyph.dot is None or rng.random() < style.dropped_dots:
        return glyph.body
    dot = glyph.dot.copy()
    centre = dot[:, :2].mean(axis=0)
    drift = rng.normal(0, (2 * style.unevenness, 0.5 * style.unevenness))
    dot[:, :2] = (dot[:, :2] - centre) * rng.uniform(0.3, 1.2) + centre + drift
    return np.concatenate([glyph.body, dot])


@kernel
def _varied(letter: Strokes, changes: Floats, tallness: float) -> Strokes:
    tall, wide, lean, tilt, lift = changes
    height = max(letter[:, 1].max() - letter[:, 1].min(), 1.0)
    size = np.exp(tall) * height ** (tallness - 1)
    xs, ys = letter[:, 0] - letter[:, 0].mean(), letter[:, 1] + 0.5
    strokes = letter.copy()
    strokes[:, 0] = xs * size * np.exp(1.4 * wide) + ys * 1.2 * lean
    strokes[:, 1] = xs * 0.6 * tilt + ys * size + 0.8 * lift - 0.5
    return strokes


@kernel
def _set_at(strokes: Strokes, pen: float) -> tuple[Floats, Floats]:
    """Moves a letter to the pen, and gives its leftmost and rightmost points.

    Tails and hooks tuck under and over their neighbours, so only the letter's core counts.
    """
    outside = 100.0 * (np.abs(strokes[:, 1] + 0.5) >= 0.6)
    first, last = np.argmin(strokes[:, 0] + outside), np.argmax(strokes[:, 0] - outside)
    strokes[:, 0] += pen - strokes[first, 0]
    return strokes[first, :2], strokes[last, :2]
