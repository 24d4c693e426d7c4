"""Worn, cleaned examples, as the engines will meet them. The same seed always gives the same examples."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

import numpy as np

from thapal.alphabets import Alphabet
from thapal.engines.neural.classes import EXTRA_CLASSES
from thapal.errors import DataError, UnreadableScan
from thapal.image.word import Word, prepare
from thapal.training.synthesis.augment import augmented
from thapal.training.synthesis.sources import Source

UNREADABLE_IN_A_ROW = 200


class PreparedExample(NamedTuple):
    word: Word
    classes: tuple[int, ...]  # indices into the alphabet's units, then the network's extra classes


@dataclass(frozen=True)
class ExampleStream:
    alphabet: Alphabet
    source: Source
    severity: float = 1.0  # scales the chance of each kind of augmentation

    def examples(self, count: int, seed: Sequence[int]) -> Iterator[PreparedExample]:
        return islice(self._endless(np.random.default_rng(seed)), count)

    def _endless(self, rng: np.random.Generator) -> Iterator[PreparedExample]:
        index = {token: number for number, token in enumerate(self.alphabet.units + EXTRA_CLASSES)}
        unreadable = 0
        while unreadable < UNREADABLE_IN_A_ROW:
            scan, tokens = self.source(rng)
            try:
                if min(scan.shape) < 3:
                    raise DataError("too small to hold a letter")
                word = prepare(augmented(scan, rng, self.severity), headline=self.alphabet.headline)
            except (UnreadableScan, DataError):
                unreadable += 1
            else:
                unreadable = 0
                yield PreparedExample(word, tuple(index[token] for token in tokens))
        raise DataError("the training images show no writing. Look at one with `thapal explain`")
