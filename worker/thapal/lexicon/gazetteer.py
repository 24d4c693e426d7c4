"""All the places that a region's mail may be addressed to, whether or not its lexicon lists them."""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from thapal.alphabets import Alphabet
from thapal.arrays import Floats, Ints
from thapal.cache import Arrays, digest_of
from thapal.lexicon.directory import Directory
from thapal.lexicon.lazy import Lazy
from thapal.lexicon.names import Role, SpelledNames
from thapal.lexicon.office_names import Kind
from thapal.lexicon.places import Place
from thapal.lexicon.postcodes import plain_postcode, usual_length
from thapal.lexicon.routes import route_key
from thapal.lexicon.trie import Trie, build_trie

OUTSIDE = -1  # a row's route, when it is in another region
UNROUTED = -2  # when it may be in this region, but no route is known


@dataclass(frozen=True, eq=False, repr=False)
class Gazetteer(Directory):
    """Row i is the lexicon's place i. The country's other offices follow. The weights add up to 1."""

    route: Ints  # [row] index into `routes`, or OUTSIDE or UNROUTED
    routes: Sequence[str]
    own: int  # how many of the rows are the lexicon's places
    listed: Sequence[Place] = ()  # those places, if they came from a file

    @cached_property
    def route_keys(self) -> tuple[str, ...]:
        """[route]"""
        return tuple(map(route_key, self.routes))

    @cached_property
    def postcode_length(self) -> int:
        """The usual one, or 0 if there are no postcodes."""
        return usual_length(self.postcodes)

    @cached_property
    def postcode_trie(self) -> Trie:
        """Its units are the digits 0 to 9, and entry i is `postcodes[i]`. Codes with letters are left out."""
        return build_trie([tuple(map(int, code)) for code in self.postcodes if code.isdigit()])

    def spelled(self, alphabet: Alphabet) -> SpelledNames:
        """Every name in that alphabet's script, with what it may mean."""
        return self.names.spelled(alphabet)

    def shared(self, kind: str, make: Callable[[], Arrays], *sources: str) -> Arrays:
        """What `make` gives from these columns and the other `sources`: from the cache, if they are long."""
        return self.names.shared(kind, make, self._digest, *sources)

    @cached_property
    def share_of_mail(self) -> Floats:
        """[row] of the mail that stays in the region."""
        inside: Floats = np.where(self.route == OUTSIDE, 0, self.weight)
        inside /= inside.sum()
        return inside

    def postcodes_from(self, start: str) -> range:
        """The indices of the postcodes that begin so. If some do that hold letters, only the others."""
        start = plain_postcode(start)
        return next(filter(None, self.postcodes_between(start, start)), range(0))

    def postcodes_between(self, first: str, last: str) -> list[range]:
        """Those that begin with `first`, `last` or anything between: without letters, then with them."""
        parts = ((0, self._digit_codes), (self._digit_codes, len(self.postcodes)))
        ends = (first, last + "\U0010ffff")
        return [range(*(bisect_left(self.postcodes, end, *part) for end in ends)) for part in parts]

    def place(self, row: int) -> Place:
        """A row that has no route gets an empty one."""
        if row < len(self.listed):
            return self.listed[row]
        name, route, city = self.name[row], self.route.item(row), self.city.item(row)
        is_seat = city >= 0 and self.city_seat.item(city) == row
        others = self.names.of_office(row) + (self._city_names.get(city, []) if is_seat else [])
        return Place(
            name,
            name,
            _text(self.postcodes, self.postcode.item(row)),
            _text(self.districts, self.district.item(row)),
            _text(self.routes, route) or "",
            _text(self.route_keys, route) or "",
            tuple(other for other in dict.fromkeys(others) if other != name) if others else (),
            (self.city_population.item(city) or None) if is_seat else None,
            0,
            _text(self.states, self.state.item(row)),
            _text(self.cities, city),
            self.weight.item(row),
            Kind(self.kind.item(row)),
        )

    def rerouted(self, route: Ints, routes: Sequence[str], listed: Sequence[Place]) -> "Gazetteer":
        """With other routes. Those that no row has are dropped."""
        used = np.unique(route[route >= 0])
        renumbered = np.where(route >= 0, np.searchsorted(used, route), route).astype(np.int32)
        return replace(self, route=renumbered, routes=[routes[at] for at in used.tolist()], listed=listed)

    @cached_property
    def _digit_codes(self) -> int:
        return sum(map(str.isdigit, self.postcodes))

    @cached_property
    def _digest(self) -> str:
        columns = [value for value in self.columns().values() if isinstance(value, np.ndarray)]
        return digest_of(*columns, self.route, repr((self.own, self.routes, self.postcodes)))

    @cached_property
    def _city_names(self) -> dict[int, list[str]]:
        return self.names.of_each(Role.CITY)


class Offices(Lazy[Place]):
    """A whole country as a lexicon's places. Each is made when it is asked for, as few ever are."""

    def __init__(self, gazetteer: Gazetteer) -> None:
        super().__init__(gazetteer.own, gazetteer.place)
        self.gazetteer = gazetteer


class WithOffices(tuple[Place, ...]):
    """A lexicon's own places and then the rest of a small country's offices, row for row."""

    gazetteer: Gazetteer

    @classmethod
    def of(cls, gazetteer: Gazetteer) -> Self:
        offices = map(gazetteer.place, range(gazetteer.own, len(gazetteer)))
        # The directory's estimates are no counts of mail, and must not pass for a `volume` column.
        places = cls((*gazetteer.listed, *(replace(o, volume=None, population=None) for o in offices)))
        places.gazetteer = gazetteer
        return places


def _text(texts: Sequence[str], index: int) -> str | None:
    return texts[index] if index >= 0 else None
