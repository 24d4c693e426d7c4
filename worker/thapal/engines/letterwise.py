"""Makes an engine of a classifier of single letters: it scores a word's spans, or a scan of one letter."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from thapal.arrays import Floats, Ints, Mask
from thapal.engines.base import CANDIDATES, Engine, Reading, Segments
from thapal.engines.glyphs import letter_glyph, span_glyphs
from thapal.engines.mqdf import skip_costs
from thapal.engines.spans import LATTICE_COLUMNS, Lattice, lattice_of, list_spans, read_lattice
from thapal.image.primitives import Primitives
from thapal.image.word import Word
from thapal.lexicon.trie import Trie
from thapal.model import Part

UNTAUGHT_COST = 200.0  # of a unit that the classifier has no example of
SIZE_TAIL = 4.0  # Student's degrees of freedom: one odd size must not rule a unit out
WORST_SIZE = 11.0  # a span whose size costs more as every unit is not worth classifying
NAME_COLUMNS = len(LATTICE_COLUMNS)
LETTER_COLUMNS = ("letter_score", "letter_behind", "letter_lead", "letter_bias")


class LetterClassifier(Protocol):
    def costs(self, glyphs: Sequence[Mask]) -> Floats:
        """[glyph, unit]; lower is better. A difference of 1 is about a factor of e in the odds."""


@dataclass(frozen=True)
class Sizes:
    """How large each unit is written, and where: what a glyph loses when it is stretched to a square."""

    means: Floats  # [unit, column of `span_sizes`]
    deviations: Floats

    def costs(self, sizes: Floats) -> Floats:
        squares = ((sizes[:, None] - self.means) / self.deviations) ** 2
        return np.asarray((SIZE_TAIL + 1) / 2 * np.log((1 + squares / SIZE_TAIL).prod(axis=2)))


@dataclass(frozen=True)
class LetterwiseEngine(Engine, Segments):
    """A name of one unit is scored on the whole scan and a longer name on spans.

    The two kinds are calibrated apart. So after the score, the measures have a block of columns for each.
    """

    columns = LATTICE_COLUMNS + LETTER_COLUMNS

    classifier: LetterClassifier
    sizes: Sizes

    def read(self, word: Word, trie: Trie) -> Reading:
        readings = []
        if trie.longest_rest[0] > 1:
            readings.append(self._read_names(word, trie))
        if trie.shortest_rest[0] == 1:
            readings.append(read_letter(self.classifier.costs([letter_glyph(word.scan)])[0], trie))
        entries, measures = (np.concatenate(parts) for parts in zip(*map(_fields, readings), strict=True))
        best = np.argsort(-measures[:, 0], kind="stable")[:CANDIDATES]
        return Reading(entries[best], measures[best])

    def lattice(self, word: Word) -> Lattice:
        primitives = word.primitives
        spans = list_spans(primitives)
        costs = self.sizes.costs(span_sizes(primitives, spans))
        likely = (costs.min(axis=1) < WORST_SIZE) | (spans[:, 1] == 1)
        spans, costs = spans[likely], costs[likely]
        if len(spans):
            costs += self.span_costs(primitives, spans)
        return lattice_of(spans, costs, skip_costs(primitives))

    def span_costs(self, primitives: Primitives, spans: Ints) -> Floats:
        return self.classifier.costs(span_glyphs(primitives, spans))

    def _read_names(self, word: Word, trie: Trie) -> Reading:
        entries, measures = _fields(read_lattice(self.lattice(word), trie))
        longer = trie.depth[trie.entry_node[entries]] > 1
        return Reading(entries[longer], np.pad(measures[longer], ((0, 0), (0, len(LETTER_COLUMNS)))))


def read_letter(costs: Floats, trie: Trie) -> Reading:
    """The names of one unit that fit best, given each unit's cost. Unlisted units count as rivals."""
    nodes = np.arange(trie.first_child[0], trie.first_child[1])
    nodes = nodes[trie.entry[nodes] >= 0]
    nodes = nodes[np.argsort(costs[trie.unit[nodes]], kind="stable")[:CANDIDATES]]
    own, (least, next_least) = costs[trie.unit[nodes]], np.sort(np.append(costs, UNTAUGHT_COST))[:2]
    measures = np.zeros((len(nodes), NAME_COLUMNS + len(LETTER_COLUMNS)))
    measures[:, 0] = -own
    measures[:, NAME_COLUMNS:] = np.column_stack(
        [-own, least - own, np.maximum(next_least - own, 0), np.ones(len(own))]
    )
    return Reading(trie.entry[nodes], measures)


def span_sizes(primitives: Primitives, spans: Ints) -> Floats:
    """For each span, in spreads: the log of its width, and its top and bottom from the middle of the line."""
    left, top, right, bottom = spans[:, 2:].T / primitives.spread
    middle = len(primitives.ink) / 2 / primitives.spread
    return np.column_stack([np.log(right - left + 0.5), top - middle, bottom - middle]).astype(np.float32)


def least_by_unit(costs: Floats, units: Ints, count: int) -> Floats:
    """[glyph, unit] from [glyph, exemplar]. `units` labels the exemplars, and is sorted."""
    taught, starts = np.unique(units, return_index=True)
    least = np.full((len(costs), count), UNTAUGHT_COST, np.float32)
    least[:, taught] = np.minimum.reduceat(costs, starts, axis=1)
    return least


def check_exemplars(exemplars: Floats | Ints, units: Ints, features: int, count: int) -> None:
    if exemplars.shape != (len(units), features):
        raise ValueError(f"expected a row of {features} numbers for each label")
    if not len(units) or units[0] < 0 or units[-1] >= count or (np.diff(units) < 0).any():
        raise ValueError("the labels must be units of the alphabet, in order")


def sizes_of(part: Part, count: int) -> Sizes:
    sizes = Sizes(part["size_means"], part["size_deviations"])
    if not sizes.means.shape == sizes.deviations.shape == (count, 3):
        raise ValueError("expected a size for each of the alphabet's units")
    return sizes


def _fields(reading: Reading) -> tuple[Ints, Floats]:
    return reading.entries, reading.measures
