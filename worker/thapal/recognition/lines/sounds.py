"""How a line in another script would be spelled in English, so that an English directory can be searched.

Each letter becomes a few slots, and each slot the chances of the 26 letters and of none. The slots stand in
for the frames of a network that had read the line in English.
"""

import string
import unicodedata
from collections.abc import Iterator
from functools import cache, lru_cache

import numpy as np

from thapal.alphabets.scripts import MODULES
from thapal.arrays import Floats
from thapal.engines.lines.classes import LETTERS

CONSONANT_SLOTS, VOWEL_SLOTS = 3, 2  # chh; oo
NOTHING = LETTERS  # the last column
_OWN_VOWEL, _LAST_VOWEL = "", "$"
_VIRAMA = 9  # its combining class, in every script


@lru_cache(maxsize=4096)
def sounds_of(units: tuple[str, ...], script: str) -> Floats:
    """[slot, letter] of one word. Words with the same number of letters have the same slots."""
    slots = list(_slots(MODULES[script].from_units(units), script))
    return np.concatenate(slots) if slots else np.zeros((0, LETTERS + 1))


@cache
def sound_alikes(units: tuple[str, ...], script: str) -> Floats:
    """[unit, other] 1 where the two are mostly spelled alike in English, as ि and ी are, or ண and ன."""
    module = MODULES[script]
    usual = [
        [module.SOUNDS.get(letter, letter).split()[0].split(":")[0] for letter in module.from_units([unit])]
        for unit in units
    ]
    alike = np.array([[one == other for other in usual] for one in usual], float)
    np.fill_diagonal(alike, 0)
    return alike


def _slots(text: str, script: str) -> Iterator[Floats]:
    """For each letter: its consonant, its vowel, and a nasal after them."""
    sounds = MODULES[script].SOUNDS
    syllables: list[list[str | None]] = []
    for letter in text:
        name = unicodedata.name(letter, "")
        if "LETTER" in name:
            is_vowel = sounds.get(letter, "-")[0] in "aeiou" or "VOCALIC" in name
            syllables.append([None, letter, None] if is_vowel else [letter, _OWN_VOWEL, None])
        elif syllables and unicodedata.combining(letter) == _VIRAMA:
            syllables[-1][1] = None
        elif syllables:
            syllables[-1][1 if "VOWEL SIGN" in name else 2] = letter
    if syllables and syllables[-1][1:] == [_OWN_VOWEL, None]:
        syllables[-1][1] = _LAST_VOWEL
    for syllable in syllables:
        for sound, count in zip(syllable, (CONSONANT_SLOTS, VOWEL_SLOTS, VOWEL_SLOTS), strict=True):
            yield _spelled("-" if sound is None else sounds.get(sound, "-"), count)


@cache
def _spelled(spellings: str, count: int) -> Floats:
    slots = np.zeros((count, LETTERS + 1))
    for spelling in spellings.split():
        letters, _, weight = spelling.partition(":")
        columns = [string.ascii_lowercase.find(letter) for letter in letters.ljust(count, "-")]
        slots[range(count), columns] += float(weight or 1)  # -1, for a dash, is NOTHING
    return np.asarray(slots / slots.sum(axis=1, keepdims=True))
