"""The lexicon search of the segmenting engines: merges primitives into each name's units at least cost.

A span is a run of neighbouring primitives. Costs add along a name, and names are ranked by the mean a unit.
Every primitive is either in a span or skipped at a cost. Names that start alike share their work in the trie.
"""

from dataclasses import dataclass

import numpy as np

from thapal.arrays import Floats, Ints
from thapal.compiled import kernel
from thapal.engines.base import CANDIDATES, Reading
from thapal.image.primitives import Primitives
from thapal.lexicon.trie import Trie

LONGEST_SPAN = 9  # primitives
WIDEST_SPAN = 10.0  # spreads
BEAM = 400  # nodes kept at each depth; a smaller lexicon is searched exactly
IMPOSSIBLE = np.float32(1e9)


@dataclass(frozen=True)
class Lattice:
    costs: Floats  # float32 [unit, primitives in the span - 1, first primitive]; lower is better
    skips: Floats  # float32, for each primitive


def list_spans(primitives: Primitives) -> Ints:
    """A row for each span that could be a unit: first primitive, count, left, top, right, bottom."""
    return _spans(primitives.boxes, LONGEST_SPAN, WIDEST_SPAN * primitives.spread)


def lattice_of(spans: Ints, costs: Floats, skips: Floats) -> Lattice:
    """From `costs[span, unit]`."""
    table = np.full((costs.shape[1], LONGEST_SPAN, len(skips)), IMPOSSIBLE, np.float32)
    table[:, spans[:, 1] - 1, spans[:, 0]] = costs.T
    return Lattice(table, skips.astype(np.float32))


def read_lattice(lattice: Lattice, trie: Trie) -> Reading:
    """The best names, with their scores, and how far each falls short of the best unconstrained reading."""
    entries, means = search(lattice, trie)
    units = trie.depth[trie.entry_node[entries]]
    shortfall = np.maximum(means - free_cost(lattice), 0)
    columns = (-means, -means * units, -shortfall, -shortfall * units, -np.sqrt(shortfall * units), units)
    return Reading(entries, np.column_stack([*columns, np.ones(len(entries))]))


def search(lattice: Lattice, trie: Trie, beam: int = BEAM, count: int = CANDIDATES) -> tuple[Ints, Floats]:
    """The best entries, best first, and their mean costs a unit."""
    entries, means = _search(lattice.costs, lattice.skips, trie.unit, trie.first_child, trie.entry, beam)
    best = np.argsort(means, kind="stable")[:count]
    return entries[best], means[best]


def align(lattice: Lattice, units: tuple[int, ...]) -> tuple[float, Ints]:
    """One name's mean cost a unit, and the first primitive and count of each unit's span.

    The cost is infinite when there are fewer primitives than units.
    """
    return _align(lattice.costs, lattice.skips, np.array(units, np.int32))


def free_cost(lattice: Lattice) -> float:
    """The mean cost a unit of the best reading that no lexicon constrains."""
    return _free_cost(lattice.costs.min(axis=0), lattice.skips)


@kernel
def _spans(boxes: Ints, longest: int, widest: float) -> Ints:
    spans = np.empty((len(boxes) * longest, 6), np.int32)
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
    return spans[:count]


@kernel
def _start(skips: Floats) -> Floats:
    """A row holds, for each count of primitives used up, the least cost of the units so far."""
    row = np.zeros(len(skips) + 1, np.float32)
    row[1:] = np.cumsum(skips)
    return row


@kernel
def _advance(before: Floats, costs: Floats, skips: Floats, after: Floats) -> None:
    """The row after one more unit, whose span costs are `costs`."""
    after[:] = IMPOSSIBLE
    for size in range(min(len(costs), len(skips))):
        cost, target = costs[size], after[size + 1 :]
        for first in range(len(target)):
            target[first] = min(target[first], before[first] + cost[first])
    for used in range(len(skips)):
        after[used + 1] = min(after[used + 1], after[used] + skips[used])


