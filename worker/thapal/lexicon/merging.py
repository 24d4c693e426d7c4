"""Makes a gazetteer: a lexicon's own places, joined to their country's directory where there is one."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from thapal.arrays import Floats, Ints
from thapal.lexicon.directory import (
    INDIA,
    MAIL_BY_KIND,
    SRI_LANKA,
    Directory,
    bundled_directory,
    mail_of_a_town,
)
from thapal.lexicon.gazetteer import OUTSIDE, UNROUTED, Gazetteer
from thapal.lexicon.names import Name, Names, Role
from thapal.lexicon.office_names import bare_forms, loose_forms, name_key
from thapal.lexicon.packed import PackedTexts
from thapal.lexicon.places import Place
from thapal.lexicon.postcodes import in_order, plain_postcode, usual_length

SORTING_DISTRICT_DIGITS = 3
_COUNTRY_BY_CODE_LENGTH = {6: INDIA, 5: SRI_LANKA}
# Each directory uses one in fifty of the possible codes, so another country's list does not pass by chance.
_LISTED_SHARE = 0.7
_FEWEST_CODES = {INDIA: 1, SRI_LANKA: 2}
_CODES_TO_SETTLE_A_DISTRICT = 3  # on one route, when that route is not named after the district


def whole_country(directory: Directory) -> Gazetteer:
    """Every office, routed to its sorting district."""
    starts = [code[:SORTING_DISTRICT_DIGITS] for code in directory.postcodes]
    routes, route = np.unique(starts, return_inverse=True)
    return Gazetteer(
        **directory.columns() | {"weight": directory.weight / directory.weight.sum(dtype=float)},
        route=route.astype(np.int32)[directory.postcode],
        routes=routes.tolist(),
        own=len(directory),
    )


def gazetteer_of(places: Sequence[Place]) -> Gazetteer:
    codes = [plain_postcode(place.postcode) for place in places]
    directory = _directory_for(set(codes) - {""})
    own = _OwnRows(places, codes, directory)
    others = np.setdiff1d(np.arange(len(directory)), own.office)
    row_of = np.empty(len(directory), np.int32)
    row_of[others] = np.arange(len(others)) + len(places)
    row_of[own.office[own.office >= 0]] = np.flatnonzero(own.office >= 0)

    postcodes = in_order([*directory.postcodes, *filter(None, codes)])
    index = {code: at for at, code in enumerate(postcodes)}
    recoded = np.array([*map(index.get, directory.postcodes), -1], np.int32)[directory.postcode]
    ids, of_offices = directory.names.id.copy(), directory.names.role == Role.OFFICE
    ids[of_offices] = row_of[ids[of_offices]]

    def column(first: Sequence[int] | Ints, rest: Ints) -> Ints:
        return np.concatenate([np.array(first, rest.dtype), rest[others]])

    weight = np.concatenate([own.weights(), directory.weight[others]])
    city = column(own.city, directory.city)
    new_cities = range(len(directory.cities), len(own.cities.texts))
    routes = {route: at for at, route in enumerate(sorted({place.route for place in places}))}
    route = [routes[place.route] for place in places]
    own_names = PackedTexts.of([place.name for place in places])
    return Gazetteer(
        name=own_names.joined(PackedTexts.of(directory.name).chosen(others)),
        postcode=column([index.get(code, -1) for code in codes], recoded),
        kind=column(own.kind, directory.kind),
        weight=weight / weight.sum(),
        city=city,
        district=column(own.district, directory.district),
        state=column(own.state, directory.state),
        postcodes=postcodes,
        cities=own.cities.texts,
        city_seat=np.concatenate([row_of[directory.city_seat], _heaviest(city, weight, new_cities)]),
        city_population=np.pad(directory.city_population, (0, len(new_cities))),
        districts=own.districts.texts,
        states=own.states.texts,
        countries=directory.countries,
        names=Names.of(own.names()).joined(replace(directory.names, id=ids)),
        route=column(route, _routes_of_offices(own, route, directory)),
        routes=list(routes),
        own=len(places),
        listed=places,
    )


def _directory_for(codes: set[str]) -> Directory:
    country = _COUNTRY_BY_CODE_LENGTH.get(usual_length(codes))
    if country and len(codes) >= _FEWEST_CODES[country]:
        directory = bundled_directory(country)
        if len(codes.intersection(directory.postcodes)) >= _LISTED_SHARE * len(codes):
            return directory
    none = np.zeros(0, np.int32)
    return Directory(
        (), none, none, np.zeros(0), none, none, none, (), (), none, none, (), (), (), Names.of(())
    )


class _Areas:
    """A directory's cities, districts or states, and those that the lexicon adds."""

    def __init__(self, texts: Sequence[str], names: Names, role: Role) -> None:
        self.texts, self.role, self._known = list(texts), role, len(texts)
        self.ids: dict[str, list[int]] = defaultdict(list)
        for number, known_as in names.of_each(role).items():
            for key in set(map(name_key, known_as)):
                self.ids[key].append(number)

    def id_of(self, text: str | None, likely: int) -> int:
        """`likely` is where the directory puts the place, which tells two areas of one name apart."""
        if not text:
            return likely
        ids = self.ids[name_key(text) or text]
        if not ids:
            ids.append(len(self.texts))
            self.texts.append(text)
        return likely if likely in ids else ids[0]

    def is_called(self, number: int, keys: list[str]) -> bool:
        return any(number in self.ids.get(key, ()) for key in keys)

    def added(self) -> Iterator[Name]:
        return ((self.texts[at], self.role, at, False) for at in range(self._known, len(self.texts)))


