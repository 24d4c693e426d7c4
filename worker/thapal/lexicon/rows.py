"""Turns the rows of a lexicon file into places, noting what is wrong with each."""

from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

from thapal.alphabets import SCRIPTS, has_letters, normalise
from thapal.errors import LexiconError
from thapal.lexicon.cells import (
    MAX_NAME_LENGTH,
    garbling_of,
    is_formula_error,
    name_in,
    population_in,
    postcode_in,
    route_in,
    volume_in,
)
from thapal.lexicon.columns import LOCAL_NAMES
from thapal.lexicon.office_names import Kind, kind_named, without_mark
from thapal.lexicon.places import Place, Problem
from thapal.lexicon.routes import normalised_route_key
from thapal.tables import Row

_TOTALS = {"total", "totals", "grand total", "subtotal", "மொத்தம்", "ਕੁੱਲ", "कुल", "योग", "कुल योग", "එකතුව"}

Value = TypeVar("Value")


def places_in(rows: Iterable[Row], source: str) -> tuple[list[Place], list[Problem]]:
    places: list[Place] = []
    problems: list[Problem] = []
    garbled: list[Problem] = []
    blank_routes: list[Place] = []
    for row in rows:
        name = normalise(row.cells["name"])
        if name.startswith("#"):
            if is_formula_error(name) or row.cells["name"] != next(iter(row.cells.values())):
                problems.append(Problem(row.line, f"{name} is not a name; the row is left out", source))
            continue  # or else it is a comment
        if garbling := garbling_of(name):
            garbled.append(Problem(row.line, garbling, source))
            continue
        if name.count('"') % 2:
            problems.append(Problem(row.line, f'{name} has a quote (") that is not closed', source))
        if len(row.cells) == 1 and not _unusable(name, row) and has_letters(name):
            places.append(place_named(name, row.line))
            continue
        faults: list[str] = []
        if place := _place(name, row, faults):
            places.append(place)
            if row.cells.get("route") == "":
                blank_routes.append(place)
        for fault in faults:
            problems.append(Problem(row.line, fault, source))
    # The few names that pass in a garbled file are junk too.
    if len(garbled) > len(places):
        raise LexiconError(f"{garbled[0]} ({len(garbled)} of {len(garbled) + len(places)} names are like it)")
    return places, [*problems, *garbled, *_unmerged(places, blank_routes, source)]


def _unmerged(places: list[Place], blank: list[Place], source: str) -> Iterator[Problem]:
    """Merged cells saved as CSV keep their value in their first row alone, so the first place has one."""
    if blank and blank[0] is not places[0]:
        lines = {place.line for place in blank}
        written = {place.route for place in places if place.line not in lines}
        for place in blank:
            if place.route not in written:
                yield Problem(place.line, f"{place.name} has no route, so it goes to {place.route!r}", source)


def place_named(name: str, line: int) -> Place:
    return Place(
        name, None, None, None, name, normalised_route_key(name), (), None, line, kind=without_mark(name)[1]
    )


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
    if len(name) > MAX_NAME_LENGTH:
        return f"the name is over {MAX_NAME_LENGTH} characters long"
    return None


def _place_with_details(name: str, row: Row, faults: list[str]) -> Place:
    def read(parse: Callable[[str], Value | None], cell: str | None) -> Value | None:
        try:
            return parse(cell) if cell else None
        except ValueError as fault:
            faults.append(str(fault))
            return None

    cells = row.cells
    name_en = read(name_in, cells.get("name_en"))
    postcode = read(postcode_in, cells.get("postcode"))
    district = read(name_in, cells.get("district"))
    route = (
        read(route_in, cells.get("route")) or (district and route_in(cells["district"])) or postcode or name
    )
    listed = [
        read(_alias if column == "aliases" else name_in, text)
        for column in ("aliases", *LOCAL_NAMES)
        if column in cells
        for text in cells[column].split("|")
    ]
    aliases = tuple(dict.fromkeys(alias for alias in listed if alias and alias not in (name, name_en)))
    population = read(population_in, cells.get("population"))
    key = normalised_route_key(route)
    state, city = read(name_in, cells.get("state")), read(name_in, cells.get("city"))
    more = (state, city, read(volume_in, cells.get("volume")), _kind(name, cells))
    return Place(name, name_en, postcode, district, route, key, aliases, population, row.line, *more)


def _kind(name: str, cells: dict[str, str]) -> Kind:
    kind = kind_named(cells.get("office_type", "")) or without_mark(name)[1]
    return Kind.COUNTER if kind is Kind.SUB and cells.get("delivery", "").lower().startswith("non") else kind


def _alias(cell: str) -> str | None:
    if "," in cell or ";" in cell:
        raise ValueError(f"the alias {cell.strip()!r} looks like several; separate aliases with |")
    return name_in(cell)
