"""Finds a trie's spellings anywhere in the network's frames for a whole line.

It is the CTC forward pass down the trie, but a spelling may start and end at any frame, at the price of a
word's edge there. So no word has to be cut out rightly before it can be found.
"""

import math

import numpy as np

from thapal.arrays import Floats, Ints
from thapal.compiled import kernel
from thapal.engines.neural.classes import BLANK_ROW
from thapal.lexicon.trie import Trie

WORD_END = 2.5  # nats that it takes to say where a word stops
UNIT_SHARE = 0.65  # of a random unit's information, in a language's words
BEAM = 17.0  # nats below chance at which a prefix is given up, less the log of the number of spellings
SHORT_NAME = 4  # units
MOST_FINDS = 256


def spot(
    frames: Floats, edges: Floats, trie: Trie, least_gain: float, narrowing: float = 0.0
) -> tuple[Ints, Floats]:
    """Rows of entry, first frame and end frame; and the gain of each: its log likelihood over any word's.

    `frames` is [class, frame], blank last. `edges` is the chance of a word's edge before each frame, and
    after the last. With `narrowing`, a prefix must gain that many nats more with each unit to be kept.
    """
    unit_gain = UNIT_SHARE * math.log(len(frames))
    floor = math.exp(min(math.log(len(trie)) - BEAM, -5.0))
    arrays = trie.unit, trie.first_child, trie.entry, trie.depth
    if narrowing:
        floor = math.exp(-5.0)
    least = math.exp(least_gain - WORD_END - SHORT_NAME * narrowing)
    found, ratios = _spot(frames, edges, *arrays, math.exp(unit_gain - narrowing), floor, least)
    gains = np.log(ratios) + WORD_END + narrowing * trie.depth[trie.entry_node[found[:, 0]]]
    return found[gains > least_gain], gains[gains > least_gain]


@kernel
def _spot(
    frames: Floats,
    edges: Floats,
    unit: Ints,
    first_child: Ints,
    entry: Ints,
    depth: Ints,
    reward: float,
    floor: float,
    least: float,
) -> tuple[Ints, Floats]:
    # By depth and count of frames: the prefix's likelihood (row 0), and that with a blank last (1).
    states = np.zeros((depth[-1] + 1, 2, len(edges)))
    starts = np.zeros((depth[-1] + 1, len(edges)), np.int32)
    alive = np.zeros((depth[-1] + 1, 2), np.int32)  # the counts of frames between which a state holds
    for frame in range(len(edges)):
        carried = states[0, 0, frame - 1] * frames[BLANK_ROW, frame - 1] if frame else 0.0
        states[0, :, frame] = max(edges[frame], carried)
        starts[0, frame] = frame if edges[frame] >= carried else starts[0, frame - 1]
    alive[0, 1] = len(edges)

    found, ratios, count = np.empty((MOST_FINDS, 3), np.int32), np.empty(MOST_FINDS), 0
    waiting = [(np.int64(child), False) for child in range(first_child[0], first_child[1])]
    while waiting:
        node, repeated = waiting.pop()
        level = depth[node]
        if _advance(
            states, starts, alive, level, frames[unit[node]], frames[BLANK_ROW], repeated, reward, floor
        ):
            if entry[node] >= 0:
                ends = states[level, 0] * edges
                count = _keep_peaks(
                    ends, starts[level], alive[level], entry[node], least, found, ratios, count
                )
            for child in range(first_child[node], first_child[node + 1]):
                waiting.append((np.int64(child), unit[child] == unit[node]))
    return found[:count], ratios[:count]


@kernel
def _advance(
    states: Floats,
    starts: Ints,
    alive: Ints,
    level: int,
    heard: Floats,
    blank: Floats,
    repeated: bool,
    reward: float,
    floor: float,
) -> bool:
    """Adds a unit to the prefix one level up. False if it is then hopeless at every frame."""
    source, (begin, end) = states[level - 1, 1 if repeated else 0], alive[level - 1]
    on_unit = total = 0.0
    start = first = last = 0
    for frame in range(begin, len(heard)):
        entering = source[frame] * reward if frame < end else 0.0
        if entering * heard[frame] > total * (heard[frame] + blank[frame]):
            start = starts[level - 1, frame]
        on_blank = total * blank[frame]
        on_unit = (on_unit + entering) * heard[frame]
        total = on_unit + on_blank
        states[level, 0, frame + 1], states[level, 1, frame + 1] = total, on_blank
        starts[level, frame + 1] = start
        if total > floor:
            first, last = first or frame + 1, frame + 2
        elif frame >= end:
            break
    alive[level, 0], alive[level, 1] = first, last
    return last > 0


@kernel
def _keep_peaks(
    ends: Floats, starts: Ints, alive: Ints, entry: int, least: float, found: Ints, ratios: Floats, count: int
) -> int:
    """Notes the best end of each separate occurrence. When the table is full, the weakest find makes room."""
    row = -1
    for frame in range(alive[0], alive[1]):
        if ends[frame] > least:
            if row < 0 or starts[frame] >= found[row, 2]:
                row = count if count < len(ratios) else int(ratios.argmin())
                if count < len(ratios):
                    ratios[row] = 0.0
                    count += 1
                elif ratios[row] >= ends[frame]:
                    row = -1
                    continue
            if ends[frame] > ratios[row]:
                found[row, 0], found[row, 1], found[row, 2] = entry, starts[frame], frame
                ratios[row] = ends[frame]
    return count
