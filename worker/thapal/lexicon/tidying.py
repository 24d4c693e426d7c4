"""Repairs that need the whole list in view: lost zeros, a route typed two ways, repeated rows."""

from collections import Counter
from dataclasses import replace

from thapal.errors import LexiconError
from thapal.lexicon.places import Place, Problem
from thapal.lexicon.routes import route_key

# Sri Lanka's codes have five digits and Colombo's begin with zeros. No six-digit PIN code does.
_ZERO_LED_WIDTH = 5


def tidy(places: list[Place], source: str) -> tuple[list[Place], list[Problem]]:
    places, odd_postcodes = _with_even_postcodes(places, source)
    places, odd_routes = _with_one_route_a_key(places, source)
    return list(dict.fromkeys(places)), odd_postcodes + odd_routes


def _with_even_postcodes(places: list[Place], source: str) -> tuple[list[Place], list[Problem]]:
    codes = [place.postcode for place in places if place.postcode and place.postcode.isdecimal()]
    widths = Counter(map(len, codes))
    if len(widths) < 2:
        return places, []
    zeros_lost = max(widths) == _ZERO_LED_WIDTH and not any(code.startswith("0") for code in codes)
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
        even.append(place)
    return even, problems


def _with_postcode(place: Place, postcode: str) -> Place:
    if place.route == place.postcode:
        return replace(place, postcode=postcode, route=postcode, route_key=route_key(postcode))
    return replace(place, postcode=postcode)


def _with_one_route_a_key(places: list[Place], source: str) -> tuple[list[Place], list[Problem]]:
    first_with_key: dict[str, Place] = {}
    united, problems = [], []
    for place in places:
        first = first_with_key.setdefault(place.route_key, place)
        if place.route != first.route:
            # Where names stand in for routes, these are one name punctuated in two ways.
            if not (place.route == place.name and first.route == first.name):
                problems.append(_same_route_retyped(place, first, source))
            district = first.route if place.district == place.route else place.district
            place = replace(place, route=first.route, district=district)
        united.append(place)
    return united, problems


def _same_route_retyped(place: Place, first: Place, source: str) -> Problem:
    if place.route.lower().replace(" ", "") != first.route.lower().replace(" ", ""):
        raise LexiconError(
            f"{source}, line {place.line}: the routes {place.route!r} and {first.route!r} (line {first.line}) "
            f"would share the routing key {place.route_key!r}; spell them alike, or rename one"
        )
    return Problem(
        place.line, f"the route {place.route!r} is read as {first.route!r} (line {first.line})", source
    )