@kernel
def _search(
    costs: Floats, skips: Floats, unit: Ints, first_child: Ints, entry: Ints, beam: int
) -> tuple[Ints, Floats]:
    found = [(np.int32(0), np.float32(0))][:0]
    nodes, rows = np.zeros(1, np.int32), _start(skips).reshape(1, -1)
    hope = np.zeros(0, np.float32)
    for depth in range(1, len(skips) + 1):
        width = 0
        for node in nodes:
            width += first_child[node + 1] - first_child[node]
        if width == 0:
            break
        children, next_rows = np.empty(width, np.int32), np.empty((width, len(skips) + 1), np.float32)
        count = 0
        for position, node in enumerate(nodes):
            for child in range(first_child[node], first_child[node + 1]):
                children[count] = child
                _advance(rows[position], costs[unit[child]], skips, next_rows[count])
                if entry[child] >= 0 and next_rows[count, -1] < IMPOSSIBLE / 2:
                    found.append((np.int32(entry[child]), np.float32(next_rows[count, -1] / depth)))
                count += 1
        nodes, rows = children, next_rows
        if width > beam:
            if not len(hope):
                hope = _hope(costs, skips)
            promise = np.array([np.min(row + hope) for row in rows])
            kept = np.argsort(promise)[:beam]
            nodes, rows = nodes[kept], rows[kept]
    return np.array([name for name, _ in found], np.int32), np.array([mean for _, mean in found], np.float32)


@kernel
def _hope(costs: Floats, skips: Floats) -> Floats:
    """What the primitives still unused would add, above the going rate, if any unit could follow any other."""
    best = costs[0].copy()
    for unit_costs in costs:
        best = np.minimum(best, unit_costs)
    return _cheapest_rest(best, skips, _free_cost(best, skips))[0]


@kernel
def _cheapest_rest(best: Floats, skips: Floats, rate: float) -> tuple[Floats, Ints]:
    """From each primitive to the end: the least cost when each unit is paid `rate`, and the units it takes."""
    rest, units = np.zeros(len(skips) + 1, np.float32), np.zeros(len(skips) + 1, np.int32)
    for first in range(len(skips) - 1, -1, -1):
        rest[first], units[first] = rest[first + 1] + skips[first], units[first + 1]
        for size in range(min(len(best), len(skips) - first)):
            cost = best[size, first] - rate + rest[first + size + 1]
            if cost < rest[first]:
                rest[first], units[first] = cost, units[first + size + 1] + 1
    return rest, units


@kernel
def _free_cost(best: Floats, skips: Floats) -> float:
    """Dinkelbach's iteration: the least mean is the rate at which the cheapest path breaks even."""
    rate = float(best[0].mean()) if len(skips) else 0.0
    for _ in range(6):
        rest, units = _cheapest_rest(best, skips, rate)
        rate += rest[0] / max(units[0], 1)
    return rate


@kernel
def _align(costs: Floats, skips: Floats, units: Ints) -> tuple[float, Ints]:
    rows = np.empty((len(units) + 1, len(skips) + 1), np.float32)
    rows[0] = _start(skips)
    for position, unit in enumerate(units):
        _advance(rows[position], costs[unit], skips, rows[position + 1])
    spans = np.zeros((len(units), 2), np.int32)
    if rows[-1, -1] >= IMPOSSIBLE / 2:
        return np.inf, spans
    used, position = len(skips), len(units)
    while position:
        least, taken = rows[position, used - 1] + skips[used - 1], 0
        for size in range(1, min(costs.shape[1], used) + 1):
            cost = rows[position - 1, used - size] + costs[units[position - 1], size - 1, used - size]
            if cost <= least:
                least, taken = cost, size
        used -= max(taken, 1)
        if taken:
            position -= 1
            spans[position, 0], spans[position, 1] = used, taken
    return float(rows[-1, -1] / len(units)), spans
