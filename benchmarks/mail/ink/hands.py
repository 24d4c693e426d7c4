"""One made-up writer: where each glyph comes from, and the habits that shape them."""

import re
import unicodedata
from collections.abc import Iterator

import numpy as np

from benchmarks.mail.dice import Dice
from benchmarks.mail.ink import fonts
from benchmarks.mail.ink.glyphs import INDIAN_FORMS, from_font, indian_form
from benchmarks.mail.ink.specimens import X_HEIGHT, Alphabet, Specimens, strokes_of
from benchmarks.mail.ink.strokes import Strokes, curve, joined

PUNCTUATION_FONT = "mali"
NARROWEST_H = 0.62  # narrower fonts fill up with ink under a broad pen
_TAMIL_GLYPH = re.compile(r"[க-ஹ][ிீுூ்]?|.")
_TAMIL_TAILED = "ஆஇஏஐஒஓஞதநரழறஜஷ"


class Hand:
    """Without `specimens`, every glyph comes from a font or from `INDIAN_FORMS`."""

    def __init__(
        self, dice: Dice, specimens: Specimens | None, *, capitals: bool, script: str = "latin"
    ) -> None:
        self._dice, self._specimens, self._script = dice, specimens, script
        real = float(specimens is not None)
        if script == "latin":
            kinds = {"font": 3, "real": 5 * real} if capitals else {"font": 3, "joined-font": 2.5}
            kinds |= {} if capitals else {"real": 2 * real, "real-linked": 2.5 * real}
        else:
            kinds = {"font": 1, "real": 1.5 * real * (script == "tamil")}
        self._kind = dice.pick(kinds, "letters")
        self._font = dice.choice(fonts.JOINED if self._kind == "joined-font" else fonts.UNJOINED)
        self._plain_font = dice.choice(fonts.UNJOINED) if self._kind == "joined-font" else self._font
        self._script_font = dice.choice(fonts.INDIC.get(script, ("",)))
        self._own: Alphabet = {}
        self._digits: Alphabet = {}
        if specimens:
            source = dice.pick({"mnist": 5, "usps": 2, "south-asian": 3}, "digits-from")
            others = {"usps": specimens.usps, "south-asian": specimens.letters}
            self._digits = others.get(source) or dice.choice(specimens.mnist_writers)
        self._forms = {
            letter: dice.randrange(len(variants))
            for letter, variants in INDIAN_FORMS.items()
            if dice.chance(0.35 if letter.isdigit() or letter == "I" else 0.25)
        }
        self._zero = dice.uniform(0.55, 0.8) if dice.chance(0.35) else 1.0
        self._gap = dice.uniform(0.07, 0.24)
        self._digit_gap = (
            dice.uniform(0.02, 0.08) if dice.chance(0.15, "touching-digits") else dice.uniform(0.12, 0.32)
        )
        self._unsteadiness = dice.uniform(0.03, 0.08)
        self.space = dice.uniform(0.45, 1.05)
        self.slant = dice.gauss(0.08, 0.16)
        self.width = dice.spread(0.8, 1.25)

    def word(self, text: str) -> Strokes:
        parts: list[Strokes] = []
        x, previous = 0.0, ""
        for letter, glyph in self._glyphs(text):
            if not len(glyph.points):
                continue
            placed = self._varied(glyph, letter).moved(x)
            if (
                self._kind == "real-linked"
                and (previous + letter).islower()
                and previous.isalpha()
                and letter.isalpha()
            ):
                parts += [_link(parts[-1], placed)] * self._dice.chance(0.8)
            parts.append(placed)
            x, previous = x + placed.advance, letter
        return joined(parts, x)

    def filler(self, text: str) -> Strokes:
        """A word that says nothing of the destination, for which a real word may stand in."""
        if self._specimens and self._kind != "font" and not text.isupper() and self._dice.chance(0.2):
            sample = self._dice.choice(self._specimens.fillers)
            word = strokes_of(sample).fitted(-1.1, 0.4 if set(sample.text) & set("gjpqyß") else 0.05)
            if word.advance < 1.1 * len(sample.text):
                return word
        return self.word(text)

    def town(self, text: str) -> Strokes | None:
        """The town as a real person wrote it on real mail, if we have that."""
        words = self._specimens.towns.values() if self._specimens else ()
        real = [word for town in words for spelt, word in town if spelt == text]
        if not real:
            return None
        self._dice.tags.add("real-town-word")
        return self._dice.choice(real).scaled(1.15, 1.15)

    def _glyphs(self, text: str) -> Iterator[tuple[str, Strokes]]:
        for run in re.findall(r"[ -~०-९]|[^ -~०-९]+", text):
            if run.isascii():
                yield run, self._latin(run, alone=text.isupper())
            elif self._specimens and self._kind == "real":
                yield from ((glyph, self._tamil(glyph, self._specimens)) for glyph in _as_written(run))
            else:
                able = fonts.families_for(self._script, run)
                family = self._script_font if self._script_font in able else able[0]
                yield run, from_font(family, run, self._script)

    def _latin(self, letter: str, *, alone: bool) -> Strokes:
        gap = self._digit_gap + 0.12 * (letter == "1") if letter.isdigit() else self._gap
        if letter in self._forms:
            return indian_form(letter, self._forms[letter]).padded(gap)
        if letter.isdigit():
            choices = self._digits.get(letter) or [from_font(self._plain_font, letter).fitted(-1, 0)]
            size = self._zero if letter == "0" else 1.0
            return self._dice.choice(choices).scaled(size, size).padded(gap)
        if not letter.isalpha():
            return from_font(PUNCTUATION_FONT, letter)
        if self._specimens and self._kind.startswith("real"):
            if letter not in self._own:
                names = [name[letter][0] for name in self._specimens.capitals if letter in name]
                shapes = names if names and self._dice.chance(0.5) else self._specimens.letters[letter]
                self._own[letter] = self._dice.choices(shapes, k=2)
            return self._dice.choice(self._own[letter]).padded(gap)
        if self._kind == "joined-font" and not alone:
            return from_font(self._font, letter)
        stretch = max(1.0, NARROWEST_H / from_font(self._plain_font, "H").advance)
        return (
            from_font(self._plain_font, letter).scaled(stretch, 1).padded(gap / 3 + 0.08 * (letter in "Iil"))
        )

    def _tamil(self, glyph: str, specimens: Specimens) -> Strokes:
        if glyph not in specimens.tamil:
            return from_font(self._script_font, glyph, "tamil")
        top = -1.05 if glyph[-1] in "ிீ்ெே" else -0.65
        tailed = glyph[0] in _TAMIL_TAILED or (glyph[-1] in "ுூ" and glyph[0] not in "கச")
        sample = self._dice.choice(specimens.tamil[glyph])
        return (
            strokes_of(sample)
            .fitted(top, 0.35 if tailed else 0.0, widest=0.95 if glyph[0] in "டப" else 1.6)
            .padded(self._gap + 0.05)
        )

    def _varied(self, glyph: Strokes, letter: str) -> Strokes:
        """No two are alike. Joined letters vary less, so that they still meet."""
        amount = self._unsteadiness * (0.5 if self._kind == "joined-font" and letter.islower() else 1.0)
        size, across, shear, lift = self._dice.numpy.normal(0, amount, 4).clip(-2 * amount, 2 * amount)
        matrix = np.array([[1 + size + across, 0], [shear, 1 + size]])
        points = glyph.points @ matrix + (0, 0.6 * lift)
        return Strokes(points, glyph.lengths, glyph.advance * matrix[0, 0])


def _link(before: Strokes, after: Strokes) -> Strokes:
    """The stroke that a running hand leaves between two letters."""
    start = before.points[np.abs(before.points - (before.points[:, 0].max(), -0.1)).sum(1).argmin()]
    end = after.points[np.abs(after.points - (after.points[:, 0].min(), -0.6 * X_HEIGHT)).sum(1).argmin()]
    return curve(np.array([start, (start + end) / 2 + (0.02, 0.06), end]))


def _as_written(tamil: str) -> list[str]:
    """Glyphs from left to right: three vowel signs stand before their consonant."""
    parted = re.sub("[ொோௌ]", lambda sign: unicodedata.normalize("NFD", sign[0]), tamil).replace("ௗ", "ள")
    return _TAMIL_GLYPH.findall(re.sub("([க-ஹ])([ெேை])", r"\2\1", parted))
