"""Made-up Tamil names that differ from a real word in one letter, as neighbours in a real directory do."""

import random
import re
from collections.abc import Callable, Iterable, Iterator, Sequence

from thapal.alphabets import alphabet_for, normalise, tamil
from thapal.lexicon import Lexicon, lexicon_of

TWINS = 800
# Letters and signs that differ by a loop or a stroke, or that are spelled for each other. Model-written.
LOOK_ALIKES = (
    "னணள",
    "னந",
    "லளழ",
    "லவ",
    "ரற",
    "கசத",
    "தந",
    "பயம",
    "டப",
    "மழ",
    "ிீ்",
    "ுூ",
    "ெே",
    "ொோ",
    "அஆ",
    "எஏ",
    "ஒஓ",
)
_WELL_FORMED = re.compile("(?:[ஃ-ஔ]|[க-ஹ][ா-்]?)+")  # a sign needs a letter to stand on
_ALPHABET = alphabet_for("tamil")


def any_unit(word: str) -> Iterator[str]:
    """Each text with one written unit changed."""
    units = [_ALPHABET.units[unit] for unit in _ALPHABET.spell(word)]
    for at in range(len(units)):
        for other in _ALPHABET.units:
            changed = [*units[:at], other, *units[at + 1 :]]
            text = normalise(tamil.from_units(changed))
            if tamil.to_units(text) == changed:
                yield text


def look_alike(word: str) -> Iterator[str]:
    """Each text with one letter or sign changed for one like it."""
    for at, letter in enumerate(word):
        for other in "".join(group for group in LOOK_ALIKES if letter in group):
            yield word[:at] + other + word[at + 1 :]


def with_twins(
    names: Sequence[str], written: Iterable[str], change: Callable[[str], Iterable[str]]
) -> Lexicon:
    """The written words take turns to get a twin, so each has about as many."""
    dice, taken, twins = random.Random(0), set(map(_ALPHABET.spell, names)), []
    choices = [sorted(set(filter(_WELL_FORMED.fullmatch, change(word)))) for word in sorted(set(written))]
    for some in choices:
        dice.shuffle(some)
    while len(twins) < TWINS and any(choices):
        for some in filter(None, choices):
            spelling = _ALPHABET.spell(twin := some.pop())
            if spelling not in taken and len(twins) < TWINS:
                taken.add(spelling)
                twins.append(twin)
    return lexicon_of([*names, *twins])
