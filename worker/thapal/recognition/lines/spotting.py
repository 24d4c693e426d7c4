"""Finds a trie's spellings anywhere in the network's frames for a whole line.

It is the CTC forward pass down the trie, but a spelling may start and end at any frame, at the price of a
word's edge there. So no word has to be cut out rightly before it can be found.
"""

import math

import numpy as np

from thapal.arrays import Floats, Ints
from thapal.compiled import kernel, subroutine
from thapal.engines.neural.classes import BLANK_ROW
from thapal.lexicon.trie import Trie

WORD_END = 2.5  # nats that it takes to say where a word stops
UNIT_SHARE = 0.65  # of a random unit's information, in a language's words
BEAM = 17.0  # nats below chance at which a prefix is given up, less the log of the number of spellings
SHORT_NAME = 4  # units
MOST_FINDS = 256
NEGLIGIBLE = 0.01  # of the floor: a prefix that is no likelier in a frame is not continued from there


def spot(
    frames: Floats, edges: Floats, trie: Trie, least_gain: float, narrowing: float = 0.0
) -> tuple[Ints, Floats]:
    """Rows of entry, first frame and end frame; and the gain of each: its log likelihood over any word's.

    `frames` is [class, frame], blank last. `edges` is the chance of a word's edge before each frame, and
    after the last. With `narrowing`, a prefix must gain that many nats more with each unit to be kept.
    """
    unit_gain = UNIT_SHARE * math.log(len(frames))
    floor = math.exp(-5.0 if narrowing else min(math.log(len(trie)) - BEAM, -5.0))
    arrays = trie.unit, trie.first_child, trie.entry, trie.depth[-1]
    least = math.exp(least_gain - WORD_END - SHORT_NAME * narrowing)
    reward = math.exp(unit_gain - narrowing)
    found, ratios = _spot(np.ascontiguousarray(frames), edges, *arrays, reward, floor, least)
    gains = np.log(ratios) + WORD_END + narrowing * trie.depth[trie.entry_node[found[:, 0]]]
    return found[gains > least_gain], gains[gains > least_gain]


@kernel
def _spot(
    frames: Floats,
    edges: Floats,
    unit: Ints,
    first_child: Ints,
    entry: Ints,
    deepest: int,
    reward: float,
    floor: float,
    least: float,
) -> tuple[Ints, Floats]:
    """Nothing is sliced, since a slice costs as much as a node does."""
    count, blank = frames.shape[1], len(frames) + BLANK_ROW
    # A prefix of each depth has a list of the counts of frames after which it holds: when, its likelihood
    # (row 0), that with a blank last (row 1), and the frame where it started.
    whens, starts = np.empty((deepest + 1, count + 2), np.int64), np.empty((deepest + 1, count + 2), np.int64)
    states, sizes = np.empty((deepest + 1, 2, count + 2)), np.zeros(deepest + 1, np.int64)
    for frame in range(count + 1):
        carried = states[0, 0, frame - 1] * frames[blank, frame - 1] if frame else 0.0
        states[0, 0, frame] = states[0, 1, frame] = max(edges[frame], carried)
        starts[0, frame] = frame if edges[frame] >= carried else starts[0, frame - 1]
        whens[0, frame] = frame
    sizes[0], whens[0, count] = count, -1

    found, ratios, finds = np.empty((MOST_FINDS, 3), np.int64), np.empty(MOST_FINDS), 0
    path, next_child = np.zeros(deepest + 1, np.int64), np.zeros(deepest + 1, np.int64)
    above, next_child[0] = 0, first_child[0]
    while above >= 0:
        parent = path[above]
        node, end = next_child[above], first_child[parent + 1]
        while node < end:
            bound, own = 0.0, np.uint64(unit[node])  # the most that this child can reach
            for at in range(sizes[above]):
                bound += states[above, 0, at] * frames[own, np.uint64(whens[above, at])]
            if bound * reward >= 0.9 * floor:
                break
            node += 1
        if node == end:
            above -= 1
            continue
        next_child[above] = node + 1

        level, symbol, source = above + 1, unit[node], int(unit[node] == unit[parent])
        on_unit = total = 0.0
        at = size = kept = start = frame = 0
        row = -1
        while frame < count:
            if total < NEGLIGIBLE * floor:  # on to where the unit can next be entered
                on_unit = total = 0.0
                while (
                    at < sizes[above]
                    and states[above, source, at] * reward * frames[symbol, whens[above, at]]
                    < NEGLIGIBLE * floor
                ):
                    at += 1
                if at == sizes[above]:
                    break
                frame = whens[above, at]
            heard, entering = frames[symbol, frame], 0.0
            if whens[above, at] == frame:
                entering = states[above, source, at] * reward
                if entering * heard > total * (heard + frames[blank, frame]):
                    start = starts[above, at]
                at += 1
            on_blank, on_unit = total * frames[blank, frame], (on_unit + entering) * heard
            total, frame = on_unit + on_blank, frame + 1
            if total > floor or (kept and total > NEGLIGIBLE * floor):
                if frame < count:
                    whens[level, size], starts[level, size] = frame, start
                    states[level, 0, size], states[level, 1, size] = total, on_blank
                    size += 1
                kept = size if total > floor else kept
                if total * edges[frame] > least and total > floor and entry[node] >= 0:
                    row, finds = _note(
                        entry[node], start, frame, total * edges[frame], found, ratios, row, finds
                    )
        if kept and first_child[node] < first_child[node + 1]:
            sizes[level], whens[level, kept], path[level] = kept, -1, node
            above, next_child[level] = level, first_child[node]
    return found[:finds], ratios[:finds]


@subroutine
def _note(
    entry: int, start: int, end: int, ratio: float, found: Ints, ratios: Floats, row: int, count: int
) -> tuple[int, int]:
    """Keeps the best end of each separate occurrence. `row` is that of the entry's last one, or -1.

    Gives the new `row` and `count`. When the table is full, the weakest find makes room.
    """
    if row < 0 or start >= found[row, 2]:
        if count < len(ratios):
            row, count = count, count + 1
            ratios[row] = 0.0
        else:
            row = 0
            for other in range(count):
                row = other if ratios[other] < ratios[row] else row
            if ratios[row] >= ratio:
                return -1, count
    if ratio > ratios[row]:
        found[row, 0], found[row, 1], found[row, 2], ratios[row] = entry, start, end, ratio
    return row, count
