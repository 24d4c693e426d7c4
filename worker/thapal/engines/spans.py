"""The lexicon search of the segmenting engines: merges primitives into each name's units at least cost.

A span is a run of neighbouring primitives. Costs add along a name, and names are ranked by the mean a unit.
Every primitive is either in a span or skipped at a cost. Names that start alike share their work in the trie.
"""

from dataclasses import dataclass

import numpy as np

from thapal.arrays import Floats, Ints
from thapal.compiled import kernel
from thapal.engines import beam_search
from thapal.engines.base import CANDIDATES, Reading
from thapal.engines.beam_search import IMPOSSIBLE
from thapal.image.primitives import Primitives
from thapal.lexicon.trie import Trie

LONGEST_SPAN = 9  # primitives
WIDEST_SPAN = 10.0  # spreads
BEAM = 400  # nodes kept at each depth; a smaller lexicon is searched exactly
LATTICE_COLUMNS = (
    "score", "total_score", "shortfall", "total_shortfall", "root_total_shortfall", "length", "bias",
)  # fmt: skip


@dataclass(frozen=True)
class Lattice:
    costs: Floats  # float32 [unit, primitives in the span - 1, first primitive]; lower is better
    skips: Floats  # float32, for each primitive


def list_spans(primitives: Primitives) -> Ints:
    """A row for each span that could be a unit: first primitive, count, left, top, right, bottom."""
    spans = np.empty((len(primitives) * LONGEST_SPAN, 6), np.int32)
    return spans[: _note_spans(primitives.boxes, LONGEST_SPAN, WIDEST_SPAN * primitives.spread, spans)]


def lattice_of(spans: Ints, costs: Floats, skips: Floats) -> Lattice:
    """From `costs[span, unit]`."""
    by_unit = np.ascontiguousarray(costs.T, np.float32)
    places = ((spans[:, 1] - 1) * len(skips) + spans[:, 0]).astype(np.uint32)
    table = np.full((len(by_unit), LONGEST_SPAN * len(skips)), IMPOSSIBLE, np.float32)
    _scatter(by_unit, places, table)
    return Lattice(table.reshape(len(by_unit), LONGEST_SPAN, len(skips)), skips.astype(np.float32))


def read_lattice(lattice: Lattice, trie: Trie, beam: int = BEAM) -> Reading:
    """The best names, with their scores, and how far each falls short of the best unconstrained reading."""
    entries, means = search(lattice, trie, beam)
    return Reading(entries, _measures(means, trie.depth[trie.entry_node[entries]], free_cost(lattice)))


def search(lattice: Lattice, trie: Trie, beam: int = BEAM, count: int = CANDIDATES) -> tuple[Ints, Floats]:
    """The best entries, best first, and their mean costs a unit."""
    entries, means = beam_search.search_trie(
        lattice.costs, lattice.skips, trie.unit, trie.first_child, trie.entry, beam
    )
    best = np.argsort(means, kind="stable")[:count]
    return entries[best], means[best]


def align(lattice: Lattice, units: tuple[int, ...]) -> tuple[float, Ints]:
    """One name's mean cost a unit, and the first primitive and count of each unit's span.

    The cost is infinite when there are fewer primitives than units.
    """
    return beam_search.align_name(lattice.costs, lattice.skips, np.array(units, np.int32))


def free_cost(lattice: Lattice) -> float:
    """The mean cost a unit of the best reading that no lexicon constrains."""
    return beam_search.least_mean(beam_search.cheapest_unit(lattice.costs), lattice.skips)


@kernel
def _scatter(costs: Floats, places: Ints, table: Floats) -> None:
    for unit in range(len(costs)):
        for span in range(len(places)):
            table[unit, places[span]] = costs[unit, span]


@kernel
def _measures(means: Floats, units: Ints, free: float) -> Floats:
    measures = np.empty((len(means), len(LATTICE_COLUMNS)))
    for row in range(len(means)):
        mean, count, shortfall = np.float64(means[row]), np.float64(units[row]), max(means[row] - free, 0.0)
        total = shortfall * count
        measures[row] = (-mean, -mean * count, -shortfall, -total, -np.sqrt(total), count, 1.0)
    return measures


@kernel
def _note_spans(boxes: Ints, longest: int, widest: float, spans: Ints) -> int:
    count = 0
    for first in range(len(boxes)):
        left, top, right, bottom = boxes[first, 0], boxes[first, 1], boxes[first, 2], boxes[first, 3]
        for last in range(first, min(first + longest, len(boxes))):
            left, top = min(left, boxes[last, 0]), min(top, boxes[last, 1])
            right, bottom = max(right, boxes[last, 2]), max(bottom, boxes[last, 3])
            if right - left > widest and last > first:
                break
            spans[count, 0], spans[count, 1] = first, last - first + 1
            spans[count, 2], spans[count, 3], spans[count, 4], spans[count, 5] = left, top, right, bottom
            count += 1
    return count
