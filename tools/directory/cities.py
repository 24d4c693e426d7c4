"""Finds India's cities among its post offices. The directory does not list cities or their PINs."""

import math
import statistics
from collections import Counter, defaultdict

from thapal.lexicon import Kind
from thapal.lexicon.directory import MAIL_BY_KIND
from thapal.lexicon.office_names import name_key
from tools.directory.draft import City, Draft, Office, most_alike
from tools.directory.sources import Town, likeness, listed, sound, table, towns_of

Position = tuple[float, float]

NEAR_KM = 30  # between a town and its office; the directory's positions are rough
LARGE = 60_000  # people; a smaller town has one postcode
SEPARATE = 20_000  # people; such a town is not taken for a quarter only because it is near a city
HEAD_OFFICE_TOWN = 50_000  # people, where GeoNames has no figure
PEOPLE_AN_OFFICE = 40_000  # at most; GeoNames gives some towns their whole district's population
LONGEST_GAP = 3  # in a city's run of postcodes
RESPELT = 0.8  # likeness, between the names of a town and of its office
VARIANT = 0.85  # likeness; GeoNames' other spellings are mostly foreign transcriptions


def find_cities(draft: Draft) -> list[City]:
    """First those of cities.csv, then GeoNames' towns from the largest, then the towns of head offices."""
    finder = _Finder(draft)
    towns = finder.seats_of(towns_of("IN"))
    finder.separate = {seat.postcode for town, seat in towns if town.population >= SEPARATE}
    for row in table("cities"):
        finder.add_listed(row, towns)
    for town, seat in towns:
        finder.add_town(town, seat)
    for office in draft.offices:
        if office.kind is Kind.HEAD and office.postcode not in finder.city_of:
            names = [min(office.all_names, key=len)]
            finder.add(City(names, office, HEAD_OFFICE_TOWN, finder.postcodes_around(office, names, 0, None)))
    return finder.cities


