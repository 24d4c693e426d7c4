"""Engine `puzzle`: the variable length puzzle pieces of Ashlin Deepa and Rajeswara Rao."""

from dataclasses import dataclass

import numpy as np

from thapal.arrays import Grey
from thapal.engines.base import Illustrates
from thapal.engines.letterwise import LetterwiseEngine, check_exemplars, sizes_of
from thapal.engines.puzzle import fuzzy, strings
from thapal.engines.puzzle.matching import Database
from thapal.engines.puzzle.pictures import pictures_of
from thapal.image.word import Word
from thapal.model import Model


@dataclass(frozen=True)
class PuzzleEngine(LetterwiseEngine, Illustrates):
    def pictures(self, word: Word) -> list[tuple[str, Grey]]:
        return pictures_of(word.primitives.ink)


def load(model: Model) -> PuzzleEngine:
    part, count = model.part("puzzle"), len(model.alphabet)
    pieces, paper = np.ascontiguousarray(part["pieces"], np.uint8), bool(part["paper"])
    check_exemplars(pieces, part["units"], strings.KINDS if paper else fuzzy.KINDS, count)
    return PuzzleEngine(Database(pieces, part["units"], count, paper), sizes_of(part, count))
