"""What changes when one lexicon or sort plan takes the place of another."""

from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

from thapal.lexicon.lexicon import Lexicon


class Losses(NamedTuple):
    """Shares from 0 to 1."""

    places: float  # by how much the list is shorter, or the part of it that a sort plan no longer covers
    routes: float  # by how much the routes are fewer


class Spot(NamedTuple):
    name: str
    postcode: str | None


@dataclass(frozen=True)
class Change:
    """Places that all go from one route to another. None is no route, or not being listed."""

    before: str | None
    after: str | None
    places: tuple[Spot, ...]  # those with most mail first
    mail: float  # their share of the region's mail


@dataclass(frozen=True)
class Changes:
    routes_added: tuple[str, ...]
    routes_removed: tuple[str, ...]
    places_added: tuple[Spot, ...]
    places_removed: tuple[Spot, ...]
    moves: tuple[Change, ...]  # those with most mail first


def losses(old: Lexicon, new: Lexicon) -> Losses:
    """What a file that was cut short would lose. Renaming places or routes loses nothing."""

    def lost(before: int, after: int) -> float:
        return max(1 - after / before, 0.0) if before else 0.0

    unplanned = lost(old.planned_postcodes, new.planned_postcodes)
    return Losses(
        max(lost(len(old.places), len(new.places)), unplanned), lost(len(old.route_keys), len(new.route_keys))
    )


def changes(old: Lexicon, new: Lexicon) -> Changes:
    """A place is known by its name and postcode. Offices that only the directory lists can move too."""
    before, after = _routed(old), _routed(new)
    moved: dict[tuple[str | None, str | None], list[tuple[float, Spot]]] = defaultdict(list)
    for spot in before.keys() | after.keys():
        was, now = before.get(spot, _NOWHERE), after.get(spot, _NOWHERE)
        if was.route != now.route:
            moved[was.route, now.route].append((was.mail or now.mail, spot))
    moves = [
        Change(*routes, tuple(spot for _, spot in sorted(found, key=_most_mail)), sum(m for m, _ in found))
        for routes, found in moved.items()
    ]
    routes_before, routes_after = set(old.gazetteer.routes), set(new.gazetteer.routes)
    return Changes(
        tuple(sorted(routes_after - routes_before)),
        tuple(sorted(routes_before - routes_after)),
        _only_in(after, before),
        _only_in(before, after),
        tuple(sorted(moves, key=lambda move: (-move.mail, move.before or "", move.after or ""))),
    )


class _Routed(NamedTuple):
    route: str | None
    mail: float
    is_listed: bool


_NOWHERE = _Routed(None, 0.0, False)


def _routed(lexicon: Lexicon) -> dict[Spot, _Routed]:
    gazetteer, found = lexicon.gazetteer, dict[Spot, _Routed]()
    rows = (gazetteer.route >= 0).nonzero()[0]
    columns = (rows, gazetteer.postcode[rows], gazetteer.route[rows], gazetteer.share_of_mail[rows])
    for row, code, at, mail in zip(*(column.tolist() for column in columns), strict=True):
        spot = Spot(gazetteer.name[row], gazetteer.postcodes[code] if code >= 0 else None)
        routed = _Routed(gazetteer.routes[at], mail, row < gazetteer.own)
        if (same := found.setdefault(spot, routed)) is not routed:  # a homonym
            routes = sorted({*str(same.route).split(" | "), str(routed.route)})
            found[spot] = _Routed(" | ".join(routes), same.mail + mail, same.is_listed)
    return found


def _only_in(these: dict[Spot, _Routed], others: dict[Spot, _Routed]) -> tuple[Spot, ...]:
    found = (
        (routed.mail, spot)
        for spot, routed in these.items()
        if routed.is_listed and not others.get(spot, _NOWHERE).is_listed
    )
    return tuple(spot for _, spot in sorted(found, key=_most_mail))


def _most_mail(item: tuple[float, Spot]) -> tuple[float, str, str]:
    return -item[0], item[1].name, item[1].postcode or ""
