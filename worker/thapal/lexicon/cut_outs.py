"""What a name means when it is all there is to read, in a region that is a whole country."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from thapal.alphabets import Alphabet
from thapal.arrays import Floats, Ints
from thapal.cache import Arrays
from thapal.lexicon.gazetteer import Gazetteer
from thapal.lexicon.lazy import Lazy
from thapal.lexicon.merging import SORTING_DISTRICT_DIGITS
from thapal.lexicon.names import Role, SpelledNames
from thapal.lexicon.trie import Trie

# Nearly every city shares its name with some hamlet. The name means the city if the rest get less than this.
NEGLIGIBLE_SHARE = 0.01
_ALONE = 0.1  # mail for a village or a quarter mostly names a town after it, and that town is what is cut out


class Groups(Lazy[tuple[int, ...]]):
    """Many short tuples, held in two arrays: group i is `members[first[i] : first[i + 1]]`."""

    def __init__(self, first: Ints, members: Ints) -> None:
        super().__init__(len(first) - 1, self._group)
        self.first, self.members = first, members

    def _group(self, at: int) -> tuple[int, ...]:
        return tuple(self.members[self.first.item(at) : self.first.item(at + 1)].tolist())


def spell_cut_outs(gazetteer: Gazetteer, alphabet: Alphabet) -> tuple[Trie, Sequence[str], Groups]:
    """The names of offices and cities: their trie, and by entry their texts and rows."""
    names = gazetteer.spelled(alphabet)
    made = gazetteer.shared("cut-outs", lambda: _meanings(gazetteer, names), repr(alphabet))
    return replace(names.trie, entry=made["ends"]), names.texts, Groups(made["first"], made["rows"])


def _meanings(gazetteer: Gazetteer, names: SpelledNames) -> Arrays:
    wanted = (names.role <= Role.CITY) & ~names.loose
    entry = np.repeat(np.arange(len(names.trie)), np.diff(names.first))[wanted]
    ids, is_city = names.id[wanted], names.role[wanted] == Role.CITY

    city, part_row, part_mail = _parts_of_cities(gazetteer)
    start, end = (np.searchsorted(city, ids[is_city], side) for side in ("left", "right"))
    counts = end - start
    parts = np.repeat(end - np.cumsum(counts), counts) + np.arange(counts.sum())
    offices = ids[~is_city]
    alone = gazetteer.weight[offices] * np.where(np.isin(offices, gazetteer.city_seat), 1, _ALONE)

    entries = np.concatenate([np.repeat(entry[is_city], counts), entry[~is_city]])
    rows = np.concatenate([part_row[parts], offices])
    # An office of the city that bears its name is counted in the city already.
    cities_named = entry[is_city] * len(gazetteer) + ids[is_city]
    within = np.isin(entry[~is_city] * len(gazetteer) + gazetteer.city[offices], cities_named)
    of_cities = np.bincount(entries[: len(parts)], part_mail[parts], len(names.trie))
    of_others = np.bincount(entry[~is_city], np.where(within, 0, alone), len(names.trie))
    outweighed = of_others < NEGLIGIBLE_SHARE * of_cities
    minor = part_mail[parts] < NEGLIGIBLE_SHARE * of_cities[entries[: len(parts)]]
    is_whole = np.repeat(counts == 1, counts)  # a small town of the same name, not a part of a divided city
    dropped = np.concatenate([minor & is_whole, within | outweighed[entry[~is_city]]])

    pairs = np.unique(entries[~dropped] * len(gazetteer) + rows[~dropped])
    first = np.searchsorted(pairs // len(gazetteer), np.arange(len(names.trie) + 1))
    # Addresses are read with the same trie. Here the names of states and the like end nowhere in it.
    ends = names.trie.entry.copy()
    ends[names.trie.entry_node[np.diff(first) == 0]] = -1
    return {"ends": ends, "first": first.astype(np.int32), "rows": (pairs % len(gazetteer)).astype(np.int32)}


def _parts_of_cities(gazetteer: Gazetteer) -> tuple[Ints, Ints, Floats]:
    """For each city and each route that it is on: the city, an office to stand for that part, and its mail.

    Only the main office's sorting district counts, as mail with no postcode is sent there. So a city has
    one part, unless a sort plan divides it.
    """
    starts = np.array([int(code[:SORTING_DISTRICT_DIGITS]) for code in gazetteer.postcodes])
    rows = np.flatnonzero(gazetteer.city >= 0)
    seats = gazetteer.city_seat[gazetteer.city[rows]]
    central = starts[gazetteer.postcode[rows]] == starts[gazetteer.postcode[seats]]
    rows, seats = rows[central], seats[central]
    rows = rows[np.lexsort((-gazetteer.weight[rows], rows != seats))]
    keys = gazetteer.city[rows].astype(np.int64) * len(gazetteer.routes) + gazetteer.route[rows]
    _, leading, part = np.unique(keys, return_index=True, return_inverse=True)
    mail = np.bincount(part, gazetteer.weight[rows]).astype(float)
    return gazetteer.city[rows[leading]], rows[leading], mail
