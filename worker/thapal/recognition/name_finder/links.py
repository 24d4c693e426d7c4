"""Sets out every destination that a block's mentions allow, and how the lexicon ties the others to it."""

from collections import defaultdict
from collections.abc import Sequence
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from thapal.arrays import Floats, Ints
from thapal.lexicon import Lexicon, Place
from thapal.recognition.name_finder.mentions import NameReading, WordMention
from thapal.recognition.name_finder.surroundings import Measures


class MentionRole(IntEnum):
    """What a listed name may be doing in an address."""

    PASSING = 0  # a street, a person or the sender's town
    DESTINATION = 1
    REPEATED = 2  # "Salem, Salem District"
    DISTRICT_AFTER = 3
    DISTRICT_BEFORE = 4
    NEIGHBOUR_AFTER = 5  # in the same district, as a taluk is
    UNTIED_AFTER = 6  # and the destination's district is not known
    STRANGER_AFTER = 7  # of another district


class Option(NamedTuple):
    """A reading as the destination. A name with places in several districts is an option for each."""

    reading: int
    places: tuple[int, ...]
    share: float  # of the name's odds


class Board(NamedTuple):
    readings: list[NameReading]
    measures: list[Measures]
    mention: Ints  # [reading]
    options: list[Option]
    roles: Ints  # [option, reading] the role that the lexicon allows it besides PASSING, or else PASSING

    @property
    def log_odds(self) -> Floats:
        return np.array([reading.log_odds for reading in self.readings])


class Linker:
    def __init__(self, lexicon: Lexicon) -> None:
        self._places = lexicon.places
        self._routes_in: dict[str, set[str]] = defaultdict(set)
        for place in map(lexicon.places.__getitem__, _each_kind_of_place(lexicon)):
            self._routes_in[_district(place)].add(place.route)
        self._names = lru_cache(maxsize=4096)(self._names_of)

    def board(self, mentions: Sequence[WordMention]) -> Board:
        readings = [reading for mention in mentions for reading in mention.readings]
        mention = [number for number, found in enumerate(mentions) for _ in found.readings]
        options = [option for row in enumerate(readings) for option in self._options(*row)]
        roles = [
            self._role(option.places, reading.places, number - mention[option.reading])
            for option in options
            for reading, number in zip(readings, mention, strict=True)
        ]
        return Board(
            readings,
            [reading.measures | self._measures(reading.places) for reading in readings],
            np.array(mention, int),
            options,
            np.array(roles, int).reshape(len(options), len(readings)),
        )

    def _options(self, number: int, reading: NameReading) -> list[Option]:
        by_district = defaultdict(list)
        for index in reading.places:
            by_district[_district(self._places[index])].append(index)
        return [Option(number, tuple(places), 1 / len(by_district)) for places in by_district.values()]

    def _role(self, destination: tuple[int, ...], other: tuple[int, ...], later: int) -> MentionRole:
        district = _district(self._places[destination[0]])
        if not later:
            return MentionRole.PASSING
        if destination[0] in other:
            return MentionRole.REPEATED if later > 0 else MentionRole.PASSING
        if district in self._names(other):
            return MentionRole.DISTRICT_AFTER if later > 0 else MentionRole.DISTRICT_BEFORE
        if later < 0:
            return MentionRole.PASSING
        if not district:
            return MentionRole.UNTIED_AFTER
        nearby = any(_district(self._places[index]) == district for index in other)
        return MentionRole.NEIGHBOUR_AFTER if nearby else MentionRole.STRANGER_AFTER

    def _measures(self, places: tuple[int, ...]) -> Measures:
        """A seat may be read in place of its town. That matters only if the town goes another way."""
        within = [self._routes_in[name] for name in self._names(places) if name in self._routes_in]
        first = self._places[places[0]]
        return {
            "district known": float(bool(first.district)),
            "seat": float(bool(within)),
            "seat of other routes": float(any(routes - {first.route} for routes in within)),
        }

    def _names_of(self, places: tuple[int, ...]) -> set[str]:
        return {name.casefold() for index in places for name in self._places[index].names}


def _each_kind_of_place(lexicon: Lexicon) -> Sequence[int]:
    """A whole country has too many to go through, so one of each district and route stands for the rest."""
    if not lexicon.is_directory:
        return range(len(lexicon.places))
    gazetteer = lexicon.gazetteer
    kinds = gazetteer.district.astype(np.int64) * len(gazetteer.routes) + gazetteer.route
    return list(np.unique(kinds, return_index=True)[1].tolist())


def _district(place: Place) -> str:
    return (place.district or "").casefold()
