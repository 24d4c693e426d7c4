"""Hindi words, from real syllables and letters. Half forms are cut from those; fonts give the conjuncts."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

import cv2
import numpy as np

from thapal.image.decode import decode
from thapal.labelled import Sample
from thapal.training.synthesis import asides
from thapal.training.synthesis.chance import one_of
from thapal.training.synthesis.fonts import Font
from thapal.training.synthesis.glyphs import Glyph, Hand
from thapal.training.synthesis.headline import (
    Hung,
    Mark,
    hung_from_headline,
    in_font,
    in_pen_forms,
    only,
    written,
)
from thapal.training.synthesis.sources import Example
from thapal.training.synthesis.strokes import Random, Strokes
from thapal.training.synthesis.texts import Texts

CONSONANTS = "कखगघचछजझटठडढणतथदधनपफबभमयरलवशषसह"
WITH_A_STEM = (*"खगघचजझञणतथधनपबभमयलवशषस", "क्ष")  # which the half form loses
OPEN = (*"अथधभश", "क्ष")
FONT_SHARE = 0.15  # of the writers take every letter from one font
GLYPH_ROWS = 56
_PLAIN_LETTER = "ग"
_HALF = "्"
_IN_PARTS = str.maketrans({"आ": "अा", "ओ": "अो", "औ": "अौ", "ऐ": "एे", "ऑ": "अॉ"})
_SYLLABLE = re.compile("(र्(?=[क-ह]))?((?:[क-ह]़?्)*)([अ-ह])(़?)([ा-्]*)([ँ-ः]*)")
_LETTER = re.compile("क्ष|ज्ञ|त्र|.")
_NASAL_BEFORE = re.compile("ं(?=([त-ध])|([प-भ])|[ट-ढ])")
_SIGN_PARTS = {"ो": "ाे", "ौ": "ाै", "ॉ": "ाॅ"}
_REACH = {"ं": -0.05, "ँ": 0.05, "़": -0.45, "र्": 0.15, "्र": 0.0, "ु": 0.1, "ू": 0.35, "ृ": 0.2, "्": 0.2}

# As `copybook` writes them. Stems stand at x = 0; the other signs end there.
_SIGNS = in_pen_forms({
    "ा": ("0,10 0,0", "0,11 0,-1", "0,10 1,1"),
    "ि": ("0,0 0,10 0,14 3,17 7,15 9,10", "0,0 0,11 1,16 5,17 9,13", "0,0 0,10 -2,14 2,18 8,16 11,11",
          "0,-1 0,10 2,15 7,18 11,19", "0,0 0,10! -1,14 4,16 9,10"),
    "ी": ("-5,10 -6,14 -3,17 0,14 0,10 0,0", "-4,10 -8,14 -6,18 -1,15 0,9 0,0", "-4,10 -4,15 -1,16 0,10 0,0",
          "-6,11 -5,17 -2,18 0,11 1,-1"),
    "ः": ("0,7 0,8|0,2 0,3",),
    "े": ("-7,16 -3,15 0,10", "-5,17 0,10", "-4,19 -1,15 0,10", "-5,16 -7,17 -5,18 -2,15 0,10"),
    "ै": ("-8,14 -4,13 0,10|-5,18 -2,16 0,10", "-7,15 -1,10! -3,18", "-6,16 -3,10|-3,17 0,10"),
    "ं": ("0,14 0,15", "-1,13 0,13", "0,15 -1,16 0,17 1,16 0,15"),
    "ँ": ("-6,16 -5,13 -1,13 0,16|-3,16 -3,17",),
    "ॅ": ("-6,16 -5,13 -1,13 0,16",),
    "र्": ("-2,10 -4,13 -3,16 0,16", "-3,10 -5,14 -2,17 0,15", "-3,10 -4,14 0,18"),
    "्र": ("0,4 -6,-1", "0,3 -5,0", "0,5 -7,0"),
    "ु": ("-3,0 0,-2 -1,-5 -5,-5 -9,-2", "-2,0 0,-3 -3,-5 -7,-3", "-4,-1 -1,-1 0,-4 -4,-6 -10,-3"),
    "ू": ("-6,-4 -8,-3 -7,-1 -4,-1 0,-6", "-5,-1 -8,-2 -7,-5 -4,-3 -5,-1 -2,-2 0,-6"),
    "ृ": ("-2,0 -5,-2 -4,-5 0,-4", "-2,0 -4,-3 0,-5"),
    "्": ("-3,-1 0,-4", "-4,-1 -2,-2 0,-5"),
    "़": ("0,-2 0,-3",),
})  # fmt: skip


@dataclass(frozen=True)
class DevanagariWords:
    real: Hand  # letters, and letters with a sign. The sets name no writers
    fonts: Sequence[Font]
    texts: Texts
    digits: asides.Digits = ()
    misspelt: float = 0.0

    def __call__(self, rng: Random) -> Example:
        return self.write(self.texts.pick(rng), rng)

    def write(self, text: str, rng: Random) -> Example:
        if rng.random() < self.misspelt:
            text = re.sub("(?<!्)[क-ह](?!्)", lambda old: one_of((old[0], one_of(CONSONANTS, rng)), rng), text)
        if rng.random() < 0.4:
            text = _NASAL_BEFORE.sub(lambda found: "न्" if found[1] else "म्" if found[2] else "ण्", text)
        font, real = one_of(self.fonts, rng), self.real if rng.random() > FONT_SHARE else {}
        words = [
            [mark for syllable in _SYLLABLE.findall(word) for mark in _marks(syllable, real, font, rng)]
            for word in text.translate(_IN_PARTS).split()
        ]
        return written(words, self.texts.units(text), self.digits, rng)


def real_syllables(samples: Iterable[Sample]) -> Hand:
    hand: Hand = defaultdict(list)
    for sample in samples:
        grey, text = decode(sample.read()), sample.text
        scale = GLYPH_ROWS / len(grey)
        grey = cv2.GaussianBlur(cv2.resize(grey, None, fx=scale, fy=scale), (3, 3), 0)
        ink = np.pad(cv2.threshold(grey, 0, 1, cv2.THRESH_BINARY_INV | cv2.THRESH_OTSU)[1], 1)
        if text.endswith((_HALF, "ं", "ः")) or ink.mean() > 0.42:  # often mislabelled; its loops have filled
            continue
        rises, hangs = re.search("[िीेैोौईऐओऔ]", text), re.search("[ुू]", text)
        width = 0.9 + 0.4 * len(re.findall("[ािीोौ]", text))
        rise = None if text.isdigit() else 0.6 if rises else 0.25
        if len(strokes := hung_from_headline(ink, width, rise=rise, tail=0.3 if hangs else 0.0)) > 5:
            hand[text].append(Glyph(strokes))
    return dict(hand)


def _marks(syllable: Sequence[str], real: Hand, font: Font, rng: Random) -> Iterator[Mark]:
    reph, halves, last, nukta, signs, nasal = syllable
    cluster = halves.replace("़", "") + last
    if not halves and cluster + signs in real and rng.random() < 0.4:
        yield Mark(one_of(real[cluster + signs], rng).body, Hung.LETTER)
        signs = ""
    elif cluster + signs in ("रु", "रू", "हृ"):
        yield Mark(_in_font(font, cluster + signs), Hung.LETTER)
        signs = ""
    else:
        if "ि" in signs:
            yield _sign("ि", rng, 1 + 0.5 * bool(halves))
        yield from _cluster(cluster, real, font, rng)
    for sign in (*nukta * (rng.random() < 0.7), *_SIGN_PARTS.get(signs, signs), *[reph] * bool(reph), *nasal):
        if sign != "ि" and sign in _SIGNS:
            yield _sign(sign, rng)


def _cluster(cluster: str, real: Hand, font: Font, rng: Random) -> Iterator[Mark]:
    def whole(letter: str) -> Strokes:
        return one_of(real[letter], rng).body if letter in real else _in_font(font, letter)

    *halves, last = [letter for letter in _LETTER.findall(cluster) if letter != _HALF]
    rakar = bool(halves) and last == "र" and halves[-1] in "कखगघजथधनपफबभमवस"
    if rakar:
        *halves, last = halves
    joins = all(half in WITH_A_STEM for half in halves) and last != "र"
    if halves and rng.random() < (0.15 if joins else 0.8 if last != "र" else 1):
        yield Mark(_in_font(font, cluster), Hung.LETTER)
        return
    for half in halves:
        if half in WITH_A_STEM:
            yield Mark(_without_stem(whole(half)), Hung.HALF)
        else:
            yield from (Mark(whole(half), Hung.LETTER), _sign(_HALF, rng))
    yield Mark(whole(last), Hung.OPEN if last in OPEN and rng.random() < 0.3 else Hung.LETTER)
    if rakar:
        yield _sign("्र", rng)


def _sign(sign: str, rng: Random, width: float = 1.0) -> Mark:
    strokes = one_of(_SIGNS[sign], rng).body * np.array([width, 1, 1], np.float32)
    return Mark(strokes, Hung.STEM if sign in "ािीः" else Hung.SIGN, _REACH.get(sign, -0.08))


def _without_stem(letter: Strokes) -> Strokes:
    """The stem is the rightmost stroke at each height."""
    low, high = letter[letter[:, 1] > -0.2], letter[np.abs(letter[:, 1] + 0.7) < 0.15]
    if not len(low) or not len(high):
        return letter
    foot, top = low[:, 0].max(), high[:, 0].max()
    half = only(letter, letter[:, 0] < foot + (foot - top) * (letter[:, 1] + 0.1) / 0.6 - 0.09)
    return half if len(half) > 3 else letter


@lru_cache(maxsize=20_000)
def _in_font(font: Font, text: str) -> Strokes:
    return in_font(font, text, _PLAIN_LETTER)
