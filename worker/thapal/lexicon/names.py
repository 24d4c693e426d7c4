"""Every name that an address may hold, what each means, and all of them spelled in one trie."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from functools import cached_property
from itertools import chain, compress
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from thapal.alphabets import SCRIPTS, Alphabet, UnspellableText, has_letters, script_of
from thapal.arrays import Ints
from thapal.cache import Arrays, cached, digest_of
from thapal.lexicon.packed import PackedTexts
from thapal.lexicon.trie import Trie, merge_into_trie

MANY_NAMES = 20_000  # what is made from fewer is quick and small, and is not cached
_SILENT, _UNSPELLABLE = -1, -2


class Role(IntEnum):
    """What a name is the name of, and so what its id indexes."""

    OFFICE = 0  # a row of the gazetteer
    CITY = 1  # `cities`
    DISTRICT = 2  # `districts`
    STATE = 3  # `states`
    ELSEWHERE = 4  # `countries`: a foreign country, or a well-known part of one
    COUNTRY = 5  # `countries`: the directory's own, which is 0


Name = tuple[str, Role, int, bool]  # one row of Names


class Meanings(NamedTuple):
    """Columns of `Names`."""

    role: Ints
    id: Ints
    loose: NDArray[np.bool_]


@dataclass(frozen=True, eq=False, repr=False)
class SpelledNames:
    """The meanings of entry e are `role[i]` and `id[i]` for i from `first[e]` to `first[e + 1] - 1`."""

    trie: Trie
    texts: Sequence[str]  # [entry]
    first: Ints  # [entry + 1]
    role: Ints  # [meaning]
    id: Ints  # [meaning]
    loose: NDArray[np.bool_]  # [meaning] as in Names

    def meanings_of(self, entries: Ints) -> tuple[Meanings, Ints]:
        """End to end, and how many each entry has."""
        ends = self.first[entries + 1]
        counts = ends - self.first[entries]
        at = np.repeat(ends - np.cumsum(counts), counts) + np.arange(counts.sum())
        return Meanings(self.role[at], self.id[at], self.loose[at]), counts

    def meanings(self, entry: int) -> list[tuple[Role, int]]:
        span = slice(self.first[entry], self.first[entry + 1])
        return list(zip(map(Role, self.role[span].tolist()), self.id[span].tolist(), strict=True))


@dataclass(frozen=True, eq=False, repr=False)
class Names:
    """One row for each pair of a text and its meaning. Texts are normalised."""

    texts: Sequence[str]
    role: Ints
    id: Ints
    loose: NDArray[np.bool_]  # it names something wider: Ambala for Ambala Cantt, Pune for Pimpri-Chinchwad
    _spelled: dict[Alphabet, SpelledNames] = field(default_factory=dict, init=False)

    @classmethod
    def of(cls, names: Iterable[Name]) -> Self:
        columns: list[Any] = list(zip(*names, strict=True)) or [()] * 4
        texts, role, ids, loose = columns
        return cls(texts, np.array(role, np.uint8), np.array(ids, np.int32), np.array(loose, bool))

    def joined(self, other: "Names") -> "Names":
        columns = (np.concatenate([getattr(self, c), getattr(other, c)]) for c in ("role", "id", "loose"))
        return Names(self._packed.joined(other._packed), *columns)

    def where(self, chosen: NDArray[np.bool_]) -> "Names":
        return Names(self._packed.chosen(chosen), self.role[chosen], self.id[chosen], self.loose[chosen])

    def of_each(self, role: Role) -> dict[int, list[str]]:
        """By id, the names of everything in that role, without the loose ones."""
        chosen, found = self.where((self.role == role) & ~self.loose), dict[int, list[str]]()
        for text, number in zip(chosen.texts, chosen.id.tolist(), strict=True):
            found.setdefault(number, []).append(text)
        return found

    def of_office(self, row: int) -> list[str]:
        """Its names, without the loose ones."""
        ids, rows = self._by_office["ids"], self._by_office["rows"]
        first, end = ids.searchsorted(np.array([row, row + 1], ids.dtype)).tolist()
        return [self.texts[at] for at in rows[first:end].tolist()]

    def shared(self, kind: str, make: Callable[[], Arrays], *sources: str) -> Arrays:
        """What `make` gives from these names and the other `sources`: from the cache, if they are many."""
        if len(self.texts) < MANY_NAMES:
            return make()
        return cached(kind, digest_of(self._digest, *sources), make)

    @cached_property
    def scripts(self) -> tuple[str, ...]:
        found = self.shared("scripts", self._find_scripts)["found"]
        return tuple(compress(SCRIPTS, found))

    def spelled(self, alphabet: Alphabet) -> SpelledNames:
        if alphabet not in self._spelled:
            self._spelled[alphabet] = self.spell(alphabet)
        return self._spelled[alphabet]

    def spell(self, alphabet: Alphabet) -> SpelledNames:
        """`spelled`, without keeping the result. A name that the alphabet cannot spell is left out."""
        arrays = dict(self.shared("spelled", lambda: self._spell(alphabet), repr(alphabet)))
        texts = PackedTexts(self._packed.utf8, arrays.pop("starts"), arrays.pop("ends"))
        meanings = [arrays.pop(column) for column in ("first", "role", "id", "loose")]
        return SpelledNames(Trie(**arrays), texts, *meanings)

    def _spell(self, alphabet: Alphabet) -> Arrays:
        texts = list(self.texts)
        parts = zip(_spell_ascii(texts, alphabet), _spell_others(texts, alphabet), strict=True)
        rows, units, lengths = map(np.concatenate, parts)
        trie, entry = merge_into_trie(units, lengths)
        role, ids, loose = self.role[rows], self.id[rows], self.loose[rows]

        shown = np.full(len(trie), len(self.texts))
        np.minimum.at(shown, entry, rows)
        order = np.lexsort((loose, ids, role, entry))
        keys = np.stack([entry[order], role[order], ids[order]])
        order = order[np.diff(keys, prepend=-1).any(axis=0)]
        first = np.searchsorted(entry[order], np.arange(len(trie) + 1)).astype(np.int32)
        bounds = {"starts": self._packed.starts[shown], "ends": self._packed.ends[shown]}
        meanings = {"first": first, "role": role[order], "id": ids[order], "loose": loose[order]}
        return vars(trie) | bounds | meanings

    def _find_scripts(self) -> Arrays:
        found = {script_of(text) for text in self.texts if not text.isascii()}
        if any(text.isascii() and has_letters(text) for text in self.texts):
            found.add("latin")
        return {"found": np.array([script in found for script in SCRIPTS])}

    @cached_property
    def _by_office(self) -> Arrays:
        def make() -> Arrays:
            rows = np.flatnonzero((self.role == Role.OFFICE) & ~self.loose).astype(np.int32)
            rows = rows[np.argsort(self.id[rows], kind="stable")]
            return {"ids": self.id[rows], "rows": rows}

        return self.shared("offices", make)

    @cached_property
    def _packed(self) -> PackedTexts:
        return PackedTexts.of(self.texts)

    @cached_property
    def _digest(self) -> str:
        return digest_of(*vars(self._packed).values(), self.role, self.id, self.loose)


def _spell_ascii(texts: Sequence[str], alphabet: Alphabet) -> tuple[Ints, Ints, Ints]:
    """Which texts, their units end to end, and their lengths. One look-up a byte spells a whole country."""
    table = np.array([_unit_of(chr(byte), alphabet) for byte in range(128)] + [_UNSPELLABLE] * 128, np.int16)
    is_letter = np.array([byte < 128 and has_letters(chr(byte), alphabet.script) for byte in range(256)])
    if not texts or not is_letter.any():
        return np.zeros(0, np.int64), np.zeros(0, np.int16), np.zeros(0, np.int32)
    table[0] = _SILENT
    data = np.frombuffer(("\0" + "\0".join(texts)).encode(), np.uint8)
    starts, units = np.flatnonzero(data == 0), table[data]
    usable = np.logical_or.reduceat(is_letter[data], starts)
    usable &= ~np.logical_or.reduceat(units == _UNSPELLABLE, starts)
    kept = (units >= 0) & np.repeat(usable, np.diff(starts, append=len(data)))
    return np.flatnonzero(usable), units[kept], np.add.reduceat(kept, starts, dtype=np.int32)[usable]


def _unit_of(character: str, alphabet: Alphabet) -> int:
    try:
        return next(iter(alphabet.spell_normalised(character)), _SILENT)
    except UnspellableText:
        return _UNSPELLABLE


def _spell_others(texts: Sequence[str], alphabet: Alphabet) -> tuple[Ints, Ints, Ints]:
    spellings: dict[int, tuple[int, ...]] = {}
    for row, text in enumerate(texts):
        if not text.isascii() and has_letters(text, alphabet.script):
            try:
                spelling = alphabet.spell_normalised(text)
            except UnspellableText:
                continue
            if spelling:
                spellings[row] = spelling
    return (
        np.fromiter(spellings, np.int64),
        np.fromiter(chain.from_iterable(spellings.values()), np.int16),
        np.fromiter(map(len, spellings.values()), np.int32),
    )
