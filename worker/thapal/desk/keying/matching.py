"""From what an operator types to the places that it may mean, and from the one chosen to a destination."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice

import numpy as np

from thapal.arrays import Ints
from thapal.desk.keying.name_index import Named, NameIndex, folded, words_of
from thapal.desk.verdicts import SentCandidate, SentPlace
from thapal.errors import ThapalError
from thapal.lexicon import Lexicon, plain_postcode, route_key
from thapal.lexicon.merging import SORTING_DISTRICT_DIGITS

MOST_MATCHES = 8
RIVAL = 0.1  # a namesake on another route with this much of the mail makes the operator choose
FAR_BUSIER = 5  # so does a longer name with this many times the mail: Saharanpur, for "saha"
_SPARE = 4  # times as many names are looked at, since one place has several
_REMEMBERED = 8192  # everybody types the same first letters, and a page asks for its candidates each second
_FIELDS = ("name", "name_en", "postcode", "district", "state")


class UnknownPlace(ThapalError):
    """The lexicon has changed since the choice was offered."""


@dataclass(frozen=True)
class Choice:
    """By value, so that it means the same to another desk, and after a reload."""

    route: str
    name: str | None = None
    postcode: str | None = None


@dataclass(frozen=True)
class Suggestion:
    choice: Choice
    place: SentPlace  # a field is None if the places that fit disagree on it
    title: str
    beside: str | None = None  # another name of it
    code: str | None = None

    @property
    def text(self) -> str | None:
        return self.choice.name or self.choice.postcode


@dataclass(frozen=True)
class Found:
    matches: Sequence[Suggestion] = ()
    is_sure: bool = False  # whether Enter may take the first
    note: str = ""


def place_of_route(route: str) -> SentPlace:
    return SentPlace(**dict.fromkeys(_FIELDS), route=route, route_key=route_key(route))


class Matcher:
    def __init__(self, lexicon: Lexicon) -> None:
        self.lexicon = lexicon
        self.region, self.version, self.route_keys = lexicon.region, lexicon.version, lexicon.route_keys
        self._gazetteer = gazetteer = lexicon.gazetteer
        self._names = NameIndex(gazetteer)
        self._routes = {route: at for at, route in enumerate(gazetteer.routes)}
        self._by_code = _Groups(gazetteer.postcode, len(gazetteer.postcodes))
        self._by_city = _Groups(gazetteer.city, len(gazetteer.cities))
        gazetteer.place(len(gazetteer) - 1)  # the first call is slow, and an operator should not make it
        self.search = lru_cache(_REMEMBERED)(self._search)
        self._match = lru_cache(_REMEMBERED)(self._find_match)

    def _search(self, text: str) -> Found:
        code = plain_postcode(text)
        if code.isdigit() or (any(map(str.isdigit, code)) and self._gazetteer.postcodes_from(code)):
            return self._by_postcode(code)
        words = words_of(text)
        # The last words may say where it is, as in "rampur bihar".
        for count in range(len(words), 0, -1):
            key, area = "".join(words[:count]), "".join(words[count:])
            if named := list(self._names.starting(key, _SPARE * MOST_MATCHES, area)):
                return self._by_name(named)
        return Found(note="No place begins like that. Try the code, or another spelling.")

    def offer(self, candidates: Iterable[SentCandidate]) -> list[Suggestion]:
        """The machine's candidates, each as exactly as this lexicon knows it."""
        matches: dict[Choice, Suggestion] = {}
        for candidate in candidates:
            route, name, code = candidate.route, candidate.name, plain_postcode(candidate.postcode) or None
            choices = (Choice(route, name, code), Choice(route, None, code), Choice(route))
            if match := next(filter(None, map(self._match, choices)), None):
                matches.setdefault(match.choice, match)
        return list(matches.values())

    def resolve(self, choice: Choice | None) -> Suggestion:
        if choice is None or not (match := self._match(choice)):
            raise UnknownPlace("That place is no longer in the lexicon. The piece will come again.")
        return match

    def _by_name(self, named: Sequence[Named]) -> Found:
        (first, mail), *others = found = list(islice(self._distinct(named), MOST_MATCHES + 1))
        rivals = [(other, its / mail) for other, its in others if other.place.route != first.place.route]
        shown = [match for match, _ in found[:MOST_MATCHES]]
        if any(times >= RIVAL and folded(other.title) == folded(first.title) for other, times in rivals):
            return Found(shown, note="It has several routes: choose one, or add the district.")
        if any(times >= FAR_BUSIER for _, times in rivals):
            return Found(shown, note="Choose one, or type more of the name.")
        return Found(
            shown, True, "To narrow the list, add the district or state." * (len(found) > len(shown))
        )

    def _distinct(self, named: Sequence[Named]) -> Iterator[tuple[Suggestion, float]]:
        """Each place once, with its mail. A city stands for its office of the same name."""
        gazetteer, seen = self._gazetteer, set[tuple[object, ...]]()
        for one in named:
            code, city = gazetteer.postcode.item(one.row), gazetteer.city.item(one.row)
            postcode = gazetteer.postcodes[code] if code >= 0 and one.city is None else None
            for route in self._routes_of(
                np.array([one.row]) if one.city is None else self._heart_of(one.city)
            ):
                match, as_city = (
                    self._match(Choice(route, one.text, postcode)),
                    (folded(one.text), city, route),
                )
                if match and seen.isdisjoint((place := tuple(vars(match.place).values()), as_city)):
                    seen.update([place] if one.city is None else [place, as_city])
                    yield match, one.mail

    def _by_postcode(self, typed: str) -> Found:
        gazetteer = self._gazetteer
        codes = gazetteer.postcodes_from(typed)
        if not codes:
            starts = (self._any_from(typed[:length]) for length in range(len(typed) - 1, 1, -1))
            near = [] if len(typed) > gazetteer.postcode_length else list(filter(None, starts))[:1]
            return Found(near, note="No place has that code. Check it, or type the name.")
        is_whole = gazetteer.postcodes[codes[0]] == typed
        rows = self._by_code.rows(codes.start, codes.start + 1 if is_whole else codes.stop)
        routed = rows[gazetteer.route[rows] >= 0]
        if not len(routed):
            place = gazetteer.place(self._main(rows))
            where = ", ".join(filter(None, (place.name if is_whole else None, place.state)))
            return Found(note=f"{where or 'That code'}: this region has no route for it.")
        mail = np.bincount(gazetteer.postcode[routed] - codes.start, gazetteer.weight[routed])
        busiest = [codes[at] for at in np.argsort(-mail, kind="stable")[:MOST_MATCHES].tolist()]
        matches = [
            self.resolve(Choice(route, None, gazetteer.postcodes[code]))
            for code in busiest
            for route in self._routes_of(self._by_code.rows(code, code + 1))
        ]
        if is_whole:
            has_several = len(matches) > 1
            note = "That code has several routes: choose one." if has_several else ""
            return Found(matches[:MOST_MATCHES], not has_several, note)
        settled = self._any_from(typed)
        return Found([*filter(None, [settled]), *matches][:MOST_MATCHES], settled is not None)

    def _any_from(self, start: str) -> Suggestion | None:
        """The route alone, if every code that begins so has the same one."""
        gazetteer, codes = self._gazetteer, self._gazetteer.postcodes_from(start)
        rows = self._by_code.rows(codes.start, codes.stop)
        routes = np.unique(gazetteer.route[rows])
        if len(start) < 2 or len(routes) != 1 or routes[0] < 0:
            return None
        route, main = gazetteer.routes[routes.item(0)], gazetteer.place(self._main(rows))
        return Suggestion(
            Choice(route),
            place_of_route(route),
            "Any place",
            f"near {main.name_en or main.name}",
            f"{start}…",
        )

    def _find_match(self, choice: Choice) -> Suggestion | None:
        gazetteer, route = self._gazetteer, self._routes.get(choice.route)
        if route is None:
            return None
        if not choice.name and not choice.postcode:
            return Suggestion(choice, place_of_route(choice.route), choice.route)
        named = self._names.called(choice.name) if choice.name else []
        rows: Ints = np.array([one.row for one in named if one.city is None], np.int64)
        if choice.postcode:
            code = self._gazetteer.postcodes_from(choice.postcode)[:1]
            if not code or gazetteer.postcodes[code[0]] != choice.postcode:
                return None
            with_code = self._by_code.rows(code.start, code.start + 1)
            rows = np.intersect1d(rows, with_code) if choice.name else with_code
        rows = rows[gazetteer.route[rows] == route]
        listed = rows[rows < len(gazetteer.listed)]
        for city in (one.city for one in named if one.city is not None and not len(listed)):
            offices = self._by_city.rows(city, city + 1)
            if choice.postcode:
                offices = np.intersect1d(offices, with_code) if not len(rows) else offices[:0]
            if len(offices := offices[gazetteer.route[offices] == route]):
                return self._match_of(choice, offices, gazetteer.cities[city])
        return self._match_of(choice, listed if len(listed) else rows) if len(rows) else None

    def _match_of(self, choice: Choice, rows: Ints, city: str | None = None) -> Suggestion:
        gazetteer, row = self._gazetteer, self._main(rows)
        main = gazetteer.place(row)
        fields = {name: getattr(main, name) for name in _FIELDS}
        if not main.state and (state := gazetteer.state.item(row)) >= 0:  # the country's directory knows it
            fields["state"] = gazetteer.states[state]
        for name in ("postcode", "district", "state"):
            if len(np.unique(getattr(gazetteer, name)[rows])) > 1:
                fields[name] = None
        if city or len({gazetteer.name[row] for row in rows.tolist()}) > 1:
            fields["name"] = fields["name_en"] = city
        title = choice.name or main.name_en or main.name
        others = (fields["name_en"], fields["name"]) if choice.name else (main.name,)
        beside = next((name for name in others if name and folded(name) != folded(title)), None)
        place = SentPlace(**fields, route=main.route, route_key=main.route_key)
        return Suggestion(choice, place, title, beside, place.postcode)

    def _heart_of(self, city: int) -> Ints:
        """Mail with a city's name and no code belongs to the sorting district of its main office."""
        gazetteer, rows = self._gazetteer, self._by_city.rows(city, city + 1)
        if (code := gazetteer.postcode.item(gazetteer.city_seat.item(city))) < 0:
            return rows
        near = gazetteer.postcodes_from(gazetteer.postcodes[code][:SORTING_DISTRICT_DIGITS])
        return rows[(gazetteer.postcode[rows] >= near.start) & (gazetteer.postcode[rows] < near.stop)]

    def _routes_of(self, rows: Ints) -> list[str]:
        """The busiest first."""
        rows = rows[self._gazetteer.route[rows] >= 0]
        routes, which = np.unique(self._gazetteer.route[rows], return_inverse=True)
        busiest = np.argsort(-np.bincount(which, self._gazetteer.weight[rows]), kind="stable")
        return [self._gazetteer.routes[route] for route in routes[busiest].tolist()]

    def _main(self, rows: Ints) -> int:
        return int(rows[np.argmax(self._gazetteer.weight[rows])])


class _Groups:
    """The rows that have each id of a column."""

    def __init__(self, column: Ints, count: int) -> None:
        self._order = np.argsort(column, kind="stable")
        self._starts = np.searchsorted(column[self._order], np.arange(count + 1))

    def rows(self, first: int, end: int) -> Ints:
        return self._order[self._starts[first] : self._starts[end]]
