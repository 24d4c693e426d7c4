"""What is known of a cut-out name besides its ink: the size of each place, and the sorter's hint."""

import statistics
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from thapal.arrays import Floats
from thapal.lexicon import Lexicon, Place
from thapal.lexicon.postcodes import plain_postcode
from thapal.recognition.decision.cells import LOCAL_DIGITS
from thapal.recognition.evidence import Match

# Both are kept far below the odds that acceptance takes, so neither can overrule the ink.
STRONGEST_HINT = 30.0
POPULATION_WEIGHTS = (0.5, 3.0)
VOLUME_WEIGHTS = (0.1, 1000.0)  # these are counts of mail, or a directory's estimates, and may say more
USUAL_TOWN = 30.0  # against the mean office of a directory


class Priors:
    def __init__(self, lexicon: Lexicon) -> None:
        self._lexicon = lexicon

    def weight(self, match: Match) -> float:
        """Large towns get more mail. A place of unknown size counts as a usual one."""
        weight = max(self._weights.item(index) for index in match.places)
        if self._lexicon.is_directory and not match.text.isascii():  # only towns have names in other scripts
            return float(np.clip((weight / USUAL_TOWN) ** 0.25, *POPULATION_WEIGHTS))
        return float(weight)

    def parts(self, index: int, hint: str) -> list[Place]:
        """The place; or, where a sort plan divides its town, the place on each route that the hint allows."""
        place = self._lexicon.places[index]
        if not self._lexicon.is_planned or self._lexicon.is_directory:
            return [place]
        gazetteer = self._lexicon.gazetteer
        district = gazetteer.postcodes_from(plain_postcode(place.postcode)[:-LOCAL_DIGITS])
        in_town = (gazetteer.city == gazetteer.city[index]) & (gazetteer.city >= 0) & (gazetteer.route >= 0)
        rows = np.flatnonzero(
            in_town & (gazetteer.postcode >= district.start) & (gazetteer.postcode < district.stop)
        )
        offices = {office.route: office for office in map(gazetteer.place, rows.tolist()[::-1])}
        if len(offices) < 2:
            return [place]
        hinted = {
            office.route: office for office in map(gazetteer.place, rows.tolist()) if fits(office, hint)
        }
        return [
            replace(place, postcode=office.postcode, route=office.route, route_key=office.route_key)
            for office in (hinted or offices).values()
        ]

    def strength(self, hint: str) -> float:
        """How much likelier the places that fit a hint become: little, if most places do."""
        gazetteer = self._lexicon.gazetteer
        codes, wanted = gazetteer.postcode[: len(self._lexicon.places)], gazetteer.postcodes_from(hint)
        fitting = np.count_nonzero((codes >= wanted.start) & (codes < wanted.stop))
        return min(np.count_nonzero(codes >= 0) / fitting, STRONGEST_HINT) if fitting else 1.0

    @cached_property
    def _weights(self) -> Floats:
        places = self._lexicon.places
        if self._lexicon.is_directory or any(place.volume for place in places):
            gazetteer = self._lexicon.gazetteer
            weights = gazetteer.weight[: gazetteer.own].astype(np.float64)
            if self._lexicon.is_directory:  # a city's name stands for all its offices
                weights[gazetteer.city_seat] = np.bincount(gazetteer.city + 1, weights)[1:]
            return np.asarray(np.clip(weights / weights.mean(), *VOLUME_WEIGHTS))
        usual = statistics.median([place.population for place in places if place.population] or [1])
        return np.clip(  # type: ignore[no-any-return]
            [((place.population or usual) / usual) ** 0.25 for place in places], *POPULATION_WEIGHTS
        )


def fits(place: Place, hint: str) -> bool:
    return bool(hint) and plain_postcode(place.postcode).startswith(hint)


def fitting_part(hint: str, places: Sequence[Place]) -> str:
    """The hint, or else its sorting district: a town has more codes than the one that a list gives it."""
    length = max((len(plain_postcode(place.postcode)) for place in places), default=0) if hint else 0
    district = hint[: length - LOCAL_DIGITS] if hint.isdigit() and length > LOCAL_DIGITS + 1 else ""
    return next((part for part in (hint, district) if any(fits(place, part) for place in places)), "")
