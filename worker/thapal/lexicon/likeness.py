"""Finds the names that are the same to a reader, or nearly so, though their routes differ."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, combinations

import numpy as np

from thapal.arrays import Ints
from thapal.lexicon.lexicon import Lexicon
from thapal.lexicon.places import Place
from thapal.lexicon.spelling import SpelledLexicon

_SHORTEST = 3  # units; under that, one unit apart is a different word altogether
_BASE = np.uint64(0x9E3779B97F4A7C15)  # any large odd number


@dataclass(frozen=True, slots=True)
class Written:
    """A name, and every place that is written so."""

    text: str
    places: tuple[Place, ...]

    @property
    def routes(self) -> set[str]:
        return {place.route for place in self.places}


def homonyms(lexicon: Lexicon, names: SpelledLexicon) -> list[Written]:
    """The names that stand on several routes. Without a postcode hint they are `ambiguous`."""
    shared = (_written(lexicon, names, entry) for entry, places in enumerate(names.places) if len(places) > 1)
    return [name for name in shared if len(name.routes) > 1]


def look_alikes(lexicon: Lexicon, names: SpelledLexicon) -> list[tuple[Written, Written]]:
    """Pairs on different routes with one unit changed, added or left out, the longest first."""
    lengths = names.trie.depth[names.trie.entry_node].tolist()
    pairs = sorted(
        (pair for pair in _one_unit_apart(_spellings(names)) if max(lengths[e] for e in pair) >= _SHORTEST),
        key=lambda pair: (-lengths[pair[0]] - lengths[pair[1]], pair),
    )
    written = {entry: _written(lexicon, names, entry) for entry in set(chain.from_iterable(pairs))}
    return [(written[a], written[b]) for a, b in pairs if written[a].routes != written[b].routes]


def _one_unit_apart(by_length: dict[int, tuple[Ints, Ints]]) -> set[tuple[int, int]]:
    """`by_length` holds the entries of each length, and their units a row each.

    Comparing all pairs would take hours on a large list, so each spelling is hashed with one unit left out.
    Two that then agree differ there alone, and one that agrees with a shorter spelling has that unit extra.
    """
    pairs: set[tuple[int, int]] = set()
    for length, (entries, units) in by_length.items():
        shorter_entries, shorter = by_length.get(length - 1, (entries[:0], units[:0, 1:]))
        everyone, whole = np.concatenate([entries, shorter_entries]), _hashes(shorter)
        for position in range(length):
            hashes = np.concatenate([_hashes(np.delete(units, position, axis=1)), whole])
            for group in _equal_groups(hashes):
                pairs.update(combinations(sorted(everyone[group].tolist()), 2))
    return pairs


def _spellings(names: SpelledLexicon) -> dict[int, tuple[Ints, Ints]]:
    trie = names.trie
    by_length: dict[int, tuple[Ints, Ints]] = {}
    lengths = trie.depth[trie.entry_node]
    for length in np.unique(lengths).tolist():
        entries = np.flatnonzero(lengths == length)
        nodes, units = trie.entry_node[entries], np.empty((len(entries), length), np.int32)
        for position in reversed(range(length)):
            units[:, position], nodes = trie.unit[nodes], trie.parent[nodes]
        by_length[length] = (entries, units)
    return by_length


def _hashes(units: Ints) -> Ints:
    hashes: Ints = units.astype(np.uint64) @ np.cumprod(np.full(units.shape[1], _BASE))
    return hashes


def _equal_groups(hashes: Ints) -> Iterator[Ints]:
    order = np.argsort(hashes)
    _, starts, sizes = np.unique(hashes[order], return_index=True, return_counts=True)
    return (order[at : at + size] for at, size in zip(starts[sizes > 1], sizes[sizes > 1], strict=True))


def _written(lexicon: Lexicon, names: SpelledLexicon, entry: int) -> Written:
    return Written(names.texts[entry], tuple(lexicon.places[index] for index in names.places[entry]))
