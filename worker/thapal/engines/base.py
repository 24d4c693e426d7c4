"""What every engine is: a word's ink and a lexicon's trie in, scored names out."""

from dataclasses import dataclass
from typing import Protocol

from thapal.arrays import Floats, Ints
from thapal.image.word import Word
from thapal.lexicon.trie import Trie

CANDIDATES = 8  # names an engine hands on


@dataclass(frozen=True)
class Reading:
    """The names that fit a word best, best first. It is empty when no name can fit.

    `evidence` has a row for each name: the engine's own measures of the fit, always the same columns. The
    first is the score that ranked the names, higher being better. Weights fitted by
    `thapal.training.calibration` turn a row into the odds of that name against an unlisted word.
    """

    entries: Ints  # indices into the trie's spellings
    evidence: Floats


class Engine(Protocol):
    def read(self, word: Word, trie: Trie) -> Reading: ...
