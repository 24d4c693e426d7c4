"""Scores a lexicon against the network's frames: each name's CTC probability, summed over its alignments.

The probability of a prefix bounds that of every name below it in the trie. So the search opens the most
probable prefix first, and stops when none can beat the names in hand. It is exact until its budget runs out.
"""

import math

import numpy as np

from thapal.arrays import Floats, Ints
from thapal.compiled import kernel, subroutine
from thapal.engines.base import CANDIDATES
from thapal.engines.neural.classes import BLANK_ROW, FIRST_EXTRA_ROW
from thapal.lexicon.trie import Trie

BUDGET = 8000  # nodes opened
RIVAL_MARGIN = 22.0  # a name this far behind the best, in log probability, can change no verdict


def search(
    frames: Floats, trie: Trie, budget: int = BUDGET, margin: float = RIVAL_MARGIN
) -> tuple[Ints, Floats]:
    """The best entries, best first, and their log probabilities. `frames` is [class, frame], blank last."""
    budget = min(budget, len(trie.unit))
    states, ahead = np.empty((budget, 2, frames.shape[1] + 1)), np.empty(frames.shape[1])
    room = min(budget * len(frames), len(trie.unit))  # memory that is not reached costs nothing
    waiting = np.empty(room), np.empty(room, np.int64)
    entries, chances = np.empty(CANDIDATES, np.int32), np.zeros(CANDIDATES)
    arrays = trie.unit, trie.first_child, trie.entry, trie.shortest_rest
    found = _search(frames, *arrays, math.exp(-margin), states, ahead, *waiting, entries, chances)
    return entries[:found], np.log(chances[:found])


def log_probability(frames: Floats, units: Ints) -> float:
    """Of one sequence of classes."""
    return math.log(max(_probability(frames, units, np.empty((2, 2, frames.shape[1] + 1))), 1e-300))


def best_path(frames: Floats) -> Ints:
    """The classes of the likeliest frame-by-frame reading, with repeats and blanks taken out."""
    best = np.zeros(frames.shape[1], np.int32)
    return best[: _note_best_path(frames, frames[0].copy(), best)]


@kernel
def _probability(frames: Floats, units: Ints, states: Floats) -> float:
    before, after = states[0], states[1]
    _start(frames, before)
    for at in range(len(units)):
        _advance(before, frames, units[at], at > 0 and units[at - 1] == units[at], after)
        before, after = after, before
    return float(before[0, -1])


@kernel
def _note_best_path(frames: Floats, top: Floats, best: Ints) -> int:
    classes, length = frames.shape
    for index in range(1, classes):
        for frame in range(length):
            if frames[index, frame] > top[frame]:
                best[frame], top[frame] = index, frames[index, frame]
    count, last = 0, -1
    for frame in range(length):
        if best[frame] != last and best[frame] != classes - 1:
            best[count] = best[frame]
            count += 1
        last = best[frame]
    return count


@subroutine
def _start(frames: Floats, state: Floats) -> None:
    """A prefix's state: after each frame, its probability (row 0), and that with a blank last (1)."""
    state[0, 0] = state[1, 0] = 1.0
    for frame in range(frames.shape[1]):
        state[0, frame + 1] = state[1, frame + 1] = state[0, frame] * frames[BLANK_ROW, frame]


@subroutine
def _advance(before: Floats, frames: Floats, unit: int, repeated: bool, after: Floats) -> None:
    source = before[1 if repeated else 0]  # a doubled unit needs a blank between
    on_unit = total = after[0, 0] = after[1, 0] = 0.0
    for frame in range(frames.shape[1]):
        on_blank = total * frames[BLANK_ROW, frame]
        on_unit = (on_unit + source[frame]) * frames[unit, frame]
        total = on_unit + on_blank
        after[0, frame + 1], after[1, frame + 1] = total, on_blank


@kernel
def _search(
    frames: Floats,
    unit: Ints,
    first_child: Ints,
    entry: Ints,
    shortest_rest: Ints,
    ratio: float,
    states: Floats,
    ahead: Floats,
    bounds: Floats,
    prefixes: Ints,
    entries: Ints,
    chances: Floats,
) -> int:
    """Notes the best entries and their chances, and counts them.

    `bounds` and `prefixes` are a heap of what waits to be opened. A prefix is one number, made of its node,
    its parent's state, and whether it repeats a unit.
    """
    length, budget = frames.shape[1], len(states)
    # The most that the frames after a unit's first can hold: 1, unless some went to NUMBER or OTHER.
    most = 1.0
    for frame in range(length - 1, -1, -1):
        ahead[frame], held = most, frames[BLANK_ROW, frame]
        for row in range(len(frames) + FIRST_EXTRA_ROW):
            held += frames[row, frame]
        most *= min(1.0, held)
    _start(frames, states[0])
    bounds[0], prefixes[0], waiting = 1.0, 0, 1
    for opened in range(budget):
        floor = max(chances[-1], chances[0] * ratio)
        if not waiting or bounds[0] <= floor:
            break
        node, parent, repeated = prefixes[0] // 2 // budget, prefixes[0] // 2 % budget, prefixes[0] % 2 == 1
        waiting -= 1
        _drop_first(bounds, prefixes, waiting)
        if node:
            _advance(states[parent], frames, unit[node], repeated, states[opened])
        if entry[node] >= 0 and states[opened, 0, -1] > chances[-1]:
            _insert(entries, chances, entry[node], states[opened, 0, -1])
        for child in range(first_child[node], first_child[node + 1]):
            again = 1 if node > 0 and unit[child] == unit[node] else 0
            source, heard, bound = states[opened, again], frames[unit[child]], 0.0
            for frame in range(length - shortest_rest[child]):
                bound += source[frame] * heard[frame] * ahead[frame]
            if bound > floor:
                _sift_up(bounds, prefixes, waiting, bound, (child * budget + opened) * 2 + again)
                waiting += 1
    found = 0
    while found < len(chances) and chances[found] > chances[0] * ratio:
        found += 1
    return found


@subroutine
def _sift_up(bounds: Floats, prefixes: Ints, at: int, bound: float, prefix: int) -> None:
    """Puts a prefix in the heap's empty place `at`, or above it. `heapq` takes two seconds to compile."""
    while at and bounds[(at - 1) // 2] < bound:
        bounds[at], prefixes[at] = bounds[(at - 1) // 2], prefixes[(at - 1) // 2]
        at = (at - 1) // 2
    bounds[at], prefixes[at] = bound, prefix


@subroutine
def _drop_first(bounds: Floats, prefixes: Ints, last: int) -> None:
    at, child = 0, 1
    while child < last:
        if child + 1 < last and bounds[child + 1] > bounds[child]:
            child += 1
        bounds[at], prefixes[at] = bounds[child], prefixes[child]
        at, child = child, 2 * child + 1
    _sift_up(bounds, prefixes, at, bounds[last], prefixes[last])


@subroutine
def _insert(entries: Ints, chances: Floats, entry: int, chance: float) -> None:
    at = len(chances) - 1
    while at and chances[at - 1] < chance:
        entries[at], chances[at] = entries[at - 1], chances[at - 1]
        at -= 1
    entries[at], chances[at] = entry, chance
