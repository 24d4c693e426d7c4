"""Holds each verdict against its label."""

import unicodedata
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from thapal.alphabets import normalise
from thapal.labelled import Truth
from thapal.lexicon import Lexicon, Place, Role, route_key
from thapal.lexicon.office_names import name_key, written_forms
from thapal.verdict import Verdict


@dataclass(frozen=True)
class Outcome:
    text: str  # the label
    verdict: Verdict
    listed: bool  # whether the lexicon has the label's name, or a route for its postcode or route
    rank: int | None  # of the true name among the candidates, from 1; of the route, if the label gives one
    right_route: bool  # whether the route that `confidence` speaks of is the true one
    truth: Truth | None = None

    @property
    def missorted(self) -> bool:
        return self.verdict.accepted and not self.right_route


class AnswerKey:
    """Says where a label may send a piece. A name means any place that has it, digits and case aside."""

    def __init__(self, lexicon: Lexicon) -> None:
        self._lexicon = lexicon
        self._places: dict[str, list[Place]] = defaultdict(list)
        for place in () if lexicon.is_directory else lexicon.places:
            for key in {letters_of(form) for name in place.names for form in written_forms(name)} - {""}:
                self._places[key].append(place)

    def places(self, text: str) -> list[Place]:
        if self._lexicon.is_directory:
            return [self._lexicon.places[row] for row in self._rows_called(text)]
        return self._places.get(letters_of(text), [])

    def mark(self, label: str | Truth, verdict: Verdict) -> Outcome:
        truth = Truth(label) if isinstance(label, str) else label
        best = _best_route(verdict)
        if (routes := self._routes_given(truth)) is not None:
            rank = _rank((route_key(candidate.route) for candidate in verdict.candidates), routes)
            is_right = best in routes
            return Outcome(str(truth), verdict, bool(routes), 1 if is_right else rank, is_right, truth)
        places = self.places(truth.text)
        names = (letters_of(candidate.name) for candidate in verdict.candidates)
        rank = _rank(names, {letters_of(place.name) for place in places})
        routes = {route_key(place.route) for place in places}
        if not places and verdict.accepted:  # the directory may know it as a village
            routes = self._routes_of(self._rows_called(truth.text))
        return Outcome(str(truth), verdict, bool(places), rank, best in routes, truth)

    def _routes_given(self, truth: Truth) -> set[str] | None:
        """The keys that its route or postcode allow, or None if it has neither that this lexicon can use."""
        if truth.route and route_key(truth.route) in self._lexicon.route_keys:
            return {route_key(truth.route)}
        if truth.postcode and (rows := self._rows_with(truth.postcode)):
            named = set(rows).intersection(self._rows_called(truth.text)) if truth.text else None
            return self._routes_of(named or rows)
        # A list of bare names has routes of its own, which no label can be expected to know.
        is_bare = all(place.route == place.name for place in self.places(truth.text))
        return set() if truth.route and not (is_bare and self.places(truth.text)) else None

    def _rows_with(self, postcode: str) -> list[int]:
        gazetteer = self._lexicon.gazetteer
        codes = gazetteer.postcodes_from(postcode)
        rows = np.flatnonzero((gazetteer.postcode >= codes.start) & (gazetteer.postcode < codes.stop))
        return list(map(int, rows))

    def _rows_called(self, text: str) -> list[int]:
        """A city's name means that city, and not the hamlets that share it."""
        cities, offices = (self._ids.get((name_key(text), role), []) for role in (Role.CITY, Role.OFFICE))
        if not cities:
            return offices
        return list(map(int, np.flatnonzero(np.isin(self._lexicon.gazetteer.city, cities))))

    def _routes_of(self, rows: Iterable[int]) -> set[str]:
        gazetteer = self._lexicon.gazetteer
        return {gazetteer.route_keys[route] for route in gazetteer.route[list(rows)].tolist() if route >= 0}

    @cached_property
    def _ids(self) -> dict[tuple[str, int], list[int]]:
        every = self._lexicon.gazetteer.names
        names, ids = every.where((every.role <= Role.CITY) & ~every.loose), defaultdict(list)
        for text, role, number in zip(names.texts, names.role.tolist(), names.id.tolist(), strict=True):
            ids[name_key(text), role].append(number)
        return ids


def letters_of(text: str) -> str:
    return "".join(char for char in normalise(text).casefold() if unicodedata.category(char)[0] in "LM")


def _rank(choices: Iterable[str], right: set[str]) -> int | None:
    return next((rank for rank, choice in enumerate(dict.fromkeys(choices), 1) if choice in right), None)


def _best_route(verdict: Verdict) -> str | None:
    """Its key."""
    if verdict.place:
        return route_key(verdict.place.route)
    routes: dict[str, float] = defaultdict(float)
    for candidate in verdict.candidates:
        routes[route_key(candidate.route)] += candidate.confidence
    return max(routes, key=routes.__getitem__, default=None)
