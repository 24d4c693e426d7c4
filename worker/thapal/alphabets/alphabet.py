"""The units one model can read, numbered as that model numbers them."""

import unicodedata
from collections import Counter
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache

from thapal.alphabets.scripts import MODULES, SCRIPTS, normalise
from thapal.errors import ModelError, ThapalError


class UnspellableText(ThapalError):
    """A text holds a letter that the alphabet has no unit for."""


@dataclass(frozen=True)
class Alphabet:
    script: str
    units: tuple[str, ...]

    def __post_init__(self) -> None:
        _check_script(self.script)
        if not self.units or not all(isinstance(unit, str) and unit for unit in self.units):
            raise ModelError(f"a {self.script} alphabet needs at least one unit, and each must be text")
        if repeated := [unit for unit, count in Counter(self.units).items() if count > 1]:
            raise ModelError(f"the {self.script} alphabet lists {', '.join(repeated)} more than once")

    def __len__(self) -> int:
        return len(self.units)

    @property
    def headline(self) -> bool:
        return MODULES[self.script].HEADLINE

    def index(self, unit: str) -> int:
        if unit not in self._indices:
            raise UnspellableText(f"the {self.script} alphabet has no {_describe(unit)}")
        return self._indices[unit]

    def spell(self, text: str) -> tuple[int, ...]:
        """The text's units in written order. Spaces, punctuation and digits are left out."""
        return self.spell_normalised(normalise(text))

    def spell_normalised(self, text: str) -> tuple[int, ...]:
        """`spell`, for text that has been through `normalise`, as a lexicon's names have."""
        indices = self._indices
        spelling = []
        for unit in MODULES[self.script].to_units(text):
            if unit in indices:
                spelling.append(indices[unit])
            elif not _is_silent(unit):
                raise UnspellableText(
                    f"cannot spell {text}: the {self.script} alphabet has no {_describe(unit)}"
                )
        return tuple(spelling)

    @cached_property
    def _indices(self) -> dict[str, int]:
        return {unit: index for index, unit in enumerate(self.units)}


@cache
def alphabet_for(script: str) -> Alphabet:
    """A script's whole inventory, for training. A trained model brings its own alphabet."""
    _check_script(script)
    return Alphabet(script, MODULES[script].UNITS)


def _check_script(script: str) -> None:
    if script not in MODULES:
        raise ModelError(f"unknown script {script!r}: this version of Thapal knows {', '.join(SCRIPTS)}")


@lru_cache(maxsize=256)
def _is_silent(unit: str) -> bool:
    """Whether this is a space, punctuation, a digit or a symbol. U+FFFD is a letter that was lost."""
    return all(unicodedata.category(char)[0] in "ZPNS" and char != "\ufffd" for char in unit)


def _describe(unit: str) -> str:
    code_points = " ".join(f"U+{ord(char):04X}" for char in unit)
    return f"{unit!r} ({code_points})"
