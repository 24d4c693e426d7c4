"""Weighs every way of taking a block's mentions, and adds up the odds of each destination.

A mention is no listed name, or a name in passing, or a place. Places run from small to large, as in
"Attur, Salem District", so the first is the destination if the rest can be areas that it lies in.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from thapal.address.mentions import Mention
from thapal.lexicon import Lexicon, Place
from thapal.recogniser import Match

REPEATED = 0.3  # of second places are the first again: "Salem, Salem District"
OWN_DISTRICT = 0.5
# How likely a second place is that the lexicon does not tie to the first: marked as a district, and bare.
UNTIED = (1.0, 0.01)
CONTRADICTED = (0.1, 0.002)  # the lexicon puts the first in another district
NEGLIGIBLE = 1e-9  # of the heaviest way
FIRST_OF_TWO = 0.5  # of two bare names, the chance that the first is meant


class Destination(NamedTuple):
    match: Match
    mention: Mention


class _Way(NamedTuple):
    """The mentions so far, taken one way."""

    weight: float
    destination: Destination | None
    last: tuple[int, ...]  # the places that the latest place may mean


class Parser:
    def __init__(self, lexicon: Lexicon) -> None:
        self._places = lexicon.places
        self._routes_in: dict[str, set[str]] = defaultdict(set)
        for place in lexicon.places:
            self._routes_in[_district(place)].add(place.route)
        self._lying_in = lru_cache(maxsize=4096)(self._in_district)

    def destinations(self, mentions: Sequence[Mention]) -> list[Destination]:
        """Best first, with log odds against the block's having no listed town."""
        ways = [_Way(1.0, None, ())]
        for mention in mentions:
            ways = _pooled([longer for way in ways for longer in self._continuations(way, mention)])
        nowhere = sum(way.weight for way in ways if way.destination is None)
        return [
            way.destination._replace(
                match=way.destination.match._replace(log_odds=math.log(way.weight / nowhere))
            )
            for way in _pooled([way._replace(last=()) for way in ways])
            if way.destination
        ]

    def _continuations(self, way: _Way, mention: Mention) -> Iterator[_Way]:
        role, names = mention.role, len(mention.recogniser.names.trie)
        odds = [math.exp(min(match.log_odds, 60.0)) for match in mention.readings]
        yield way._replace(weight=way.weight * (1 + role.passing * sum(odds)))
        for match, ratio in zip(mention.readings, odds, strict=True):
            weight, own = way.weight * ratio * role.place, Destination(match, mention)
            if way.destination is None:
                yield _Way(weight, own, match.places)
                if role.unread_town and self._holds_other_routes(match.places):
                    yield _Way(weight * role.unread_town, None, ())
            elif match.places == way.last:
                yield way._replace(weight=weight * max(REPEATED * names, 1))
            elif inside := self._lying_in(way.destination.match.places, match.places):
                narrowed = way.destination._replace(match=way.destination.match._replace(places=inside))
                yield _Way(weight * max(OWN_DISTRICT * names, 1), narrowed, match.places)
            elif inside := self._lying_in(match.places, way.destination.match.places):
                yield _Way(weight, own._replace(match=match._replace(places=inside)), match.places)
            else:
                known = all(self._places[index].district for index in way.destination.match.places)
                marked, bare = CONTRADICTED if known else UNTIED
                bare *= 1 - role.district
                yield _Way(
                    weight * (marked * role.district + bare * FIRST_OF_TWO), way.destination, match.places
                )
                yield _Way(weight * bare * (1 - FIRST_OF_TWO), own, match.places)

    def _holds_other_routes(self, areas: tuple[int, ...]) -> bool:
        """Whether a town in that district may go another way. One of no known district may lie in any."""
        places = [self._places[area] for area in areas]
        names = {"", *(name.casefold() for place in places for name in place.names)}
        return any(len(self._routes_in.get(name, set()) | {places[0].route}) > 1 for name in names)

    def _in_district(self, places: tuple[int, ...], areas: tuple[int, ...]) -> tuple[int, ...]:
        """Those of the places whose district has the name of one of the areas."""
        names = {name.casefold() for area in areas for name in self._places[area].names}
        return tuple(index for index in places if _district(self._places[index]) in names)


def _district(place: Place) -> str:
    return (place.district or "").casefold()


def _pooled(ways: Sequence[_Way]) -> list[_Way]:
    """Heaviest first. Ways that nothing later can tell apart become one, so their number stays small."""
    alike: dict[object, list[_Way]] = defaultdict(list)
    ways = sorted(ways, key=lambda way: -way.weight)
    for way in ways:
        if way.destination is None or way.weight > NEGLIGIBLE * ways[0].weight:
            alike[way.destination and way.destination.match.places, way.last].append(way)
    pooled = (same[0]._replace(weight=sum(way.weight for way in same)) for same in alike.values())
    return sorted(pooled, key=lambda way: -way.weight)
