"""The destinations that an address chooses among: the offices, in groups that are routed alike."""

from collections.abc import Sized
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from thapal.arrays import Floats, Ints
from thapal.cache import Arrays
from thapal.lexicon.gazetteer import OUTSIDE, Gazetteer
from thapal.recognition.decision.areas import Areas

OUTSIDE_SHARE = 0.12  # of a region's mail is presumed to be for the rest of the country
LOCAL_DIGITS = 3  # the last of a code, which tell the offices of a sorting district apart
FEW_PLACES = 0.01  # of the country's


class Cells:
    """A cell is the rows that share a postcode, city, district, state and route. Its columns are theirs."""

    def __init__(self, gazetteer: Gazetteer) -> None:
        self.gazetteer = gazetteer
        shared = gazetteer.shared("cells", lambda: _grouped(gazetteer))
        self.of_row: Ints = shared["of_row"]
        self.main_row: Ints = shared["main_row"]
        self.row_weight: Floats = shared["row_weight"]
        self.postcode, self.city, self.district, self.state, self.route = (
            column[self.main_row] for column in _columns(gazetteer)
        )
        self.weight: Floats = np.asarray(np.bincount(self.of_row, self.row_weight), float)
        self.has_directory = len(gazetteer) > gazetteer.own or len(gazetteer.countries) > 0

    def __len__(self) -> int:
        return len(self.weight)

    @cached_property
    def areas(self) -> Areas:
        gazetteer = self.gazetteer
        kinds: tuple[Sized, ...] = (
            self,
            gazetteer.postcodes,
            gazetteer.cities,
            gazetteer.districts,
            gazetteer.states,
        )
        columns = np.arange(len(self)), self.postcode, self.city, self.district, self.state
        return Areas(columns, list(map(len, kinds)))

    @cached_property
    def postcode_weight(self) -> Floats:
        """[postcode]"""
        return self._totals(self.postcode, len(self.gazetteer.postcodes))

    @cached_property
    def city_weight(self) -> Floats:
        return self._totals(self.city, len(self.gazetteer.cities))

    @cached_property
    def district_weight(self) -> Floats:
        return self._totals(self.district, len(self.gazetteer.districts))

    @cached_property
    def digits(self) -> Ints:
        """[position, postcode]. A code of letters, or of an unusual length, has 10 in every position."""
        length = self.gazetteer.postcode_length
        usual = (
            code if len(code) == length and code.isdigit() else ":" * length
            for code in self.gazetteer.postcodes
        )
        flat = np.frombuffer("".join(usual).encode(), np.uint8) - ord("0")
        return np.ascontiguousarray(flat.reshape(len(self.gazetteer.postcodes), length).T, np.intp)

    @cached_property
    def halves(self) -> list[tuple[Ints, Ints]]:
        """Codes share their halves: the sorting district, and the local digits.

        For each half: [position, number] its distinct digits, and [postcode] the number that each code has.
        """
        halves: list[tuple[Ints, Ints]] = []
        for digits in np.split(self.digits, [max(len(self.digits) - LOCAL_DIGITS, 1)]):
            keys = 11.0 ** np.arange(len(digits)) @ digits
            _, firsts, numbers = np.unique(keys, return_index=True, return_inverse=True)
            halves.append((np.ascontiguousarray(digits[:, firsts], np.uint8), numbers.astype(np.uint32)))
        return halves

    @cached_property
    def zone(self) -> Ints:
        """[cell] the last three digits of its postcode, as a number, or -1."""
        last = self.digits[-3:]
        zones = np.where((last < 10).all(axis=0), 10 ** np.arange(len(last))[::-1] @ last, -1)
        return np.append(zones, -1).astype(np.int32)[self.postcode]

    @cached_property
    def is_rural(self) -> NDArray[np.bool_]:
        """[cell] whether it is of no city. A lexicon that picks a few of the country's places lists towns."""
        rural, own = self.city < 0, self.gazetteer.own
        if own < FEW_PLACES * len(self.gazetteer):
            rural[self.of_row[:own]] = False
        return rural

    @cached_property
    def on_the_outskirts(self) -> NDArray[np.bool_]:
        """[cell] whether it is of a city, but in another sorting district than the city's main office."""
        first = self.digits[:-3]
        districts = np.append(10 ** np.arange(len(first)) @ first, -1)
        seats = np.append(self.gazetteer.postcode[self.gazetteer.city_seat], -1)[self.city]
        return np.asarray((seats >= 0) & (districts[self.postcode] != districts[seats]))

    def _totals(self, ids: Ints, count: int) -> Floats:
        return np.asarray(np.bincount(ids + 1, self.weight, count + 1)[1:], float)


def _columns(gazetteer: Gazetteer) -> tuple[Ints, ...]:
    return gazetteer.postcode, gazetteer.city, gazetteer.district, gazetteer.state, gazetteer.route


def _grouped(gazetteer: Gazetteer) -> Arrays:
    order = np.lexsort((-gazetteer.weight, *_columns(gazetteer)))
    starts = np.diff(np.stack(_columns(gazetteer))[:, order], prepend=-9).any(axis=0)
    of_row = np.empty(len(order), np.int32)
    of_row[order] = np.cumsum(starts) - 1
    return {"of_row": of_row, "main_row": order[starts], "row_weight": _with_less_outside(gazetteer)}


def _with_less_outside(gazetteer: Gazetteer) -> Floats:
    weights, outside = gazetteer.weight.astype(np.float64) + 1e-12, gazetteer.route == OUTSIDE
    if outside.any() and not outside.all():
        weights[outside] *= OUTSIDE_SHARE / weights[outside].sum()
        weights[~outside] *= (1 - OUTSIDE_SHARE) / weights[~outside].sum()
    return np.asarray(weights / weights.sum())
