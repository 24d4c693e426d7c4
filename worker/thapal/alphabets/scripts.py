"""The scripts Thapal knows, and what can be said of a text before its script is known."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from typing import Protocol

from thapal.alphabets import devanagari, gurmukhi, latin, sinhala, tamil
from thapal.alphabets.cues import Cue


class Script(Protocol):
    """What a script's module provides."""

    @property
    def LETTER(self) -> re.Pattern[str]:
        """Matches one code point of the script."""

    @property
    def UNITS(self) -> tuple[str, ...]:
        """Every unit that a new model is trained on."""

    @property
    def SAMPLE_LETTER(self) -> str:
        """A letter that every model of the script can spell."""

    @property
    def HEADLINE(self) -> bool:
        """Whether a bar joins the tops of its letters. Cleaning must not take that bar for a ruled line."""

    @property
    def FONT(self) -> str:
        """The name of a file in `data/fonts` that draws every unit."""

    @property
    def FONT_LANGUAGE(self) -> str | None:
        """Fontconfig's code for its language, with which training finds the system's fonts."""

    @property
    def OWN_DIGITS(self) -> str:
        """Its 0 to 9, if people write postcodes in them."""

    @property
    def LOOK_ALIKES(self) -> str:
        """Groups of letters that a hand may draw alike, parted by spaces. They are model-written."""

    @property
    def SOUNDS(self) -> Mapping[str, str]:
        """For each letter and sign, its English spellings and their weights: "kh:9 k:1". A dash is none.

        They are model-written. "" is the vowel of a letter with no sign, and "$" the same at a word's end.
        """

    @property
    def CUE_WORDS(self) -> Mapping[Cue, str]:
        """The words for each cue, commonest first and parted by spaces. They are model-written.

        Case, stops and spaces are not read, so PO is also P.O. An underscore stands for a space.
        """

    def repair(self, text: str) -> str:
        """Mends the usual slips of typing in NFC text, and leaves other scripts alone."""

    def to_units(self, text: str) -> list[str]:
        """The units of normalised text in written order. Whatever it does not know passes through."""

    def from_units(self, units: Sequence[str]) -> str:
        """A text that is written so."""


MODULES: dict[str, Script] = {
    "tamil": tamil,
    "latin": latin,
    "gurmukhi": gurmukhi,
    "devanagari": devanagari,
    "sinhala": sinhala,
}
SCRIPTS = tuple(MODULES)

# Joiners, soft hyphens, direction marks, variation selectors, byte-order marks and control codes.
# After its virama, Sinhala needs the joiner.
_INVISIBLE = re.compile(
    r"[\x00-\x08\x0e-\x1b\x7f\xad\u034f\u200b-\u200f\u202a-\u202e\u2060-\u2069\ufe00-\ufe0f\ufeff]"
    r"(?<!\u0dca\u200d)"
)
_MOST_SLIPS = 8  # on one letter; mending one can bare the next
_ANY_LETTER = re.compile("|".join(module.LETTER.pattern for module in MODULES.values()))


def normalise(text: str, scripts: Sequence[str] = SCRIPTS) -> str:
    """One form for texts that look the same on paper: NFC, single spaces, and slips in `scripts` mended."""
    if tamil.SOUND.fullmatch(text):  # NFC is slow on Tamil, whose lists are the longest
        return text
    text = " ".join(_INVISIBLE.sub("", text).split())
    if text.isascii():
        return text
    for _ in range(_MOST_SLIPS):
        text = before = unicodedata.normalize("NFC", text)
        for script in scripts:
            text = MODULES[script].repair(text)
        if text == before:
            break
    return text


def has_letters(text: str, script: str | None = None) -> bool:
    """Whether it has a letter of that script, or else of any that Thapal knows."""
    return (MODULES[script].LETTER if script else _ANY_LETTER).search(text) is not None


def script_of(text: str) -> str | None:
    """The script that most of the text's letters are in, or None if Thapal knows none of them."""
    found = [script for script, module in MODULES.items() if module.LETTER.search(text)]
    if len(found) > 1:
        return max(found, key=lambda script: len(MODULES[script].LETTER.findall(text)))
    return found[0] if found else None
