"""Teaches a copy of a script's word network to read whole lines of addresses, as they are cut from a scan."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import cv2
import numpy as np
import torch

from thapal.alphabets import Alphabet
from thapal.alphabets.scripts import MODULES
from thapal.engines.lines.classes import BREAK, CLASSES, LETTERS, OTHER
from thapal.engines.neural.classes import EXTRA_CLASSES
from thapal.engines.script_lines import STRIPS, class_count
from thapal.image.page.contrast import STRIP_ROWS
from thapal.image.page.strips import STRIP_SPREAD
from thapal.model import Model
from thapal.training.lines.fitting import LineCourse, fit
from thapal.training.lines.hands import single_glyphs
from thapal.training.lines.ink import Ink, cleaned, punctuated, sized
from thapal.training.lines.paper import StripShape
from thapal.training.lines.recipe import LatinLines
from thapal.training.lines.wording import any_number
from thapal.training.lines.writers import (
    RealLines,
    Source,
    Together,
    bars,
    struck,
    upside_down,
    with_underline,
)
from thapal.training.material import Material
from thapal.training.network.export import from_part, to_part
from thapal.training.network.layers import Network
from thapal.training.plan import Progress
from thapal.training.recipes.library import Library
from thapal.training.synthesis import sources
from thapal.training.synthesis.chance import Mixture, one_of
from thapal.training.synthesis.fonts import Font
from thapal.training.synthesis.glyphs import GlyphSet
from thapal.training.synthesis.latin_hands import ByLetters, InFont, Writer
from thapal.training.synthesis.strokes import Random
from thapal.training.synthesis.texts import Texts

WORDS_A_ROUND = 1200  # written once, and then set in several lines each
RANGE_LINES = 200
SPARED = 0.45
CUE_SHARE = 0.12  # of the words
LONGEST_WORD = 12  # units


def with_line_reader(
    model: Model,
    material: Material,
    library: Library,
    rounds: int,
    checkpoint: Path | None,
    progress: Progress,
) -> Model:
    alphabet, geometry = model.alphabet, model.word_geometry
    shape = StripShape(geometry.line_height, round(geometry.stretch**0.5, 2), SPARED)
    own = class_count(alphabet) - (CLASSES - LETTERS)
    outputs = np.concatenate([np.arange(CLASSES) + own - LETTERS, np.arange(own)])
    course = LineCourse(_lines(material, library, WORDS_A_ROUND * rounds), shape, outputs)
    network = _from_words(model)
    fit(
        network,
        course,
        rounds,
        checkpoint,
        lambda done, loss: progress("Lines", done, rounds, f"loss {loss:.3f}"),
    )
    graph = to_part(network, course.strips(RANGE_LINES, np.random.default_rng(rounds)))["graph"]
    return replace(
        model,
        parts={**model.parts, STRIPS: {"graph": graph}},
        geometry={
            **model.geometry,
            STRIPS: {
                "rows": shape.rows,
                "stretch": shape.stretch,
                "spread": STRIP_SPREAD * shape.rows / STRIP_ROWS,
            },
        },
        provenance={**model.provenance, "sources": library.sources, "lines": rounds},
    )


def _from_words(model: Model) -> Network:
    """The units, "another script" and the blank start as the word network has them."""
    torch.manual_seed(0)
    units = len(model.alphabet)
    words = from_part(model.part("neural"), units + len(EXTRA_CLASSES))
    lines = from_part(model.part("neural"), class_count(model.alphabet), keep_head=False)
    with torch.no_grad():
        for new, old in zip(lines.head.parameters(), words.head.parameters(), strict=True):
            new[:units], new[-2:] = old[:units], old[-2:]
    return lines


def _lines(material: Material, library: Library, count: int) -> Source:
    """A unit's class is `CLASSES` and its index. The script's own digits follow the units."""
    alphabet, latin, rng = material.alphabet, LatinLines.of(library), np.random.default_rng(0)
    texts = address_words(material.names, alphabet)
    assert material.pen is not None
    pen = material.pen(texts)
    words = RealLines([_as_ink(pen(rng), alphabet) for _ in range(count)])
    written, printed = _stopped(words), _stopped(_Printed(material.fonts, texts))
    numbers, printed_numbers = latin.numbers, latin.printed_numbers
    if own := MODULES[alphabet.script].OWN_DIGITS:
        (hand,) = single_glyphs(
            s for s in library.labelled(f"{alphabet.script}-letters.zip") if s.text in own
        )
        in_pen = Mixture(
            [
                (_OwnDigits(alphabet, ByLetters(GlyphSet([hand]), 1)), 1),
                (_OwnDigits(alphabet, InFont(material.fonts, 1.0)), 1),
            ]
        )
        in_print = _OwnDigits(alphabet, InFont(material.fonts), printed=True)
        numbers = Mixture([(numbers, 1), (in_pen, 1)])
        printed_numbers = Mixture([(printed_numbers, 1), (in_print, 1)])
    english = _stopped(lambda rng: latin.words(rng)._replace(classes=[OTHER]))
    return Mixture(
        [
            (written, 10),
            (Together([written, written]), 26),
            (Together([written, _stopped(numbers)]), 27),
            (numbers, 6),
            (latin.boxed, 2),
            (printed, 8),
            (printed_numbers, 4 * bool(own)),
            (Together([printed, printed_numbers]), 11 if own else 6),
            (with_underline(Together([written, Mixture([(written, 1), (numbers, 1)])])), 3),
            (Together([english, Mixture([(written, 1), (numbers, 1)])]), 6),
            (english, 2),
            (Together([struck(Mixture([(words, 3), (numbers, 1)])), written]), 2.5),
            (upside_down(written), 1.3),
            (bars, 0.2),
        ]
    )


def address_words(names: Sequence[str], alphabet: Alphabet) -> Texts:
    """Single words, with the cue words among them about as often as in an address."""
    single = Texts.of((word for name in names for word in name.split()), alphabet)
    words = [word for word in single.words if len(alphabet.spell_normalised(word)) <= LONGEST_WORD]
    cues = " ".join(MODULES[alphabet.script].CUE_WORDS.values()).replace("_", " ").split()
    return Texts(alphabet, words + cues * max(1, round(CUE_SHARE * len(words) / len(cues))))


def _as_ink(example: sources.Example, alphabet: Alphabet) -> Ink:
    darkness = sized(cleaned(example.scan), by_edges=True)
    return Ink(
        cv2.convertScaleAbs(darkness, alpha=255 / max(int(darkness.max()), 80)),  # one pen writes the line
        [CLASSES + alphabet.index(unit) for unit in example.tokens],
    )


def _stopped(source: Source) -> Source:
    return lambda rng: punctuated(source(rng), rng) if rng.random() < 0.3 else source(rng)


@dataclass(frozen=True)
class _Printed:
    fonts: Sequence[Font]
    texts: Texts

    def __call__(self, rng: Random) -> Ink:
        words = [self.texts.pick(rng) for _ in range(rng.integers(1, 3))]
        able = [font for font in self.fonts if font.covers("".join(words))] or self.fonts
        ink, _ = one_of(able, rng).render(" ".join(words), 4 * int(rng.integers(6, 12)))
        classes = [
            c for word in words for c in (BREAK, *(CLASSES + u for u in self.texts.alphabet.spell(word)))
        ]
        return Ink(sized(ink, by_edges=True), classes[1:], printed=True)


@dataclass(frozen=True)
class _OwnDigits:
    alphabet: Alphabet
    writer: Writer
    printed: bool = False

    def __call__(self, rng: Random) -> Ink:
        own, digits = MODULES[self.alphabet.script].OWN_DIGITS, any_number(rng)
        text = "".join(own[int(digit)] if digit != " " else digit for digit in digits)
        classes = [CLASSES + len(self.alphabet) + int(digit) if digit != " " else BREAK for digit in digits]
        return Ink(sized(255 - self.writer(text, rng)), classes, self.printed)
