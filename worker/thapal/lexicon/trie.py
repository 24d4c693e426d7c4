"""Spellings as a prefix tree in flat arrays, for compiled searches to walk."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain, pairwise

import numpy as np

from thapal.arrays import Ints


@dataclass(frozen=True, eq=False)
class Trie:
    """Nodes are numbered breadth first from the root, 0, and siblings are in order of unit. All is int32."""

    unit: Ints  # [node] the unit that leads to it; -1 at the root
    parent: Ints  # [node] -1 at the root
    depth: Ints  # [node]
    first_child: Ints  # [node + 1] the children of n are first_child[n] to first_child[n + 1] - 1
    entry: Ints  # [node] the spelling that ends here, or -1
    shortest_rest: Ints  # [node] the fewest further units to the end of a spelling
    longest_rest: Ints  # [node] the most
    entry_node: Ints  # [entry] the node where it ends

    def __len__(self) -> int:
        return len(self.entry_node)

    def spelling(self, entry: int) -> tuple[int, ...]:
        units = []
        node = self.entry_node[entry]
        while node > 0:
            units.append(int(self.unit[node]))
            node = self.parent[node]
        return tuple(reversed(units))


def build_trie(spellings: Sequence[tuple[int, ...]]) -> Trie:
    """A trie in which entry i is `spellings[i]`. The spellings must be distinct."""
    lengths = np.fromiter(map(len, spellings), np.int32, len(spellings))
    units = np.fromiter(chain.from_iterable(spellings), np.int32, int(lengths.sum()))
    return _trie(*_grow(units, lengths))


def merge_into_trie(units: Ints, lengths: Ints) -> tuple[Trie, Ints]:
    """A trie of spellings that are given end to end and may repeat, and the entry of each."""
    unit, parent, level_starts, reached = _grow(units, lengths)
    entry_node, entries = np.unique(reached, return_inverse=True)
    return _trie(unit, parent, level_starts, entry_node), entries


def _trie(unit: Ints, parent: Ints, level_starts: list[int], entry_node: Ints) -> Trie:
    nodes = len(unit)
    entry = np.full(nodes, -1, np.int32)
    entry[entry_node] = np.arange(len(entry_node))
    if np.count_nonzero(entry >= 0) != len(entry_node):
        raise ValueError("a trie's spellings must be distinct")
    depth = np.repeat(np.arange(len(level_starts) - 1, dtype=np.int32), np.diff(level_starts))
    first_child = np.searchsorted(parent, np.arange(nodes + 1, dtype=np.int32)).astype(np.int32)
    shortest_rest, longest_rest = _rests(parent, entry, level_starts)
    return Trie(unit, parent, depth, first_child, entry, shortest_rest, longest_rest, entry_node)


def _grow(all_units: Ints, lengths: Ints) -> tuple[Ints, Ints, list[int], Ints]:
    """Walks all spellings down together: each distinct pair of node and next unit is a new node."""
    starts = np.cumsum(lengths) - lengths
    radix = int(all_units.max(initial=0)) + 1

    reached = np.zeros(len(lengths), np.int32)
    units, parents, level_starts = [np.array([-1], np.int32)], [np.array([-1], np.int32)], [0, 1]
    for depth in range(lengths.max(initial=0)):
        going = np.flatnonzero(lengths > depth)
        steps = reached[going].astype(np.int64) * radix + all_units[starts[going] + depth]
        distinct, which = np.unique(steps, return_inverse=True)
        reached[going] = level_starts[-1] + which
        parents.append((distinct // radix).astype(np.int32))
        units.append((distinct % radix).astype(np.int32))
        level_starts.append(level_starts[-1] + len(distinct))
    return np.concatenate(units), np.concatenate(parents), level_starts, reached


def _rests(parent: Ints, entry: Ints, level_starts: list[int]) -> tuple[Ints, Ints]:
    deepest = len(level_starts) - 2
    shortest = np.where(entry >= 0, np.int32(0), np.int32(deepest))
    longest = np.zeros_like(shortest)
    for start, end in reversed(list(pairwise(level_starts[1:]))):
        np.minimum.at(shortest, parent[start:end], shortest[start:end] + 1)
        np.maximum.at(longest, parent[start:end], longest[start:end] + 1)
    return shortest, longest
