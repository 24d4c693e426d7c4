"""The HP Labs letters, as the benchmarks of `puzzle` and `som` use them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from thapal import Reader
from thapal.alphabets import alphabet_for
from thapal.arrays import Ints, Mask
from thapal.lexicon import lexicon_of
from thapal.training.letters import read_glyphs
from thapal.training.recipes.library import Library

TAMIL = alphabet_for("tamil")
TRAINING, TEST = "tamil-glyphs-hpl-train.zip", "tamil-glyphs-hpl-test.zip"


class LetterSet(NamedTuple):
    glyphs: list[Mask]
    units: Ints

    def only(self, letters: Sequence[str]) -> "LetterSet":
        kept = np.flatnonzero(np.isin(self.units, [TAMIL.index(letter) for letter in letters]))
        return LetterSet([self.glyphs[index] for index in kept], self.units[kept])


def letter_set(library: Library, name: str) -> LetterSet:
    return LetterSet(*read_glyphs(library.labelled(name), TAMIL))


def through_reader(library: Library, engine: str, letters: Sequence[str], most: int = 600) -> str:
    """The bundled model on an even sample of the test files, with the letters as its lexicon."""
    samples = [sample for sample in library.labelled(TEST) if sample.text in letters]
    samples = samples[:: -(-len(samples) // most)]
    reader = Reader(lexicon=lexicon_of(letters), engine=engine, max_error_rate=0.01)
    first = accepted = wrong = 0
    for sample in samples:
        verdict = reader.read(sample.read())
        right = bool(verdict.candidates) and verdict.candidates[0].name == sample.text
        first += right
        accepted += verdict.place is not None
        wrong += verdict.place is not None and not right
    return (
        f"{first / len(samples):.1%} of {len(samples)}; "
        f"at an error rate of 1% it accepts {accepted}, {wrong} of them wrongly"
    )