class _Finder:
    def __init__(self, draft: Draft) -> None:
        self.draft, self.by_postcode = draft, draft.by_postcode()
        self.cities: list[City] = []
        self.city_of: dict[str, City] = {}
        self.separate: set[str] = set()  # postcodes of towns in their own right
        self.centre = {code: _middle(offices) for code, offices in self.by_postcode.items()}
        self.by_sound: dict[str, list[Office]] = defaultdict(list)
        self.by_district: dict[tuple[str, str], list[Office]] = defaultdict(list)
        self.in_sorting_district: dict[str, list[str]] = defaultdict(list)
        for office in draft.offices:
            self.by_district[office.state, office.district].append(office)
            for key in set(map(sound, office.all_names)):
                self.by_sound[key].append(office)
        for code in sorted(self.by_postcode):
            self.in_sorting_district[code[:3]].append(code)
        self.district_centre = {key: _middle(offices) for key, offices in self.by_district.items()}
        self.main_names = {name_key(o.name) for o in draft.offices if o.kind is not Kind.BRANCH}

    def seats_of(self, towns: list[Town]) -> list[tuple[Town, Office]]:
        """Each town with the office that is named after it, if there is one."""
        found = [(town, self._seat(town)) for town in towns]
        votes = Counter((town.admin, seat.state) for town, seat in found if seat)
        state_of = {admin: state for (admin, state), _ in reversed(votes.most_common())}
        return [(town, seat) for town, seat in found if seat and seat.state == state_of[town.admin]]

    def _seat(self, town: Town) -> Office | None:
        names = [town.name, *town.spellings]
        named = [office for key in dict.fromkeys(map(sound, names)) for office in self.by_sound.get(key, ())]
        near = [office for office in named if self._is_near(office, town)]
        if town.population >= SEPARATE and all(office.kind is Kind.BRANCH for office in near):
            close = (code for code, centre in self.centre.items() if _km(centre, town.position) < NEAR_KM / 2)
            alike = most_alike([self.by_postcode[code][0] for code in close], [town.name])
            near = [alike] if alike and likeness(alike.name, town.name) > RESPELT else near
        exact = set(map(name_key, names))

        def rank(office: Office) -> tuple[float, bool, int]:
            is_exact = not exact.isdisjoint(map(name_key, office.names))
            return MAIL_BY_KIND[office.kind], is_exact, -int(office.postcode)

        return max(near, key=rank, default=None)

    def _is_near(self, office: Office, town: Town) -> bool:
        if (
            min(_km(office.position, town.position), _km(self.centre[office.postcode], town.position))
            < NEAR_KM
        ):
            return True
        district = self.district_centre[office.state, office.district]
        return office.kind is not Kind.BRANCH and _km(district, town.position) < 2 * NEAR_KM

    def add_listed(self, row: dict[str, str], towns: list[tuple[Town, Office]]) -> None:
        names, offices = [row["name"], *listed(row["other_names"])], self.by_postcode[row["seat"]]
        keys = set(map(name_key, names))
        same = (t for t, seat in towns if name_key(t.name) in keys and seat.postcode[:2] == row["seat"][:2])
        town = next(same, None)
        population = int(row["population"] or (town.population if town else HEAD_OFFICE_TOWN))
        seat = next((office for office in offices if keys & set(map(name_key, office.all_names))), None)
        if seat is None:  # so that the city's name alone has a place to mean
            seat = Office(row["name"], row["seat"], Kind.UNKNOWN, offices[0].district, offices[0].state)
            self.draft.offices.append(seat)
        spans = [(cell.split("-")[0], cell.split("-")[-1]) for cell in listed(row["postcodes"])]
        codes = {
            code
            for first, last in spans
            for code in self.in_sorting_district[first[:3]]
            if first <= code[: len(first)] <= last
        }
        codes = codes or self.postcodes_around(seat, names, population, town and town.position)
        names += town.local_names if town else ()
        self.add(City(names, seat, population, codes | {seat.postcode}, row["part_of"]))

    def add_town(self, town: Town, seat: Office) -> None:
        names = [town.name, *self._variants(town), *town.local_names]
        if city := self.city_of.get(seat.postcode):
            if name_key(town.name) not in map(name_key, city.names):  # it is a quarter of that city
                seat.other_names += names
        elif seat.kind is Kind.BRANCH:  # its postcode is another town's
            seat.other_names += names
        else:
            if alike := [name for name in seat.all_names if likeness(name, town.name) > RESPELT]:
                names.insert(0, min(alike, key=len))  # GeoNames keeps many spellings from old maps
            codes = self.postcodes_around(seat, names, town.population, town.position)
            offices = sum(o.kind is not Kind.BRANCH for code in codes for o in self.by_postcode[code])
            self.add(City(names, seat, min(town.population, PEOPLE_AN_OFFICE * (offices + 1)), codes))

    def _variants(self, town: Town) -> list[str]:
        alike = (name for name in town.spellings if len(name) > 4 and likeness(name, town.name) >= VARIANT)
        return [name for name in alike if name_key(name) not in self.main_names]

    def add(self, city: City) -> None:
        city.postcodes -= self.city_of.keys()
        self.cities.append(city)
        self.city_of |= dict.fromkeys(city.postcodes, city)

    def postcodes_around(self, seat: Office, names: list[str], people: int, at: Position | None) -> set[str]:
        """Those that follow the seat's in a run, lie in the built-up area, or have an office of its name."""
        radius = 2 + 6 * math.sqrt(people / 1e6)
        keys, codes, last = set(map(sound, names)), {seat.postcode}, int(seat.postcode)
        starts_a_run = seat.postcode.endswith("01") and people >= LARGE
        for code in self.in_sorting_district[seat.postcode[:3]]:
            offices, chief = self.by_postcode[code], self.by_postcode[code][0]
            if chief.district != seat.district:
                continue
            distance = min(_km(self.centre[code], at), _km(chief.position, at))
            is_urban = sum(office.kind is Kind.BRANCH for office in offices) <= 2
            is_free = code not in self.separate
            main = (name for o in offices if o.kind is not Kind.BRANCH for name in o.all_names)
            is_named = not keys.isdisjoint(map(sound, main))
            follows = starts_a_run and 0 < int(code) - last <= LONGEST_GAP
            if follows and (is_named or distance < 2 * radius or (is_free and is_urban)):
                codes.add(code)
                last = int(code)
            elif (is_named and code[:4] == seat.postcode[:4]) or (
                people >= LARGE
                and is_free
                and is_urban
                and distance < radius
                and code[:4] == seat.postcode[:4]
            ):
                codes.add(code)
        return codes


def _middle(offices: list[Office]) -> Position | None:
    known = [office.position for office in offices if office.position]
    return (statistics.median(p[0] for p in known), statistics.median(p[1] for p in known)) if known else None


def _km(one: Position | None, other: Position | None) -> float:
    if not one or not other:
        return math.inf
    return 111 * math.hypot(one[0] - other[0], (one[1] - other[1]) * math.cos(math.radians(one[0])))
