"""Gurmukhi letters and signs as strokes. The headline is y = -1, and the letters' feet are at y = 0."""

from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from thapal.arrays import Mask
from thapal.image.decode import decode
from thapal.labelled import Sample
from thapal.training.synthesis.copybook import parse_form
from thapal.training.synthesis.fonts import Font
from thapal.training.synthesis.glyphs import FONT_SIZE, Glyph, Hand
from thapal.training.synthesis.splines import through
from thapal.training.synthesis.strokes import Strokes, strokes_of

LETTERS = "ੳਓਅੲਸਹਕਖਗਘਙਚਛਜਝਞਟਠਡਢਣਤਥਦਧਨਪਫਬਭਮਯਰਲਵੜ"
OPEN = "ਅਖਘਪਮ"  # have no headline of their own, which is all that tells three of them from ਥ, ਧ and ਸ
HUMPED = "ੳਓ"  # rise above it
ABOVE = ("ੇ", "ੈ", "ੋ", "ੌ", "ੰ", "ਂ", "ੱ")
BELOW = ("ੁ", "ੂ", "੍ਰ", "੍ਹ", "੍ਵ")
USUAL_WIDTH = 0.85
_BEARER = "ਗ"  # a plain letter to hang a font's signs on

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


def written_signs() -> Hand:
    """The vowel signs and marks, as a pen makes them."""
    forms = {sign: map(parse_form, forms) for sign, forms in _SIGNS.items()}
    return {sign: [Glyph(through(form.points, form.sharp)) for form in some] for sign, some in forms.items()}


def drawn_hands(samples: Iterable[Sample]) -> list[Hand]:
    """Real letters, by writer."""
    hands: dict[str | None, Hand] = defaultdict(dict)
    for sample in samples:
        ink = (decode(sample.read()) < 128).astype(np.uint8)
        if len(sample.text) == 1 and sample.text in LETTERS and ink.any():
            hands[sample.writer].setdefault(sample.text, []).append(Glyph(_hung(ink, sample.text)))
    return list(hands.values())


def font_hand(font: Font) -> Hand:
    bearer, baseline = _strokes(font, _BEARER)
    headline, foot = bearer[:, 1].min() - baseline, bearer[:, 1].max() - baseline
    hand = {}
    for unit in filter(font.covers, (*LETTERS, *ABOVE, *BELOW)):
        strokes, baseline = _strokes(font, unit if unit in LETTERS else _BEARER + unit)
        strokes[:, :2] = (strokes[:, :2] - (0, baseline + foot)) / (foot - headline)
        if unit not in LETTERS:
            strokes = only(strokes, strokes[:, 1] < -1.06 if unit in ABOVE else strokes[:, 1] > 0.06)
        if len(strokes):
            strokes[:, 0] -= strokes[:, 0].min() if unit in LETTERS else strokes[:, 0].max()
            hand[unit] = [Glyph(strokes)]
    return hand


def without_headline(letter: Strokes) -> Strokes:
    steps = np.abs(np.diff(letter[:, :2], axis=0, prepend=letter[:1, :2]))
    along = (np.abs(letter[:, 1] + 1) < 0.14) & (steps[:, 1] < 0.6 * steps[:, 0])
    lifted = letter.copy()
    lifted[along, 2] = 0
    drawn = lifted[:, 2] > 0
    kept = lifted[drawn | np.append(drawn[1:], False)]
    return kept if len(kept) else letter


def only(strokes: Strokes, keep: np.ndarray) -> Strokes:
    lifted = strokes.copy()
    lifted[1:, 2] *= keep[:-1]
    return np.asarray(lifted[keep])


def _strokes(font: Font, text: str) -> tuple[Strokes, int]:
    ink, baseline = font.render(text, FONT_SIZE)
    return strokes_of((ink > 110).astype(np.uint8), 5), baseline


def _hung(ink: Mask, letter: str) -> Strokes:
    """A letter drawn alone, sized and hung from the headline."""
    strokes = strokes_of(ink, 4)
    top, foot = int(strokes[:, 1].min()), strokes[:, 1].max()
    headline = top
    if letter not in OPEN:
        reach = 1 + int((foot - top) * (0.55 if letter in HUMPED else 0.25))
        headline += int(np.argmax(np.convolve(ink.sum(axis=1), np.ones(3), "same")[top : top + reach]))
    strokes[:, :2] = (strokes[:, :2] - (strokes[:, 0].min(), foot)) / max(foot - headline, 1)
    strokes[:, 0] *= (USUAL_WIDTH / max(strokes[:, 0].max(), 0.1)) ** 0.5
    return strokes
