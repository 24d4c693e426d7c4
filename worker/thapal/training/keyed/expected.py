"""What a keyed piece may have written on it: its code, and the names that the gazetteer ties to that."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from thapal.alphabets import script_of
from thapal.engines.lines.classes import SYMBOLS, classes_of
from thapal.evaluation.outcomes import AnswerKey
from thapal.labelled import Truth
from thapal.lexicon import Lexicon, Role
from thapal.lexicon.trie import Trie, build_trie

SHORTEST = 4  # characters; a shorter word fits too much other ink
# Log odds that any one word of the piece is this text. They are set low: a false find is taught as true.
CODE_ODDS, NAME_ODDS = -4.0, -5.0
NAMED_COLUMNS = ("name", "name_en", "district", "state")  # of the desk's export


@dataclass(frozen=True)
class Expected:
    log_odds: Mapping[str, float]  # by text, in the network's symbols and with no breaks

    @cached_property
    def texts(self) -> list[str]:
        return list(self.log_odds)

    @cached_property
    def trie(self) -> Trie:
        return build_trie([tuple(map(SYMBOLS.index, text)) for text in self.texts])


class Ties:
    def __init__(self, lexicon: Lexicon) -> None:
        self._gazetteer, self._key = lexicon.gazetteer, AnswerKey(lexicon)
        self._names: dict[tuple[int, int], list[str]] = defaultdict(list)
        names = self._gazetteer.names
        for text, role, number in zip(names.texts, names.role.tolist(), names.id.tolist(), strict=True):
            self._names[role, number].append(text)

    def expected(self, truth: Truth, cells: Mapping[str, str]) -> Expected:
        """A label with no code has that of its place, if the name means only one."""
        places = [] if truth.postcode else self._key.places(truth.text)
        codes = {truth.postcode or ""} if truth.postcode else {place.postcode or "" for place in places}
        code = codes.pop() if len(codes) == 1 else ""
        rows = self._rows_with(code)
        offices = [name for row in rows for name in self._names[Role.OFFICE, row]]
        named = [truth.text, *(cells.get(column, "") for column in NAMED_COLUMNS), *self._areas(rows)]
        named += [name or "" for p in places for name in (*p.names, p.city, p.district, p.state)]
        odds = {_spelt(name): NAME_ODDS - math.log(len(offices)) for name in offices}
        odds |= {_spelt(name): NAME_ODDS for name in named}
        odds.pop("", None)
        return Expected(odds | ({code: CODE_ODDS} if code.isdigit() and len(code) >= SHORTEST else {}))

    def _rows_with(self, code: str) -> list[int]:
        gazetteer = self._gazetteer
        found = [at for at in gazetteer.postcodes_from(code)[:1] if gazetteer.postcodes[at] == code]
        return list(np.flatnonzero(gazetteer.postcode == found[0]).tolist()) if found else []

    def _areas(self, rows: list[int]) -> Iterator[str]:
        gazetteer = self._gazetteer
        columns = {Role.CITY: gazetteer.city, Role.DISTRICT: gazetteer.district, Role.STATE: gazetteer.state}
        for role, column in columns.items():
            for number in np.unique(column[rows]).tolist():
                yield from self._names.get((role, number), ())


def _spelt(name: str) -> str:
    """Empty if the network cannot spell it, or it is too short to look for."""
    text = "".join(SYMBOLS[index] for index in classes_of(name)) if script_of(name) == "latin" else ""
    text = "".join(filter(str.isalpha, text))
    return text if len(text) >= SHORTEST else ""
