"""The words that get written."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from thapal.alphabets import Alphabet, UnspellableText, normalise, script_of
from thapal.errors import DataError
from thapal.training.synthesis.chance import one_of
from thapal.training.synthesis.strokes import Random

LONGEST_TEXT = 16  # units; longer words cost time and teach nothing new


@dataclass(frozen=True)
class Texts:
    alphabet: Alphabet
    words: Sequence[str]

    @classmethod
    def of(cls, lines: Iterable[str], alphabet: Alphabet) -> "Texts":
        words = [text for text in map(normalise, lines) if _suits(text, alphabet)]
        if not words:
            raise DataError(f"none of the text to compose is in the {alphabet.script} script. Check --text")
        return cls(alphabet, words)

    def pick(self, rng: Random) -> str:
        return one_of(self.words, rng)

    def units(self, text: str) -> list[str]:
        return [self.alphabet.units[index] for index in self.alphabet.spell(text)]


def _suits(text: str, alphabet: Alphabet) -> bool:
    if script_of(text) != alphabet.script or any(letter.isdigit() for letter in text):
        return False
    try:
        return 2 <= len(alphabet.spell(text)) <= LONGEST_TEXT
    except UnspellableText:
        return False
