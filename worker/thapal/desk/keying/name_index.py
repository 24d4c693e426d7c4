"""Finds a gazetteer's offices and cities by the first letters of any of their names."""

import re
import unicodedata
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from thapal.alphabets import normalise
from thapal.arrays import Ints
from thapal.lexicon import Gazetteer, Role

# Factors on a place's share of the mail, for the order of the matches.
WHOLE_NAME = 100  # so that a village is found although a city's name begins with the village's
LISTED = 20  # the region's own list, against the rest of the country's directory
LATER_WORD = 0.1  # Delhi for New Delhi
_SHORTEST_LATER_WORD = 4
_SPACE = re.compile(r"[\s.,()'’/&-]+")
_ACCENTS = re.compile("[\u0300-\u036f\u093c\u0a3c]")  # and the nukta, which writers often leave out
_LAST = "\U0010ffff"


def words_of(text: str) -> list[str]:
    """Decomposed, so that a letter that is half typed already matches."""
    if not text.isascii():
        text = _ACCENTS.sub("", unicodedata.normalize("NFD", normalise(text)))
    return [word for word in _SPACE.split(text.lower()) if word]


def folded(text: str) -> str:
    return "".join(words_of(text))


@dataclass(frozen=True)
class Named:
    text: str
    row: int  # an office, or a city's main office
    city: int | None
    mail: float


class NameIndex:
    def __init__(self, gazetteer: Gazetteer) -> None:
        self._gazetteer = gazetteer
        names = gazetteer.names
        is_city = names.role == Role.CITY
        self._row = np.where(names.role == Role.OFFICE, names.id, -1)
        self._row[is_city] = gazetteer.city_seat[names.id[is_city]]
        mail = gazetteer.weight[self._row] * np.where(self._row < len(gazetteer.listed), LISTED, 1)
        in_cities = np.bincount(gazetteer.city + 1, gazetteer.weight, len(gazetteer.cities) + 1)[1:]
        mail[is_city] = np.maximum(in_cities[names.id[is_city]], mail[is_city]) * 1.01  # before its office

        keys, numbers, is_later = [], [], []
        for number in np.flatnonzero((self._row >= 0) & (gazetteer.route[self._row] >= 0)).tolist():
            words = words_of(names.texts[number])
            for first, word in enumerate(words):
                if not first or len(word) >= _SHORTEST_LATER_WORD:
                    keys.append("".join(words[first:]))
                    numbers.append(number)
                    is_later.append(bool(first))
        order = sorted(range(len(keys)), key=keys.__getitem__)
        self._keys = [keys[at] for at in order]
        self._number = np.array(numbers, np.int32)[order]  # [key] index into the gazetteer's names
        self._is_later = np.array(is_later, bool)[order]
        self._score = mail[self._number] * np.where(self._is_later, LATER_WORD, 1)

    def called(self, name: str) -> list[Named]:
        key = folded(name)
        found = range(bisect_left(self._keys, key), bisect_left(self._keys, key + "\0"))
        return [self._named(at) for at in found if not self._is_later[at]]

    def starting(self, key: str, most: int, area: str = "") -> Iterator[Named]:
        """The likeliest first. `area` is the start of a district, state or postcode that they must be in."""
        first, whole, end = (bisect_left(self._keys, key + tail) for tail in ("", "\0", _LAST))
        scores = self._score[first:end].copy()
        scores[: whole - first] *= WHOLE_NAME
        found = np.arange(end - first)
        if area and len(found):
            found = found[self._is_in(self._row[self._number[first:end]], area)]
        if len(found) > most:
            found = found[np.argpartition(-scores[found], most)[:most]]
        for at in sorted(found.tolist(), key=lambda at: (-scores[at], at)):
            yield self._named(first + at)

    def _is_in(self, rows: Ints, area: str) -> np.ndarray:
        gazetteer = self._gazetteer
        codes = gazetteer.postcodes_from(area)
        inside = (gazetteer.postcode[rows] >= codes.start) & (gazetteer.postcode[rows] < codes.stop)
        for column, texts in ((gazetteer.district, gazetteer.districts), (gazetteer.state, gazetteer.states)):
            ids = column[rows]
            fitting = [at for at in np.unique(ids).tolist() if at >= 0 and folded(texts[at]).startswith(area)]
            inside |= np.isin(ids, fitting)
        return np.asarray(inside)

    def _named(self, at: int) -> Named:
        names, number = self._gazetteer.names, self._number.item(at)
        city = names.id.item(number) if names.role[number] == Role.CITY else None
        return Named(names.texts[number], self._row.item(number), city, self._score.item(at))