class _OwnRows:
    """The lexicon's places, with whatever the directory knows of them that the lexicon does not say."""

    def __init__(self, places: Sequence[Place], codes: list[str], directory: Directory) -> None:
        self.places, self._directory = places, directory
        self.cities = _Areas(directory.cities, directory.names, Role.CITY)
        self.districts = _Areas(directory.districts, directory.names, Role.DISTRICT)
        self.states = _Areas(directory.states, directory.names, Role.STATE)
        self._forms = [[form for name in place.names for form in bare_forms(name)] for place in places]
        self._keys = [list(map(name_key, forms)) for forms in self._forms]
        index = {code: at for at, code in enumerate(directory.postcodes)}
        self.postcode = np.array([index.get(code, -1) for code in codes], np.int32)
        self.office = self._same_offices()
        main_office = np.append(_heaviest(directory.postcode, directory.weight, range(len(index))), -1)
        self.beside = np.where(self.office >= 0, self.office, main_office[self.postcode])

        def filled(areas: _Areas, field: str) -> list[int]:
            likely = np.append(getattr(directory, field), -1)[self.beside].tolist()
            return [areas.id_of(getattr(p, field), at) for p, at in zip(places, likely, strict=True)]

        self.city, self.district = filled(self.cities, "city"), filled(self.districts, "district")
        self.state = filled(self.states, "state")
        kinds = np.append(directory.kind, 0)[self.office].tolist()
        self.kind = [place.kind or kind for place, kind in zip(places, kinds, strict=True)]
        self._settle_by_district()

    def _same_offices(self) -> Ints:
        """[place] the office with its postcode and one of its names, or -1. No office is given twice."""
        directory, names = self._directory, self._directory.names
        wanted = np.flatnonzero(np.isin(directory.postcode, self.postcode[self.postcode >= 0]))
        nearby = names.where((names.role == Role.OFFICE) & np.isin(names.id, wanted))
        by_name: dict[tuple[int, str], list[int]] = defaultdict(list)
        for at in np.lexsort((-directory.weight[nearby.id], nearby.loose)).tolist():
            row = nearby.id.item(at)
            by_name[directory.postcode.item(row), name_key(nearby.texts[at])].append(row)
        offices, taken = [], set()
        for code, keys in zip(self.postcode.tolist(), self._keys, strict=True):
            rows = (row for key in keys for row in by_name.get((code, key), ()))
            offices.append(office := next((row for row in rows if row not in taken), -1))
            taken.add(office)
        return np.array(offices, np.int32)

    def _settle_by_district(self) -> None:
        """A postcode may cross a state's border or be missing, so the district has the last word."""
        directory = self._directory
        state_of = dict(zip(directory.district.tolist(), directory.state.tolist(), strict=True))
        seat_in = directory.district[directory.city_seat].tolist()
        for row, place in enumerate(self.places):
            if place.district and not place.state:
                self.state[row] = state_of.get(self.district[row], self.state[row])
            if self.city[row] < 0 and self.postcode[row] < 0:
                called = (city for key in sorted(self._keys[row]) for city in self.cities.ids.get(key, ()))
                here = (city for city in called if seat_in[city : city + 1] == [self.district[row]])
                self.city[row] = next(here, -1)

    def weights(self) -> Floats:
        """In the directory's unit. Volumes share out the mail that their places would get without them."""
        guessed = np.array([MAIL_BY_KIND[kind] for kind in self.kind])
        sizes = np.array([mail_of_a_town(place.population or 0) for place in self.places])
        guessed = np.where(sizes > 0, sizes + min(MAIL_BY_KIND.values()), guessed)
        weights = np.where(self.office >= 0, np.append(self._directory.weight, 0)[self.office], guessed)
        volumes = np.array([np.nan if place.volume is None else place.volume for place in self.places])
        given = ~np.isnan(volumes)
        if volumes[given].any():
            # A place that got no mail when it was counted may still get some.
            volumes = np.maximum(volumes[given], volumes[volumes > 0].min() / 10)
            weights[given] = volumes / volumes.sum() * weights[given].sum()
        return weights

    def names(self) -> Iterator[Name]:
        for row, forms in enumerate(self._forms):
            yield from ((form, Role.OFFICE, row, False) for form in forms)
            yield from ((short, Role.OFFICE, row, True) for form in forms for short in loose_forms(form))
            # சேலம் is listed as a town, and so it names Salem's city and district too.
            for areas, number in ((self.cities, self.city[row]), (self.districts, self.district[row])):
                if areas.is_called(number, self._keys[row]) and not forms[0][-1].isdigit():  # not a zone
                    yield from ((form, areas.role, number, False) for form in forms)
        for areas in (self.cities, self.districts, self.states):
            yield from areas.added()


