"""Dynamic recursive segmentation: a pattern that matches badly is cut, or merged with its neighbours."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from thapal.arrays import Floats
from thapal.engines.edm.codes import Coding
from thapal.engines.edm.slices import Slices
from thapal.engines.edm.tree import CodeTree
from thapal.engines.spans import LONGEST_SPAN, list_spans

LETTER_COST = 0.15  # spreads; of two readings that match equally, the one with fewer letters wins


class LetterCode(NamedTuple):
    first: int  # the cut before it
    after: int
    unit: int
    similarity: float


class _Reading(NamedTuple):
    loss: float
    letters: tuple[LetterCode, ...]


@dataclass
class Segmenter:
    """Matches one word's patterns, each at most once."""

    slices: Slices
    coding: Coding
    tree: CodeTree
    _matches: dict[tuple[int, int], Floats] = field(default_factory=dict)
    _readings: dict[int, _Reading] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.spans = list_spans(self.slices.primitives)
        self._widths = {(row[0], row[0] + row[1]): row[4] - row[2] for row in self.spans.tolist()}
        self._readings[len(self.slices.primitives)] = _Reading(0.0, ())

    def similarities(self, first: int, after: int) -> Floats:
        if (first, after) not in self._matches:
            codes = self.coding.codes(self.slices.ink(first, after))
            self._matches[first, after] = self.tree.similarities(codes)
        return self._matches[first, after]

    def letters(self) -> tuple[LetterCode, ...]:
        for gap in reversed(self.slices.gaps):  # from the right, so that the recursion stays shallow
            self._read_from(gap)
        return self._read_from(0).letters

    def open_cuts(self) -> set[int]:
        """What a lexicon may use: gaps, those the recursion made, and any within a doubtful letter."""
        cuts = set(self.slices.gaps)
        for letter in self.letters():
            cuts.update([letter.first] if self._accepted(letter) else range(letter.first, letter.after))
        return cuts

    def _read_from(self, first: int) -> _Reading:
        if first not in self._readings:
            self._readings[first] = min(self._attempts(first))
        return self._readings[first]

    def _attempts(self, first: int) -> list[_Reading]:
        gaps, limits = self.slices.gaps, self.coding.limits
        ends = [
            after for after in range(first + 1, first + LONGEST_SPAN + 1) if (first, after) in self._widths
        ]
        gap = next((after for after in ends if after in gaps), ends[-1])
        whole = self._then_rest(self._letter(first, gap))
        pattern, *rest = whole.letters
        sound = 1 - pattern.similarity <= (limits.whole if first in gaps else limits.residue)
        if sound and all(map(self._accepted, rest[:1])):
            return [whole]
        # Even a sound pattern may be the front of a broken letter, if what follows it matches nothing.
        trials = (self._letter(first, after) for after in ends if after > gap or (after < gap and not sound))
        return [whole, *(self._then_rest(trial) for trial in trials if 1 - trial.similarity <= limits.trial)]

    def _accepted(self, letter: LetterCode) -> bool:
        return 1 - letter.similarity <= self.coding.limits.whole

    def _letter(self, first: int, after: int) -> LetterCode:
        similarities = self.similarities(first, after)
        unit = int(np.argmax(similarities))
        return LetterCode(first, after, unit, float(similarities[unit]))

    def _then_rest(self, letter: LetterCode) -> _Reading:
        rest = self._read_from(letter.after)
        width = self._widths[letter.first, letter.after] / self.slices.primitives.spread
        return _Reading(rest.loss + (1 - letter.similarity) * width + LETTER_COST, (letter, *rest.letters))
