"""The cells of each postcode, city, district and state. A name speaks of few, so only those are touched."""

from collections.abc import Sequence
from enum import IntEnum

import numpy as np

from thapal.arrays import Floats, Ints
from thapal.compiled import kernel


class Area(IntEnum):
    CELL = 0
    POSTCODE = 1
    CITY = 2
    DISTRICT = 3
    STATE = 4


Odds = tuple[Area, Ints, Floats]  # for some areas of one kind, by their ids. An id of -1 is no area


class Areas:
    def __init__(self, columns: Sequence[Ints], counts: Sequence[int]) -> None:
        """For each kind of `Area`: the id that every cell has, and how many ids there are."""
        self._cell_count = len(columns[0])
        self._offsets = (np.cumsum([0, *(count + 1 for count in counts)]) + 1).tolist()  # past a slot for -1
        areas = np.concatenate([ids + offset for ids, offset in zip(columns, self._offsets, strict=False)])
        listed = np.flatnonzero(np.concatenate(columns) >= 0)
        order = listed[np.argsort(areas[listed], kind="stable")]
        self._members = (order % self._cell_count).astype(np.int32)
        self._first = np.searchsorted(areas[order], np.arange(self._offsets[-1]))

    def summed(self, *sums: Sequence[Odds]) -> tuple[Ints, Floats]:
        """The cells in any of those areas, and [sum, cell] the odds of the areas that each lies in."""
        terms = [(row, *term) for row, some in enumerate(sums) for term in some]
        if not terms:
            return np.zeros(0, np.int64), np.zeros((len(sums), 0))
        areas = np.concatenate([ids + self._offsets[area] for _, area, ids, _ in terms], dtype=np.int64)
        rows = np.repeat([term[0] for term in terms], [len(term[2]) for term in terms])
        odds = np.concatenate([term[3] for term in terms])
        return _summed(self._first, self._members, self._cell_count, areas, rows, odds, len(sums))


@kernel
def _summed(
    first: Ints, members: Ints, cell_count: int, areas: Ints, rows: Ints, odds: Floats, row_count: int
) -> tuple[Ints, Floats]:
    """Area `a` has the cells `members[first[a] : first[a + 1]]`."""
    slots, cells, count = np.zeros(cell_count, np.int32), np.empty(cell_count, np.int64), 0
    for area in areas:
        for at in range(first[area], first[area + 1]):
            if not slots[members[at]]:
                cells[count] = members[at]
                count += 1
                slots[members[at]] = count
    sums = np.zeros((row_count, count))
    for term in range(len(areas)):
        for at in range(first[areas[term]], first[areas[term] + 1]):
            sums[rows[term], slots[members[at]] - 1] += odds[term]
    return cells[:count].copy(), sums
