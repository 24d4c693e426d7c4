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
    return list(dict.fromkeys(_with_one_route_a_key(places, source))), odd_postcodes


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


def _with_one_route_a_key(places: list[Place], source: str) -> list[Place]:
    first_with_key: dict[str, Place] = {}
    united = []
    for place in places:
        first = first_with_key.setdefault(place.route_key, place)
        if place.route != first.route:
            # Where names stand in for routes, these are one name punctuated in two ways.
            if place.route != place.name or first.route != first.name:
                raise LexiconError(
                    f"{source}, line {place.line}: the routes {place.route!r} and {first.route!r} "
                    f"(line {first.line}) would share the routing key {place.route_key!r}; "
                    "spell them alike, or rename one"
                )
            place = replace(place, route=first.route)
        united.append(place)
    return united
