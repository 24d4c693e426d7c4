"""What is known of a piece besides its ink: how large each place is, and the sorter's postcode hint."""

import re
import statistics
import unicodedata
from bisect import bisect_left

from thapal.lexicon import Lexicon, Place

# Both are kept far below the odds that acceptance takes, so neither can overrule the ink.
STRONGEST_HINT = 30.0
POPULATION_WEIGHTS = (0.5, 3.0)


class Priors:
    def __init__(self, lexicon: Lexicon) -> None:
        self._postcodes = sorted(plain_postcode(place.postcode) for place in lexicon.places if place.postcode)
        populations = [place.population for place in lexicon.places if place.population]
        self._usual_population = statistics.median(populations) if populations else 1

    def weight(self, place: Place) -> float:
        """Large towns get more mail. A place of unknown size counts as a usual one."""
        if not place.population:
            return 1.0
        least, most = POPULATION_WEIGHTS
        return min(max(float((place.population / self._usual_population) ** 0.25), least), most)

    def strength(self, hint: str) -> float:
        """How much likelier the places that fit a hint become: little, if most places do."""
        fitting = bisect_left(self._postcodes, hint + "\U0010ffff") - bisect_left(self._postcodes, hint)
        return min(len(self._postcodes) / fitting, STRONGEST_HINT) if fitting else 1.0


def fits(place: Place, hint: str) -> bool:
    return bool(hint) and plain_postcode(place.postcode).startswith(hint)


def plain_postcode(code: str | None) -> str:
    """Without spaces or dashes, and with any script's digits as ASCII."""
    bare = re.sub(r"[\W_]", "", code or "").upper()
    return bare if bare.isascii() else "".join(str(unicodedata.decimal(char, char)) for char in bare)