def _heaviest(group: Ints, weight: Floats, groups: range) -> Ints:
    """[group in groups] its heaviest row."""
    order = np.lexsort((-weight, group))
    return order[np.searchsorted(group[order], groups)].astype(np.int32)


def _routes_of_offices(own: _OwnRows, routes: list[int], directory: Directory) -> Ints:
    """[office] the route that the lexicon plainly means for it, going by its district and its postcode."""
    by_code: dict[int, set[int]] = defaultdict(set)
    by_district: dict[int, set[int]] = defaultdict(set)
    codes_in: dict[int, set[str | None]] = defaultdict(set)
    named_after: set[int] = set()
    for place, route, code, district in zip(
        own.places, routes, own.postcode.tolist(), own.district, strict=True
    ):
        stands_in = place.route == place.name and not place.district  # so it is no route for other places
        by_code[code].add(UNROUTED if stands_in else route)
        by_district[district].add(route)
        codes_in[district].add(place.postcode)
        if place.route == place.district:
            named_after.add(district)
    settled = named_after | {
        at for at, codes in codes_in.items() if len(codes) >= _CODES_TO_SETTLE_A_DISTRICT
    }
    # Without a district column, three towns on one route say nothing of the villages around them.
    settled &= {at for place, at in zip(own.places, own.district, strict=True) if place.district}
    of_code = _agreed(by_code, len(directory.postcodes))[directory.postcode]
    of_district = _agreed({at: by_district[at] for at in settled}, len(own.districts.texts))[
        directory.district
    ]

    # A postcode may cross into the next district, and the directory may lag behind a new district.
    found = own.beside[own.beside >= 0]
    pairs = directory.postcode.astype(np.int64) * (len(directory.districts) + 1) + directory.district
    goes_by_code = (of_code >= 0) & (np.isin(pairs, pairs[found]) | (of_district < 0))
    inside = np.isin(directory.state, own.state) | np.isin(pairs, pairs[found])
    return np.where(inside, np.where(goes_by_code, of_code, of_district), OUTSIDE).astype(np.int32)


def _agreed(routes: dict[int, set[int]], count: int) -> Ints:
    """[id] its only route, or UNROUTED. One more at the end serves the id -1."""
    agreed = np.full(count + 1, UNROUTED, np.int32)
    for at, found in routes.items():
        if at >= 0 and len(found) == 1:
            agreed[at] = min(found)
    return agreed
