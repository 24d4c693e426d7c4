"""The beam search and the alignment behind `spans`, compiled. `costs` and `skips` are a `Lattice`'s."""

import numpy as np

from thapal.arrays import Floats, Ints
from thapal.compiled import kernel, subroutine

IMPOSSIBLE = np.float32(1e9)


@subroutine
def _start(skips: Floats, row: Floats) -> None:
    """A row holds, for each count of primitives used up, the least cost of the units so far."""
    row[0] = 0
    for used in range(len(skips)):
        row[used + 1] = row[used] + skips[used]


@subroutine
def _advance(before: Floats, costs: Floats, skips: Floats, after: Floats) -> None:
    """The row after one more unit, whose span costs are `costs`."""
    for used in range(len(after)):
        after[used] = IMPOSSIBLE
    for size in range(min(len(costs), len(skips))):
        for first in range(len(skips) - size):
            end = np.uint64(first + size + 1)  # unsigned, or numba checks for a negative index
            after[end] = min(after[end], before[first] + costs[size, first])
    for used in range(len(skips)):
        after[used + 1] = min(after[used + 1], after[used] + skips[used])


@kernel
def search_trie(
    costs: Floats, skips: Floats, unit: Ints, first_child: Ints, entry: Ints, beam: int
) -> tuple[Ints, Floats]:
    found = [(np.int32(0), np.float32(0))][:0]
    nodes, rows = np.zeros(1, np.int32), np.empty((1, len(skips) + 1), np.float32)
    _start(skips, rows[0])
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
            promise = np.full(width, np.inf, np.float32)
            for used in range(len(hope)):
                for row in range(width):
                    promise[row] = min(promise[row], rows[row, used] + hope[used])
            kept = np.argsort(promise)[:beam]
            nodes, rows = nodes[kept], rows[kept]
    return np.array([name for name, _ in found], np.int32), np.array([mean for _, mean in found], np.float32)


@kernel
def _hope(costs: Floats, skips: Floats) -> Floats:
    """What the primitives still unused would add, above the going rate, with no lexicon to obey."""
    best = cheapest_unit(costs)
    return _cheapest_rest(best, skips, least_mean(best, skips))[0]


@kernel
def cheapest_unit(costs: Floats) -> Floats:
    flat = costs.reshape(len(costs), -1)
    best: Floats = flat[0].copy()
    for unit in range(1, len(flat)):
        for span in range(len(best)):
            best[span] = flat[unit, span] if flat[unit, span] < best[span] else best[span]
    return best.reshape(costs.shape[1:])


@kernel
def _cheapest_rest(best: Floats, skips: Floats, rate: float) -> tuple[Floats, Ints]:
    """From each primitive to the end: the least cost when each unit is paid `rate`, and its units."""
    rest, units = np.zeros(len(skips) + 1, np.float32), np.zeros(len(skips) + 1, np.int32)
    for first in range(len(skips) - 1, -1, -1):
        rest[first], units[first] = rest[first + 1] + skips[first], units[first + 1]
        for size in range(min(len(best), len(skips) - first)):
            cost = best[size, first] - rate + rest[first + size + 1]
            if cost < rest[first]:
                rest[first], units[first] = cost, units[first + size + 1] + 1
    return rest, units


@kernel
def least_mean(best: Floats, skips: Floats) -> float:
    """Dinkelbach's iteration: the least mean is the rate at which the cheapest path breaks even."""
    rate = float(best[0].mean()) if len(skips) else 0.0
    for _ in range(6):
        rest, units = _cheapest_rest(best, skips, rate)
        rate += rest[0] / max(units[0], 1)
    return rate


def align_name(costs: Floats, skips: Floats, units: Ints) -> tuple[float, Ints]:
    rows, spans = np.empty((len(units) + 1, len(skips) + 1), np.float32), np.zeros((len(units), 2), np.int32)
    return _align(costs, skips, units, rows, spans), spans


@kernel
def _align(costs: Floats, skips: Floats, units: Ints, rows: Floats, spans: Ints) -> float:
    _start(skips, rows[0])
    for position in range(len(units)):
        _advance(rows[position], costs[units[position]], skips, rows[position + 1])
    if rows[-1, -1] >= IMPOSSIBLE / 2:
        return np.inf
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
    return float(rows[-1, -1] / len(units))
