"""Turns the rows of a lexicon file into places, noting what is wrong with each."""

from collections.abc import Callable, Iterable
from typing import TypeVar

from thapal.alphabets import SCRIPTS, has_letters, normalise
from thapal.errors import LexiconError
from thapal.lexicon.cells import garbling_of, is_formula_error, population_in, postcode_in, text_in
from thapal.lexicon.places import Place, Problem
from thapal.lexicon.routes import normalised_route_key
from thapal.tables import Headings, Row

HEADINGS = Headings(
    synonyms={
        "name": (
            *("names", "town", "towns", "city", "cities", "place", "places", "village", "locality"),
            *("town/city", "city/town", "post office", "post office name"),
            *(
                f"name of {the}{kind}"
                for the in ("", "the ")
                for kind in ("town", "city", "place", "village")
            ),
            *("town name", "city name", "place name", "village name", "office name"),
            *("name_ta", "tamil name", "name_pa", "punjabi name", "பெயர்", "ஊர்", "நகரம்", "ਨਾਮ", "ਸ਼ਹਿਰ"),
        ),
        "name_en": ("english", "english name", "name english", "name in english"),
        "postcode": ("postal code", "pin no", "pin", "pin code", "zip", "zip code", "அஞ்சல் குறியீடு", "ਪਿੰਨ ਕੋਡ"),
        "district": ("district name", "dist", "மாவட்டம்", "ਜ਼ਿਲ੍ਹਾ"),
        "route": ("route name",),
        "aliases": ("alias", "other names", "alternate names", "alternative names"),
        "population": ("pop",),
    },
    required=("name",),
)

# Far above any town's name. Longer "names" are notes, or a whole list on one line.
_MAX_NAME_LENGTH = 200
_TOTALS = {"total", "totals", "grand total", "subtotal", "மொத்தம்", "ਕੁੱਲ"}

Value = TypeVar("Value")


def places_in(rows: Iterable[Row], source: str) -> tuple[list[Place], list[Problem]]:
    places: list[Place] = []
    problems: list[Problem] = []
    garbled: list[Problem] = []
    for row in rows:
        name = normalise(row.cells["name"])
        if name.startswith("#"):
            if is_formula_error(name) or row.cells["name"] != next(iter(row.cells.values())):
                problems.append(Problem(row.line, f"{name} is not a name; the row is left out", source))
            continue  # or else it is a comment
        if garbling := garbling_of(name):
            garbled.append(Problem(row.line, garbling, source))
            continue
        if len(row.cells) == 1 and not _unusable(name, row) and has_letters(name):
            places.append(place_named(name, row.line))
            continue
        faults: list[str] = []
        if place := _place(name, row, faults):
            places.append(place)
        for fault in faults:
            problems.append(Problem(row.line, fault, source))
    # The few names that pass in a garbled file are junk too.
    if len(garbled) > len(places):
        raise LexiconError(f"{garbled[0]} ({len(garbled)} of {len(garbled) + len(places)} names are like it)")
    return places, problems + garbled


def place_named(name: str, line: int) -> Place:
    return Place(name, None, None, None, name, normalised_route_key(name), (), None, line)


def _place(name: str, row: Row, faults: list[str]) -> Place | None:
    if fault := _unusable(name, row):
        faults.append(f"{fault}; the row is left out")
        return None
    place = _place_with_details(name, row, faults)
    if not any(map(has_letters, place.names)):
        faults.append(f"{name!r} is in none of the scripts {', '.join(SCRIPTS)}; the row is left out")
        return None
    return place


def _unusable(name: str, row: Row) -> str | None:
    if row.overflows:
        return "there are more cells than headings (a name with a comma needs quotes)"
    if not name:
        return "there is no name"
    if len(row.cells) > 1 and name.casefold().rstrip(":") in _TOTALS:
        return "this is a line of totals"
    if len(name) > _MAX_NAME_LENGTH:
        return f"the name is over {_MAX_NAME_LENGTH} characters long"
    return None


def _place_with_details(name: str, row: Row, faults: list[str]) -> Place:
    def read(parse: Callable[[str], Value | None], cell: str | None) -> Value | None:
        try:
            return parse(cell) if cell else None
        except ValueError as fault:
            faults.append(str(fault))
            return None

    cells = row.cells
    name_en = read(_name_in, cells.get("name_en"))
    postcode = read(postcode_in, cells.get("postcode"))
    district = read(_name_in, cells.get("district"))
    route = read(_name_in, cells.get("route")) or district or postcode or name
    listed = (read(_alias, alias) for alias in cells.get("aliases", "").split("|"))
    aliases = tuple(dict.fromkeys(alias for alias in listed if alias and alias not in (name, name_en)))
    population = read(population_in, cells.get("population"))
    key = normalised_route_key(route)
    return Place(name, name_en, postcode, district, route, key, aliases, population, row.line)


def _name_in(cell: str) -> str | None:
    name = text_in(cell)
    if name and (garbling := garbling_of(name)):
        raise ValueError(garbling)
    if name and len(name) > _MAX_NAME_LENGTH:
        raise ValueError(f"the name {name[:20]}... is over {_MAX_NAME_LENGTH} characters long")
    return name


def _alias(cell: str) -> str | None:
    if "," in cell or ";" in cell:
        raise ValueError(f"the alias {cell.strip()!r} looks like several; separate aliases with |")
    return _name_in(cell)
