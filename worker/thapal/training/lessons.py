"""Worn, cleaned examples, as the engines will meet them. The same seed always gives the same lessons."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import NamedTuple

import numpy as np

from thapal.alphabets import Alphabet
from thapal.arrays import Grey
from thapal.engines.neural.classes import EXTRA_CLASSES
from thapal.errors import DataError, UnreadableScan
from thapal.image.word import HEADLINE_SCRIPTS, LINE_HEIGHT, Word, prepare
from thapal.training.synthesis.sources import Source
from thapal.training.synthesis.strokes import Random
from thapal.training.synthesis.wear import smeared, worn

UNREADABLE_IN_A_ROW = 200


class Lesson(NamedTuple):
    word: Word
    classes: tuple[int, ...]  # indices into the alphabet's units, then the network's extra classes


@dataclass(frozen=True)
class Course:
    alphabet: Alphabet
    source: Source
    wear: float = 1.0  # scales the chance of each kind
    in_blocks: float = 0.0  # the share shown as the words of a photographed address are

    def lessons(self, count: int, seed: Sequence[int]) -> Iterator[Lesson]:
        return islice(self._endless(np.random.default_rng(seed)), count)

    def _endless(self, rng: np.random.Generator) -> Iterator[Lesson]:
        index = {token: number for number, token in enumerate(self.alphabet.units + EXTRA_CLASSES)}
        unreadable = 0
        while unreadable < UNREADABLE_IN_A_ROW:
            scan, tokens = self.source(rng)
            try:
                if min(scan.shape) < 3:
                    raise DataError("too small to hold a letter")
                word = self._met(scan, rng)
            except (UnreadableScan, DataError):
                unreadable += 1
            else:
                unreadable = 0
                yield Lesson(word, tuple(index[token] for token in tokens))
        raise DataError("the training images show no writing. Look at one with `thapal explain`")

    def _met(self, scan: Grey, rng: Random) -> Word:
        headline = self.alphabet.script in HEADLINE_SCRIPTS
        if self.in_blocks and rng.random() < self.in_blocks:
            return _misplaced(prepare(smeared(worn(scan, rng, self.wear / 3), rng), headline=headline), rng)
        return prepare(worn(scan, rng, self.wear), headline=headline)


def _misplaced(word: Word, rng: Random) -> Word:
    """A whole line is sized and levelled at once, which suits none of its words exactly."""
    tall, wide = np.exp(rng.normal(0, (0.14, 0.1)))
    to_line = word.to_line * [[tall * wide], [tall]]
    to_line[1, 2] += (1 - tall) * LINE_HEIGHT / 2 + rng.normal(0, 1.8)
    return replace(word, to_line=to_line, line_width=int(word.line_width * tall * wide + 3) // 4 * 4)
