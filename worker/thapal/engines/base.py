"""What every engine is, and what some can do besides.

An engine names its Protocols as base classes, so that mypy checks it. Callers ask with `isinstance`.
"""

from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar, Protocol, runtime_checkable

from thapal.arrays import Floats, Grey, Ints
from thapal.image.primitives import Primitives
from thapal.image.word import Word
from thapal.lexicon.trie import Trie

if TYPE_CHECKING:
    from thapal.engines.spans import Lattice

CANDIDATES = 8  # names an engine hands on


@dataclass(frozen=True)
class Reading:
    """The names that fit a word best, best first. It is empty when no name can fit.

    `measures` has a row for each name, and the engine's `columns`. The first column is the score that ranked
    the names, higher being better. A model's calibration turns a row into the odds of that name against an
    unlisted word.
    """

    entries: Ints  # indices into the trie's spellings
    measures: Floats
    frames: Floats | None = None  # what a network saw, if one was asked


class Engine(Protocol):
    """A word's ink and a lexicon's trie in, scored names out."""

    columns: ClassVar[tuple[str, ...]]

    def read(self, word: Word, trie: Trie) -> Reading: ...


@runtime_checkable
class ReadsFrames(Protocol):
    """Has a CTC network, which can see a whole line at once."""

    def frames(self, line: Grey) -> Floats:
        """The probability of each class (row) in each frame (column)."""


@runtime_checkable
class Transcribes(Protocol):
    def transcribe(self, word: Word) -> tuple[int, ...]:
        """The word's units, read with no lexicon."""


@runtime_checkable
class Segments(Protocol):
    """Cuts a word into primitives, and scores runs of them as units."""

    def primitives(self, word: Word) -> Primitives:
        return word.primitives

    def lattice(self, word: Word) -> "Lattice": ...


@runtime_checkable
class LearnsNames(Protocol):
    """Reads only the whole names that it was trained on."""

    def knows(self, spelling: tuple[int, ...]) -> bool: ...


@runtime_checkable
class WarmsUp(Protocol):
    """Has compiled loops that only a doubtful word reaches."""

    def warm_up(self, word: Word) -> None: ...


@runtime_checkable
class Illustrates(Protocol):
    def pictures(self, word: Word) -> list[tuple[str, Grey]]:
        """Titled pictures of its own stages, for `thapal explain`."""
