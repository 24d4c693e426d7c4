"""Engine `edm`, for print: the eleven direction method of Pilevar."""

from dataclasses import dataclass

import numpy as np

from thapal.arrays import Grey
from thapal.engines.base import Engine, Illustrates, Reading, Segments, Transcribes
from thapal.engines.edm.codes import CODINGS, Coding
from thapal.engines.edm.letters import Segmenter
from thapal.engines.edm.pictures import pictures_of
from thapal.engines.edm.skew import straightened
from thapal.engines.edm.slices import Slices, slices_of
from thapal.engines.edm.tree import CodeTree
from thapal.engines.glyphs import letter_glyph
from thapal.engines.spans import LATTICE_COLUMNS, Lattice, lattice_of, read_lattice
from thapal.image.primitives import Primitives
from thapal.image.word import Word
from thapal.lexicon.trie import Trie
from thapal.model import Model

# Costs are points of similarity lost, out of 100.
SKIP_COST = 2.0  # for any slice left out,
SKIP_COST_A_SPREAD = 2.5  # and this for each spread of stroke in it


@dataclass(frozen=True)
class EdmEngine(Engine, Transcribes, Segments, Illustrates):
    columns = LATTICE_COLUMNS

    coding: Coding
    tree: CodeTree

    def read(self, word: Word, trie: Trie) -> Reading:
        single_letters = trie.longest_rest[0] == 1
        return read_lattice(self._as_one_letter(word) if single_letters else self.lattice(word), trie)

    def transcribe(self, word: Word) -> tuple[int, ...]:
        """The word's units with no lexicon, as the paper reads them."""
        return tuple(letter.unit for letter in self.parting(word).letters())

    def lattice(self, word: Word) -> Lattice:
        segmenter = self.parting(word)
        cuts, primitives = segmenter.open_cuts(), segmenter.slices.primitives
        spans = segmenter.spans[
            [row[0] in cuts and row[0] + row[1] in cuts for row in segmenter.spans.tolist()]
        ]
        matches = [segmenter.similarities(first, first + count) for first, count in spans[:, :2].tolist()]
        lengths = primitives.boxes[:, 4] / (primitives.stroke_width * primitives.spread)
        return lattice_of(spans, 100 * (1 - np.array(matches)), SKIP_COST + SKIP_COST_A_SPREAD * lengths)

    def primitives(self, word: Word) -> Primitives:
        """What `lattice` is over: slices cut by projection, in place of `word.primitives`."""
        return self._slices(word).primitives

    def pictures(self, word: Word) -> list[tuple[str, Grey]]:
        return pictures_of(self.parting(word))

    def parting(self, word: Word) -> Segmenter:
        return Segmenter(self._slices(word), self.coding, self.tree)

    def _as_one_letter(self, word: Word) -> Lattice:
        similarities = self.tree.similarities(self.coding.codes(letter_glyph(word.scan)))
        return lattice_of(np.array([[0, 1]]), 100 * (1 - similarities[None]), np.array([100.0]))

    def _slices(self, word: Word) -> Slices:
        return slices_of(straightened(word), self.coding.overlap)


def load(model: Model) -> EdmEngine:
    part = model.part("edm")
    coding = CODINGS[int(part["coding"])]
    return EdmEngine(coding, CodeTree.of(part["codes"], part["units"], coding.weights, len(model.alphabet)))
