"""The verdict on a name that stands alone: the probability of each route, and whether the best is sure."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, cast

from thapal.lexicon import Lexicon, Place
from thapal.recognition.decision.priors import Priors, fits, fitting_part
from thapal.recognition.decision.verdicts import KNOWN_ODDS, LISTED_CANDIDATES, rounded, short_of
from thapal.recognition.evidence import Evidence, Match
from thapal.verdict import Candidate, Destination, Reason, Verdict

PART_LOG_ODDS = 1.0  # the most that a name is believed when more writing went unread
_NUMBER = re.compile(r"\d+")


class _Option(NamedTuple):
    """A name that fits the ink, on one of the routes that it may mean."""

    odds: float
    route: str
    places: tuple[Place, ...]
    homonyms: int  # routes that the name may mean


@dataclass(frozen=True)
class NameChoice:
    _lexicon: Lexicon
    _priors: Priors
    _max_error_rate: float

    def verdict(self, evidence: Evidence, hint: str) -> Verdict:
        names = evidence.names
        verdict = self._on_a_part(names) if evidence.partial else self._on_names(names, hint)
        if verdict.reason is not Reason.UNKNOWN_NAME and (located := self._located(names, verdict)):
            return replace(verdict, box=located.box, model=located.model)
        return verdict

    def _located(self, matches: Sequence[Match], verdict: Verdict) -> Match | None:
        """The best name with a box on the leading route. A hint or a town's size may have put it first."""
        route, places = (verdict.place or verdict.candidates[0]).route, self._lexicon.places
        found = (m for m in matches if m.box and any(places[index].route == route for index in m.places))
        return max(found, key=lambda match: match.log_odds, default=None)

    def _on_names(self, matches: Iterable[Match], hint: str = "") -> Verdict:
        options = self._options(matches, hint)
        if not options:
            return self._rejection(Reason.UNKNOWN_NAME, "no listed name fits the writing")
        total = 1 + sum(option.odds for option in options)  # an unlisted word has odds of 1
        by_route: dict[str, float] = defaultdict(float)
        for option in options:
            by_route[option.route] += option.odds
        best = max(options, key=lambda option: (by_route[option.route], option.odds))
        doubt = (1 + sum(odds for route, odds in by_route.items() if route != best.route)) / total
        confidence = rounded(1 - doubt)
        candidates = tuple(_candidate(option, total) for option in options[:LISTED_CANDIDATES])

        if best.homonyms == 1 and doubt <= self._max_error_rate:
            place = self._destination([option for option in options if option.route == best.route])
            return Verdict(
                region=self._lexicon.region, place=place, confidence=confidence, candidates=candidates
            )
        if by_route[best.route] * best.homonyms < KNOWN_ODDS:
            reason, detail = Reason.UNKNOWN_NAME, "the writing fits no listed name well"
        elif best.homonyms > 1 and best.odds * best.homonyms > total / 2:
            reason = Reason.AMBIGUOUS
            detail = f"{_name(best)} is on {best.homonyms} routes; a postcode hint can settle it"
        else:
            reason = Reason.LOW_CONFIDENCE
            detail = short_of(confidence, self._max_error_rate)
        return self._rejection(reason, detail, confidence, candidates)

    def _on_a_part(self, matches: Sequence[Match]) -> Verdict:
        """For one line of several. சேலம் alone is one town, and under சின்ன another."""
        if (whole := self._on_names(matches)).reason is Reason.UNKNOWN_NAME:
            return whole
        excess = max(match.log_odds for match in matches) - PART_LOG_ODDS
        verdict = self._on_names(
            match._replace(log_odds=match.log_odds - max(excess, 0)) for match in matches
        )
        detail = "there is more than one line of writing; send whole addresses with the layout `address`"
        return self._rejection(Reason.LOW_CONFIDENCE, detail, verdict.confidence, verdict.candidates)

    def _options(self, matches: Iterable[Match], hint: str) -> list[_Option]:
        """Best first. Names for the same places, such as aliases, pool their odds."""
        pooled: dict[tuple[int, ...], float] = defaultdict(float)
        for match in matches:
            pooled[match.places] += math.exp(match.log_odds) * self._priors.weight(match)
        options = []
        for indices, odds in pooled.items():
            places = [part for index in indices for part in self._priors.parts(index, hint)]
            if fitting := fitting_part(hint, places):
                odds *= self._priors.strength(fitting)
                places = _narrowed(places, fitting)
            routes: dict[str, list[Place]] = defaultdict(list)
            for place in sorted(places, key=lambda place: -(place.population or 0)):
                routes[place.route].append(place)
            options += [
                _Option(odds / len(routes), r, tuple(some), len(routes)) for r, some in routes.items()
            ]
        return sorted(options, key=lambda option: -option.odds)

    def _destination(self, options: Sequence[_Option]) -> Destination:
        """Gives a field only if all the route's places that cannot be ruled out agree on it."""
        places: list[Place] = []
        total = rest = sum(option.odds for option in options)
        for option in options:
            places += option.places
            rest -= option.odds
            if rest <= self._max_error_rate * total:
                break
        fields = (_agreed(places, field) for field in ("name", "name_en", "postcode", "district", "state"))
        name, name_en, postcode, district, state = fields
        if postcode and any(map(_numbers, places)):  # the number written may be that of a place not listed
            postcode = None
        return Destination(name, name_en, postcode, district, places[0].route, places[0].route_key, state)

    def _rejection(
        self, reason: Reason, detail: str, confidence: float = 0.0, candidates: tuple[Candidate, ...] = ()
    ) -> Verdict:
        region = self._lexicon.region
        return Verdict(
            region=region, reason=reason, detail=detail, confidence=confidence, candidates=candidates
        )


def _narrowed(places: list[Place], hint: str) -> list[Place]:
    """A number in a name is not read, and may contradict the hint. So the hint rules none out."""
    hinted = [place for place in places if fits(place, hint) or not place.postcode]
    numbers = set(map(_numbers, hinted))
    return hinted + [place for place in places if _numbers(place) not in numbers]


def _numbers(place: Place) -> frozenset[int]:
    return frozenset(int(number) for name in place.names for number in _NUMBER.findall(name))


def _agreed(places: Sequence[Place], field: str) -> str | None:
    if len(places) == 1:
        return cast(str | None, getattr(places[0], field))
    values: set[str | None] = {getattr(place, field) for place in places}
    return values.pop() if len(values) == 1 else None


def _name(option: _Option) -> str:
    return min((place.name for place in option.places), key=len)


def _candidate(option: _Option, total: float) -> Candidate:
    postcode = _agreed(option.places, "postcode")
    confidence = rounded(option.odds / total)
    return Candidate(_name(option), postcode, option.route, confidence, option.places[0].route_key)
