"""Composed handwriting in each script, from the glyphs and fonts at hand."""

import shutil
import subprocess
from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path

import numpy as np

from thapal.alphabets import Alphabet
from thapal.alphabets.scripts import MODULES
from thapal.errors import DataError
from thapal.image.decode import decode
from thapal.labelled import Sample
from thapal.presentation.typeface import font_file
from thapal.training.synthesis.asides import digit_shapes
from thapal.training.synthesis.devanagari_hands import DevanagariWords, real_syllables
from thapal.training.synthesis.fonts import FONT_SUFFIXES, Font, find_fonts
from thapal.training.synthesis.glyphs import Glyph, GlyphSet, Hand, font_hands, load_glyphs, measure_shapes
from thapal.training.synthesis.gurmukhi_hands import GurmukhiWords, drawn_hands, font_hand, written_signs
from thapal.training.synthesis.latin_hands import ByLetters, Written, by_copybook, font_letters
from thapal.training.synthesis.phrases import Phrases
from thapal.training.synthesis.sinhala_hands import SinhalaWords, real_letters
from thapal.training.synthesis.sources import Composed, Rendered, Source
from thapal.training.synthesis.strokes import strokes_of
from thapal.training.synthesis.texts import Texts

MOST_SYSTEM_FONTS = 16

# From glyphs (there may be none), fonts, the texts to write, and the share of them to misspell.
Composer = Callable[[Sequence[Sample], Sequence[Font], Texts, float], Source]


def composed(glyphs: Sequence[Sample], fonts: Sequence[Font], texts: Texts, misspelt: float) -> Source:
    """A script with no composer of its own has its fonts redrawn by pen."""
    composer = COMPOSERS.get(texts.alphabet.script)
    return composer(glyphs, fonts, texts, misspelt) if composer else Rendered(fonts, texts, penned=1.0)


def fonts_for(alphabet: Alphabet, given: Sequence[Path]) -> list[Font]:
    """Those given that draw the script; or else the system's and the bundled one."""
    fonts = _drawing(alphabet, find_fonts(given) if given else bundled_font(alphabet.script))
    for path in () if given else _system_fonts(alphabet.script):
        with suppress(DataError):
            fonts += _drawing(alphabet, find_fonts([path]))
    if not fonts:
        where = f"in {', '.join(map(str, given))}" if given else "on this system"
        raise DataError(f"no font {where} draws {alphabet.script}. Give one that does with --fonts")
    return fonts


def bundled_font(script: str) -> list[Font]:
    return find_fonts([font_file(script)])


def _drawing(alphabet: Alphabet, fonts: Sequence[Font]) -> list[Font]:
    return [font for font in fonts if font.covers("".join(alphabet.units))]


def _system_fonts(script: str) -> list[Path]:
    language = MODULES[script].FONT_LANGUAGE
    if language is None or not shutil.which("fc-list"):
        return []
    command = ["fc-list", "--format", "%{file}\n", f":lang={language}"]
    files = {
        Path(line) for line in subprocess.run(command, capture_output=True, text=True).stdout.split("\n")
    }
    return sorted(file for file in files if file.suffix in FONT_SUFFIXES)[:MOST_SYSTEM_FONTS]


def _tamil(glyphs: Sequence[Sample], fonts: Sequence[Font], texts: Texts, misspelt: float) -> Source:
    units = texts.alphabet.units
    real = load_glyphs(glyphs, measure_shapes(fonts, units)).hands if glyphs else []
    hands = _completed(real, font_hands(fonts, units).hands)
    return Composed(hands, texts, digit_shapes(bundled_font("latin")), 0.27, misspelt)


def _gurmukhi(glyphs: Sequence[Sample], fonts: Sequence[Font], texts: Texts, misspelt: float) -> Source:
    printed = [font_hand(font) for font in fonts]
    signs = GlyphSet([written_signs()] * len(printed) + printed)
    digits = digit_shapes(bundled_font("latin"))
    return GurmukhiWords(_completed(drawn_hands(glyphs), printed), signs, texts, digits, misspelt)


def _devanagari(glyphs: Sequence[Sample], fonts: Sequence[Font], texts: Texts, misspelt: float) -> Source:
    return DevanagariWords(
        real_syllables(glyphs), fonts, texts, digit_shapes(bundled_font("latin")), misspelt
    )


def _sinhala(glyphs: Sequence[Sample], fonts: Sequence[Font], texts: Texts, misspelt: float) -> Source:
    return SinhalaWords(real_letters(glyphs), fonts, texts, digit_shapes(bundled_font("latin")), misspelt)


def _latin(glyphs: Sequence[Sample], fonts: Sequence[Font], texts: Texts, misspelt: float) -> Source:
    phrases = Phrases.of(texts.words, context=misspelt / 2, misspelt=misspelt)
    if not glyphs:
        return Written(phrases, by_copybook)
    printed = font_letters(bundled_font("latin"))
    hands = _completed(_sized_like(glyphs, printed[0]), printed)
    return Written(phrases, ByLetters(hands, len(hands.hands)))


def _sized_like(glyphs: Sequence[Sample], printed: Hand) -> list[Hand]:
    hands: dict[str | None, Hand] = defaultdict(dict)
    for sample in glyphs:
        strokes = strokes_of((decode(sample.read()) < 128).astype(np.uint8), 3)
        if sample.text in printed and len(strokes):
            rows = printed[sample.text][0].body[:, 1]
            scale = float(np.ptp(rows)) / max(float(np.ptp(strokes[:, 1])), 1.0)
            strokes[:, :2] = (strokes[:, :2] - strokes[:, :2].min(axis=0)) * scale + (0, rows.min())
            hands[sample.writer].setdefault(sample.text, []).append(Glyph(strokes))
    return list(hands.values())


def _completed(real: Sequence[Hand], printed: Sequence[Hand]) -> GlyphSet:
    """The real hands, with a font's letters for those that no writer gave; or else the fonts."""
    if not real:
        return GlyphSet(printed)
    written = {unit for hand in real for unit in hand}
    missing = {unit: glyphs for hand in printed for unit, glyphs in hand.items() if unit not in written}
    return GlyphSet([{**missing, **hand} for hand in real])


COMPOSERS: dict[str, Composer] = {
    "tamil": _tamil,
    "latin": _latin,
    "gurmukhi": _gurmukhi,
    "devanagari": _devanagari,
    "sinhala": _sinhala,
}
