"""Gurmukhi words, from real letters or a font's, with signs as a pen makes them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from thapal.image.decode import decode
from thapal.labelled import Sample
from thapal.training.synthesis import asides
from thapal.training.synthesis.chance import one_of
from thapal.training.synthesis.fonts import Font
from thapal.training.synthesis.glyphs import Glyph, GlyphSet, Hand
from thapal.training.synthesis.handwriting import PENS
from thapal.training.synthesis.headline import (
    Hung,
    Mark,
    hung_from_headline,
    in_font,
    in_pen_forms,
    sign_in_font,
    written,
)
from thapal.training.synthesis.sources import Example
from thapal.training.synthesis.strokes import Random, path
from thapal.training.synthesis.texts import Texts

LETTERS = "ੳਓਅੲਸਹਕਖਗਘਙਚਛਜਝਞਟਠਡਢਣਤਥਦਧਨਪਫਬਭਮਯਰਲਵੜ"
OPEN = "ਅਖਘਪਮ"  # have no headline of their own, which is all that tells three of them from ਥ, ਧ and ਸ
HUMPED = "ੳਓ"  # rise above it
ABOVE = ("ੇ", "ੈ", "ੋ", "ੌ", "ੰ", "ਂ", "ੱ")
BELOW = ("ੁ", "ੂ", "੍ਰ", "੍ਹ", "੍ਵ")
STEMS = ("ਾ", "ਿ", "ੀ")
TAKES_NUKTA = "ਸਖਗਜਫਲ"
USUAL_WIDTH = 0.85
_PLAIN_LETTER = "ਗ"
_CONSONANTS = LETTERS[4:]
_REACH = {"ੱ": 0.3, "ਂ": 0.15, "ੰ": 0.05}
_NUKTA = Mark(path([(0, 0.1), (0.04, 0.13)]), Hung.SIGN, -0.6)

# As `copybook` writes them. Stems stand at x = 0; the other signs end there.
_SIGNS = {
    "ਾ": ("0,10 0,4", "0,10 0,2", "0,11 1,5"),
    "ਿ": ("0,0 0,10 0,14 3,17 6,15 7,10", "0,0 0,11 1,16 4,16 5,12", "0,0 0,10 -1,14 2,17 7,15 10,11"),
    "ੀ": ("-4,10 -5,14 -3,17 0,15 0,10 0,0", "-4,10 -7,14 -5,17 -1,14 0,9 0,0", "-3,10 -3,15 -1,16 0,10 0,0"),
    "ੇ": ("-7,16 -3,15 0,10", "-5,17 0,10", "-4,18 -1,15 0,10"),
    "ੈ": ("-8,14 -4,13 0,10|-5,18 -2,16 0,10", "-7,15 -1,10! -3,18", "-6,16 -3,10|-3,17 0,10"),
    "ੋ": ("-8,18 -6,15 -1,15 0,13 -1,10", "-6,18 -5,15 -1,14 0,10"),
    "ੰ": ("-4,11 -5,14 -3,16 0,15 0,12 -1,11", "-2,11 -4,13 -2,16 0,14 -2,11", "-4,10 -4,14 -1,15 0,11"),
    "ਂ": ("0,14 0,15", "-1,13 0,13"),
    "ੱ": ("-5,16 -4,13 -1,13 0,16", "-4,16 -2,12! 0,16"),
    "ੁ": ("-7,-2 -4,-3 0,-2", "-7,-3 0,-3", "-5,-2 -3,-4 0,-2"),
    "ੂ": ("-7,-2 -4,-3 0,-2|-7,-5 -4,-6 0,-5", "-7,-2 0,-2|-6,-5 0,-5", "-7,-2 0,-2! -6,-5! 0,-5"),
}
# Print has a small knot where a quick hand makes an open loop, and Omniglot's people copied print.
_KNOTTED = (
    "5,10 5,6 4,1 2,0 0,2 1,5 5,5 11,5|11,10 11,0",
    "4,10 4,5 3,2 1,2 0,4 2,6 6,5 9,4|9,10 9,0",
    "3,10 5,7 5,2 3,0 0,1 0,4 4,5 8,3 11,5|11,10 11,0",
)
_LOOPED = in_pen_forms({
    "ਮ": _KNOTTED,
    "ਸ": tuple(f"{form}|0,10 10,10" for form in _KNOTTED),
    "ਅ": ("3,10 4,7 4,3 2,1 0,3 1,6 5,5 8,4! 8,8! 8,2! 9,5 13,5|13,10 13,0",
          "0,9 2,10 3,7 2,3 0,3 1,5 4,4 6,2! 6,7! 10,3|10,10 10,0",
          "4,10 4,4 2,1 0,3 2,6 6,4 7,3! 8,7! 9,3 12,5|12,10 12,0"),
    "ਜ": ("9,10 9,0|9,5 4,5 1,6 0,4 2,3 4,5 3,0|0,10 10,10",
          "9,10 9,-1|1,7 0,5 2,4 3,6! 4,0|2,4 9,5|0,10 10,10"),
    "ੳ": ("1,10 0,14 3,18 7,16 7,11 7,8 3,6! 8,5 8,1 4,0 0,3|0,10 9,10",
          "3,7 8,6 8,1 4,0 0,5 -1,13 2,18 6,16 7,10 6,7 3,7|0,10 9,10"),
})  # fmt: skip
LOOPING_HANDS = 0.4
BOLD_HANDS, BOLD_PENS = 0.35, (0.075, 0.125)  # small writing, whose loops an ordinary pen nearly fills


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
        hand = one_of(self.letters.hands, rng) | (_LOOPED if rng.random() < LOOPING_HANDS else {})
        marks = [list(self._marks(word, hand, rng)) for word in words if word]
        pens = BOLD_PENS if rng.random() < BOLD_HANDS else PENS
        return written(marks, [unit for word in words for unit in word], self.digits, rng, pens)

    def _marks(self, units: Sequence[str], hand: Hand, rng: Random) -> Iterator[Mark]:
        for unit in "\0".join(units).replace("ੳ\0ੋ", "ਓ").split("\0"):
            if unit in LETTERS:
                yield Mark(
                    self.letters.glyph(hand, unit, rng).body, Hung.OPEN if unit in OPEN else Hung.LETTER
                )
                if unit in TAKES_NUKTA and rng.random() < 0.1:
                    yield _NUKTA
            else:
                strokes = self.signs.glyph(one_of(self.signs.hands, rng), unit, rng).body
                yield Mark(strokes, Hung.STEM if unit in STEMS else Hung.SIGN, _REACH.get(unit, -0.12))


def written_signs() -> Hand:
    """The vowel signs and marks, as a pen makes them."""
    return in_pen_forms(_SIGNS)


def drawn_hands(samples: Iterable[Sample]) -> list[Hand]:
    """Real letters, by writer."""
    hands: dict[str | None, Hand] = defaultdict(dict)
    for sample in samples:
        ink, letter = (decode(sample.read()) < 128).astype(np.uint8), sample.text
        if len(letter) == 1 and letter in LETTERS and ink.any():
            rise = None if letter in OPEN else 0.55 if letter in HUMPED else 0.25
            glyph = Glyph(hung_from_headline(ink, USUAL_WIDTH, rise=rise))
            hands[sample.writer].setdefault(letter, []).append(glyph)
    return list(hands.values())


def font_hand(font: Font) -> Hand:
    shapes = {letter: in_font(font, letter, _PLAIN_LETTER) for letter in filter(font.covers, LETTERS)}
    for sign in filter(font.covers, (*ABOVE, *BELOW)):
        shapes[sign] = sign_in_font(font, sign, _PLAIN_LETTER, above=sign in ABOVE)
    return {unit: [Glyph(strokes)] for unit, strokes in shapes.items() if len(strokes)}


def _perhaps_another(unit: str, rng: Random) -> str:
    return one_of(_CONSONANTS, rng) if unit in _CONSONANTS and rng.random() < 0.5 else unit
