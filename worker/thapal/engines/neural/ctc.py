"""Scores a lexicon against the network's frames: each name's CTC probability, summed over its alignments.

The probability of a prefix bounds that of every name below it in the trie. So the search opens the most
probable prefix first, and stops when none can beat the names in hand. It is exact until its budget runs out.
"""

import heapq

import numpy as np

from thapal.arrays import Floats, Ints
from thapal.compiled import kernel
from thapal.engines.base import CANDIDATES
from thapal.engines.neural.classes import BLANK_ROW, FIRST_EXTRA_ROW
from thapal.lexicon.trie import Trie

BUDGET = 8000  # nodes opened
RIVAL_MARGIN = 22.0  # a name this far behind the best, in log probability, can change no verdict


def search(
    frames: Floats, trie: Trie, budget: int = BUDGET, margin: float = RIVAL_MARGIN
) -> tuple[Ints, Floats]:
    """The best entries, best first, and their log probabilities. `frames` is [class, frame], blank last."""
    arrays = trie.unit, trie.first_child, trie.entry, trie.shortest_rest
    return _search(frames, *arrays, CANDIDATES, min(budget, len(trie.unit)), np.exp(-margin))


@kernel
def log_probability(frames: Floats, units: Ints) -> float:
    """Of one sequence of classes."""
    before, after = _start(frames), np.empty((2, frames.shape[1] + 1))
    for position, unit in enumerate(units):
        _advance(before, frames, unit, position > 0 and units[position - 1] == unit, after)
        before, after = after, before
    return float(np.log(max(before[0, -1], 1e-300)))


@kernel
def best_path(frames: Floats) -> Ints:
    """The classes of the likeliest frame-by-frame reading, with repeats and blanks taken out."""
    classes, length = frames.shape
    best, top = np.zeros(length, np.int32), frames[0].copy()
    for index in range(1, classes):
        for frame in range(length):
            if frames[index, frame] > top[frame]:
                best[frame], top[frame] = index, frames[index, frame]
    new = np.array(
        [best[at] != classes - 1 and (at == 0 or best[at] != best[at - 1]) for at in range(length)]
    )
    return np.asarray(best[new])


@kernel
def _start(frames: Floats) -> Floats:
    """A prefix's state: after each frame, its probability (row 0), and that with a blank last (1)."""
    state = np.ones((2, frames.shape[1] + 1))
    state[0, 1:] = state[1, 1:] = np.cumprod(frames[BLANK_ROW])
    return state


@kernel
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
    count: int,
    budget: int,
    ratio: float,
) -> tuple[Ints, Floats]:
    length = frames.shape[1]
    # The most that the frames after a unit's first can hold: 1, unless some went to NUMBER or OTHER.
    ahead = np.ones(length)
    for frame in range(length - 1, 0, -1):
        ahead[frame - 1] = ahead[frame] * min(
            1.0, frames[:FIRST_EXTRA_ROW, frame].sum() + frames[BLANK_ROW, frame]
        )
    states = np.empty((budget, 2, length + 1))
    states[0] = _start(frames)
    entries, chances = np.full(count, -1, np.int32), np.zeros(count)
    # Minus the prefix's probability, its node, its parent's state, and whether it repeats a unit.
    waiting = [(-1.0, 0, 0, False)]
    for opened in range(budget):
        floor = max(chances[-1], chances[0] * ratio)
        if not waiting or -waiting[0][0] <= floor:
            break
        _, node, parent, repeated = heapq.heappop(waiting)
        if node:
            _advance(states[parent], frames, unit[node], repeated, states[opened])
        if entry[node] >= 0 and states[opened, 0, -1] > chances[-1]:
            _insert(entries, chances, entry[node], states[opened, 0, -1])
        for child in range(first_child[node], first_child[node + 1]):
            again = node > 0 and unit[child] == unit[node]
            source, heard, bound = states[opened, 1 if again else 0], frames[unit[child]], 0.0
            for frame in range(length - shortest_rest[child]):
                bound += source[frame] * heard[frame] * ahead[frame]
            if bound > floor:
                heapq.heappush(waiting, (-bound, np.int64(child), opened, again))  # type: ignore[misc]
    kept = chances > chances[0] * ratio
    return entries[kept], np.log(chances[kept])


@kernel
def _insert(entries: Ints, chances: Floats, entry: int, chance: float) -> None:
    at = len(chances) - 1
    while at and chances[at - 1] < chance:
        entries[at], chances[at] = entries[at - 1], chances[at - 1]
        at -= 1
    entries[at], chances[at] = entry, chance
