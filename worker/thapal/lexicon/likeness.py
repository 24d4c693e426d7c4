"""Finds the names that are the same to a reader, or nearly so, though their routes differ."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain

import numpy as np

from thapal.arrays import Floats, Ints
from thapal.lexicon.lazy import Lazy
from thapal.lexicon.lexicon import Lexicon
from thapal.lexicon.places import Place
from thapal.lexicon.spelling import SpelledLexicon
from thapal.lexicon.trie import Trie

_SHORTEST = 3  # units; under that, one unit apart is a different word altogether
_BASE = np.uint64(0x9E3779B97F4A7C15)  # any large odd number


@dataclass(frozen=True, slots=True)
class WrittenName:
    """A name, and every place that is written so."""

    text: str
    places: tuple[Place, ...]
    mail: float = 0.0  # their share of the region's

    @property
    def routes(self) -> set[str]:
        return {place.route for place in self.places}


def homonyms(lexicon: Lexicon, names: SpelledLexicon) -> list[WrittenName]:
    return list(Likeness(lexicon, [names]).homonyms)


def look_alikes(lexicon: Lexicon, names: SpelledLexicon) -> list[tuple[WrittenName, WrittenName]]:
    return list(Likeness(lexicon, [names]).look_alikes)


class Likeness:
    """Over the names of several scripts, numbered one after another. Those with most mail come first.

    A whole country has half a million findings, so each is made only when it is asked for.
    """

    def __init__(self, lexicon: Lexicon, scripts: Sequence[SpelledLexicon]) -> None:
        self._lexicon, self._tries = lexicon, [names.trie for names in scripts]
        self._texts = [text for names in scripts for text in names.texts]
        self._places = [places for names in scripts for places in names.places]
        self._made: dict[int, WrittenName] = {}
        entry = np.repeat(np.arange(len(self._places)), list(map(len, self._places)))
        rows = np.fromiter(chain.from_iterable(self._places), np.int32)
        gazetteer, count = lexicon.gazetteer, len(self._places)
        self._mail = np.bincount(entry, mail_by_name(lexicon)[rows], count).round(12)
        pairs = np.unique(entry * len(gazetteer.routes) + gazetteer.route[rows])
        entry, route = np.divmod(pairs, len(gazetteer.routes))
        self._route_count = np.bincount(entry, minlength=count)
        # Equal for two names with the same routes, and else all but never.
        marks = np.random.default_rng(0).integers(1 << 40, size=len(gazetteer.routes))
        self._routes = np.bincount(entry, marks[route], count)

    @cached_property
    def homonyms(self) -> Sequence[WrittenName]:
        """The names that stand on several routes. Without a postcode they are `ambiguous`."""
        entries = np.flatnonzero(self._route_count > 1)
        entries = entries[np.argsort(-self._mail[entries], kind="stable")]
        return Lazy(len(entries), lambda at: self._written(entries.item(at)))

    @cached_property
    def look_alikes(self) -> Sequence[tuple[WrittenName, WrittenName]]:
        """Pairs on different routes with one unit changed, added or left out."""
        starts = np.cumsum([0, *map(len, self._tries)])
        found = (_one_unit_apart(trie) + start for trie, start in zip(self._tries, starts, strict=False))
        pairs = np.concatenate([np.zeros((0, 2), int), *found])
        depths = (trie.depth[trie.entry_node] for trie in self._tries)
        lengths = np.concatenate([np.zeros(0, int), *depths])
        differ = self._routes[pairs[:, 0]] != self._routes[pairs[:, 1]]
        pairs = pairs[differ & (lengths[pairs].max(axis=1) >= _SHORTEST)]
        pairs = pairs[np.lexsort((-lengths[pairs].sum(axis=1), -self._mail[pairs].sum(axis=1)))]
        return Lazy(
            len(pairs), lambda at: (self._written(pairs.item(at, 0)), self._written(pairs.item(at, 1)))
        )

    def _written(self, entry: int) -> WrittenName:
        if entry not in self._made:
            places = tuple(self._lexicon.places[row] for row in self._places[entry])
            self._made[entry] = WrittenName(self._texts[entry], places, self._mail.item(entry))
        return self._made[entry]


def mail_by_name(lexicon: Lexicon) -> Floats:
    """[place] the share of the region's mail that bears its name. A main office stands for its city."""
    gazetteer = lexicon.gazetteer
    mail, inside = gazetteer.share_of_mail.copy(), gazetteer.city >= 0
    if not any(place.volume for place in gazetteer.listed):
        mail[gazetteer.city_seat] = np.bincount(gazetteer.city[inside], mail[inside], len(gazetteer.cities))
    return mail[: len(lexicon.places)]


def _one_unit_apart(trie: Trie) -> Ints:
    """Pairs of entries, sorted, the lower first.

    Comparing all pairs would take hours on a large list, so each spelling is hashed with one unit left out.
    Two that then agree differ there alone, and one that agrees with a shorter spelling has that unit extra.
    """
    by_length, pairs = _spellings(trie), [np.zeros(0, np.int64)]
    for length, (entries, units) in by_length.items():
        shorter_entries, shorter = by_length.get(length - 1, (entries[:0], units[:0, 1:]))
        everyone, whole = np.concatenate([entries, shorter_entries]), _hashes(shorter)
        for position in range(length):
            hashes = np.concatenate([_hashes(np.delete(units, position, axis=1)), whole])
            for one, other in _equal_pairs(hashes):
                low, high = np.sort([everyone[one], everyone[other]], axis=0)
                pairs.append(low * len(trie) + high)
    return np.stack(np.divmod(np.unique(np.concatenate(pairs)), max(len(trie), 1)), axis=1)


def _spellings(trie: Trie) -> dict[int, tuple[Ints, Ints]]:
    """The entries of each length, and their units a row each."""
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


def _equal_pairs(hashes: Ints) -> Iterator[tuple[Ints, Ints]]:
    """In sorted order, those that are one step apart and equal, then two steps, and so on."""
    order = np.argsort(hashes)
    ranked, step = hashes[order], 1
    while len(equal := np.flatnonzero(ranked[step:] == ranked[:-step])):
        yield order[equal], order[equal + step]
        step += 1
