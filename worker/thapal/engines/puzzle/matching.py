"""Matches a letter's puzzle pieces against those of the letters learnt."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from thapal.arrays import Floats, Ints, Mask
from thapal.compiled import kernel
from thapal.engines.letterwise import least_by_unit
from thapal.engines.puzzle.fuzzy import fuzzy_counts
from thapal.engines.puzzle.strings import piece_counts, primitive_string

LEAST_PROBABILITY = 0.7  # the paper accepts a match above this
NO_MATCH = -1
TIE_BREAK = 1e-4  # for each piece of the stored letter: of equal matches, the one with fewest left over wins
PAPER_COST = 15.0  # of matching no piece
FUZZY_COST = 100.0


@dataclass(frozen=True)
class Database:
    pieces: Ints  # uint8 [entry, kind of piece]: how many it has
    units: Ints  # [entry], sorted
    unit_count: int
    paper: bool  # whether the pieces and the probability are the paper's, or the fuzzy ones

    def costs(self, glyphs: Sequence[Mask]) -> Floats:
        missed = 1 - self.probabilities(pieces_of(glyphs, self.paper))
        costs = PAPER_COST * (missed + TIE_BREAK * self._sizes) if self.paper else FUZZY_COST * missed
        return least_by_unit(costs, self.units, self.unit_count)

    def probabilities(self, pieces: Ints) -> Floats:
        """[input, entry]. Equation 4 is the matched pieces over the input's.

        By that, a letter matches any larger one that contains it, as ப does ம. So the fuzzy pieces are
        counted over the mean of both letters'.
        """
        sizes = pieces.sum(axis=1, dtype=np.float32)[:, None]
        totals = sizes if self.paper else (sizes + self._sizes) / 2
        return np.asarray(_matched(pieces, self.pieces) / np.maximum(totals, 1))

    def probable_units(self, pieces: Ints) -> Ints:
        """The paper's probability matching: each input's unit, or `NO_MATCH`."""
        probabilities = self.probabilities(pieces)
        best = (probabilities - TIE_BREAK * self._sizes * self.paper).argmax(axis=1)
        return np.where(probabilities.max(axis=1) > np.float32(LEAST_PROBABILITY), self.units[best], NO_MATCH)

    @cached_property
    def _sizes(self) -> Floats:
        return np.asarray(self.pieces.sum(axis=1, dtype=np.float32))


def pieces_of(glyphs: Sequence[Mask], paper: bool) -> Ints:
    return piece_counts([primitive_string(glyph) for glyph in glyphs]) if paper else fuzzy_counts(glyphs)


def exact_matches(strings: Iterable[str], units: Iterable[int]) -> dict[str, int]:
    """The paper's exact matching: the commonest unit of each string."""
    votes: dict[str, Counter[int]] = defaultdict(Counter)
    for string, unit in zip(strings, units, strict=True):
        votes[string][unit] += 1
    return {string: counts.most_common(1)[0][0] for string, counts in votes.items()}


@kernel
def _matched(inputs: Ints, entries: Ints) -> Floats:
    """[input, entry]: the size of the intersection of the two multisets."""
    matched = np.empty((len(inputs), len(entries)), np.float32)
    for row in range(len(inputs)):
        own = inputs[row]
        for entry in range(len(entries)):
            other, total = entries[entry], np.int32(0)
            for kind in range(len(own)):
                total = np.int32(total + np.int32(min(own[kind], other[kind])))  # 32 bits, to vectorise
            matched[row, entry] = total
    return matched
