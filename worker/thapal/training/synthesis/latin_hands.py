"""Ways of writing an English phrase: by the copybook, letter by letter, or in a font."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from thapal.alphabets import alphabet_for
from thapal.arrays import Grey
from thapal.training.synthesis import copybook
from thapal.training.synthesis.chance import one_of
from thapal.training.synthesis.fonts import Font
from thapal.training.synthesis.glyphs import FONT_SIZE, Glyph, GlyphSet
from thapal.training.synthesis.handwriting import SPACE, Style, inked, set_in_line, styled
from thapal.training.synthesis.phrases import Phrases
from thapal.training.synthesis.real import tokens_of
from thapal.training.synthesis.sources import Example, font_strokes
from thapal.training.synthesis.splines import through
from thapal.training.synthesis.strokes import Random, Strokes, bent, strokes_of

CAPITAL_HEIGHT = 1.65  # x-heights
_ALPHABET = alphabet_for("latin")

Writer = Callable[[str, Random], Grey]


@dataclass(frozen=True)
class Written:
    phrases: Phrases
    writer: Writer

    def __call__(self, rng: Random) -> Example:
        text = self.phrases.pick(rng)
        return Example(self.writer(text, rng), tokens_of(text, _ALPHABET))


def by_copybook(text: str, rng: Random) -> Grey:
    """One writer's choice of forms, joined as far as that writer joins them."""
    style, joins = _style(text, rng), rng.choice((0.05, 0.6, 0.9, 1.0))
    habit, tremor, gap = rng.integers(1000, size=128), rng.uniform(0.02, 0.07), rng.uniform(-0.05, 0.35)
    bodies, marks = [], []
    pen, may_join = 0.0, False
    for character in text:
        if character == SPACE:
            pen, may_join = pen + rng.uniform(0.5, 1.5), False
            continue
        forms = copybook.forms_of(character)
        if joins > 0.7 and character.islower() and habit[ord(character) - 32] % 4:
            forms = [form for form in forms if form.lead or form.body >= 7] or forms  # the flowing ones
        form = forms[habit[ord(character)] % len(forms)]
        joined = may_join and character.islower() and rng.random() < joins
        points = np.column_stack([form.points, form.sharp])
        points[:, :2] += rng.normal(0, tremor, (len(points), 2))
        size, wide, lean, lift = rng.normal(0, style.unevenness, 4)
        points[:, :2] *= np.exp((size + wide, size))
        points[:, 0] += lean * points[:, 1]
        points[:, :2] += pen + (0 if joined else 0.18), 0.6 * lift
        first = 0 if joined or rng.random() < 0.3 * joins else form.lead
        points[first, 2] = joined
        bodies.append(points[first : form.body])
        marks.append(points[form.body :])
        pen = points[points[:, 1] > (-1.2 if character.islower() else -9), 0].max(initial=pen)
        pen += gap + rng.normal(0, 0.07)
        may_join = character.islower() and form.points[form.body - 1, 0] > 0.5
    line = np.concatenate(bodies + marks)
    return _inked(through(line[:, :3].copy(), line[:, 3].copy()), text, style, rng)


@dataclass(frozen=True)
class ByLetters:
    """Letters set one by one, each bent its own way. What a hand lacks is borrowed from the others."""

    glyphs: GlyphSet
    hands: int  # the first so many are written in
    cut_out: bool = False  # of real words, so already uneven, and with parts of their joins

    def __call__(self, text: str, rng: Random) -> Grey:
        hand, style = self.glyphs.hands[int(rng.integers(self.hands))], _style(text, rng)
        if self.cut_out:
            style = replace(style, unevenness=style.unevenness / 2, gap=0.08 + style.gap / 2, joins=0.1)
        bend = 0.06 if self.cut_out else 0.2
        letters = [
            None if c == SPACE else bent(self.glyphs.glyph(hand, c, rng).body, rng, 2.5, bend) for c in text
        ]
        level = replace(style, slant=0, width=1, flourish=1, unevenness=0.6 * style.unevenness)
        return _inked(set_in_line(letters, level, rng), text, replace(style, haste=0), rng)


@dataclass(frozen=True)
class InFont:
    """Whole words, so that a script font's joins are kept: as printed, or redrawn by pen."""

    fonts: Sequence[Font]
    penned: float = 0.0

    def __call__(self, text: str, rng: Random) -> Grey:
        font = one_of(self.fonts, rng)
        if rng.random() >= self.penned:
            return 255 - font.render(text, 4 * int(rng.integers(6, 12)))[0]
        style = _style(text, rng)
        line = bent(font_strokes(font, text), rng, 1.6, rng.uniform(0.1, 0.3))
        return inked(styled(line, replace(style, slant=style.slant - 0.15), rng), rng)


def font_letters(fonts: Iterable[Font]) -> list[dict[str, list[Glyph]]]:
    hands = []
    for font in fonts:
        ink, baseline = font.render("n", FONT_SIZE)
        foot, x_height = len(ink) - baseline, len(ink)
        capital = len(font.render("H", FONT_SIZE)[0]) / CAPITAL_HEIGHT
        hand = {}
        for character in filter(font.covers, copybook.FORMS):
            ink, baseline = font.render(character, FONT_SIZE)
            strokes = strokes_of((ink > 100).astype(np.uint8), 4)
            if len(strokes):
                strokes[:, :2] -= strokes[:, 0].min(), baseline + foot
                strokes[:, :2] /= 0.9 * (x_height if character.islower() else capital)
                hand[character] = [Glyph(strokes)]
        hands.append(hand)
    return hands


def _style(text: str, rng: Random) -> Style:
    small = any(character.islower() for character in text)
    return Style(
        gap=rng.uniform(0.0, 0.45) if small else rng.uniform(0.05, 0.7),
        unevenness=rng.uniform(0.04, 0.13),
        tallness=1.0,
        flourish=rng.uniform(0.65, 1.45) if small else 1.0,
        width=float(np.exp(rng.normal(0.08, 0.18))),
        slant=rng.normal(0.15, 0.25),
        haste=int(rng.integers(0, 4)),
        joins=rng.choice((0.0, 0.2, 0.7)) if small else 0.03,
        dropped_dots=0.0,
        old_forms=0.0,
    )


def _inked(line: Strokes, text: str, style: Style, rng: Random) -> Grey:
    line = styled(line, style, rng)
    if not any(character.islower() for character in text):
        line[:, :2] *= 0.8  # capitals alone are written smaller, with the same pen
    return inked(line, rng)
