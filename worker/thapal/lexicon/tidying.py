"""Repairs that need the whole list in view: lost zeros, a route typed two ways, repeated rows."""

from collections import Counter
from dataclasses import replace

from thapal.errors import LexiconError
from thapal.lexicon.directory import SRI_LANKA, bundled_directory
from thapal.lexicon.names import Role
from thapal.lexicon.office_names import name_key
from thapal.lexicon.places import Place, Problem
from thapal.lexicon.postcodes import plain_postcode
from thapal.lexicon.routes import route_key, unjoined

# Sri Lanka's codes have five digits and Colombo's begin with zeros. No six-digit PIN code does.
_ZERO_LED_WIDTH = 5


def tidy(places: list[Place], source: str) -> tuple[list[Place], list[Problem]]:
    places, odd_postcodes = _with_even_postcodes(places, source)
    return list(dict.fromkeys(_with_one_route_a_key(places, source))), odd_postcodes


def _with_even_postcodes(places: list[Place], source: str) -> tuple[list[Place], list[Problem]]:
    codes = [place.postcode for place in places if place.postcode and place.postcode.isdecimal()]
    widths = Counter(map(len, codes))
    if not widths:
        return places, []
    zeros_lost = not any(code.startswith("0") for code in codes) and (
        max(widths) == _ZERO_LED_WIDTH or (max(widths) < _ZERO_LED_WIDTH and _are_in_colombo(places))
    )
    mostly_digits = 2 * len(codes) > sum(1 for place in places if place.postcode)
    usual = _ZERO_LED_WIDTH if zeros_lost else max(widths, key=lambda width: (widths[width], width))
    even, problems = [], []
    for place in places:
        code = place.postcode
        if code and code.isdecimal() and len(code) != usual:
            if zeros_lost:
                place = _with_postcode(place, code.zfill(usual))
                message = f"the postcode {code} is read as {place.postcode}; format the column as text"
            else:
                message = f"the postcode {code} has {len(code)} digits where most have {usual}"
            problems.append(Problem(place.line, message, source))
        elif code and mostly_digits and not (code.isdecimal() or len(plain_postcode(code)) == usual):
            problems.append(Problem(place.line, f"{code!r} is not one postcode of {usual} digits", source))
        even.append(place)
    return even, problems


def _are_in_colombo(places: list[Place]) -> bool:
    """Whether one of them has the name of the office that its code would mean, with zeros before it."""
    directory = bundled_directory(SRI_LANKA)
    known = {
        (directory.postcodes[directory.postcode[row]].lstrip("0"), name_key(name))
        for row, names in directory.names.of_each(Role.OFFICE).items()
        for name in names
    }
    return any((place.postcode, name_key(name)) in known for place in places for name in place.names)


def _with_postcode(place: Place, postcode: str) -> Place:
    if place.route == place.postcode:
        return replace(place, postcode=postcode, route=postcode, route_key=route_key(postcode))
    return replace(place, postcode=postcode)


def _with_one_route_a_key(places: list[Place], source: str) -> list[Place]:
    first_with_key: dict[str, Place] = {}
    united = []
    for place in places:
        first = first_with_key.setdefault(place.route_key, place)
        if place.route != first.route:
            # Where names or districts stand in for routes, these are one name typed in two ways.
            are_names = place.route == place.name and first.route == first.name
            are_districts = place.route == place.district and first.route == first.district
            one, other = unjoined(place.route), unjoined(first.route)
            if not (are_names or one == other or (are_districts and one.lower() == other.lower())):
                raise LexiconError(
                    f"{source}, line {place.line}: the routes {place.route!r} and {first.route!r} "
                    f"(line {first.line}) would share the routing key {place.route_key!r}; "
                    "spell them alike, or rename one"
                )
            place = replace(place, route=first.route)
        united.append(place)
    return united
