"""The columns that a reader of tables knows, and which heading of a file is which of them."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from thapal.alphabets import normalise


@dataclass(frozen=True)
class Headings:
    synonyms: Mapping[str, Sequence[str]]  # each column's other names
    required: Sequence[str]
    stand_ins: Sequence[str] = ()  # if the first required column is missing, the first of these serves as it
    plain_list: bool = True  # whether a list with no header will do, when only one column is required
    # Further names, which count only in a header that has none of the columns `outranked_by`.
    fallbacks: Mapping[str, Sequence[str]] = field(default_factory=dict)
    outranked_by: Sequence[str] = ()

    def column_for(self, heading: str) -> str | None:
        return self._columns.get(squeezed(heading)) or self._fallbacks.get(squeezed(heading))

    def known_in(self, cells: Sequence[str]) -> set[str]:
        return {column for column in self._meant(cells) if column}

    def suffice(self, known: set[str]) -> bool:
        first, *others = self.required
        return known.issuperset(others) and not known.isdisjoint((first, *self.stand_ins))

    def columns(self, cells: Sequence[str]) -> list[str]:
        """The column under each heading. One that nobody asked for goes by its heading, in snake case."""
        columns = ["_".join(cell.casefold().split()) for cell in cells]
        meant, first = self._meant(cells), self.required[0]
        serving = next((column for column in (first, *self.stand_ins) if column in meant), first)
        for column in self.synonyms:
            name = first if column == serving else column
            fitting = [at for at, one in enumerate(meant) if one == column]
            chosen = [at for at in fitting if squeezed(cells[at]) == squeezed(name)] or fitting
            if len(chosen) > 1:
                rivals = " and ".join(repr(cells[at]) for at in chosen)
                raise ValueError(f"{rivals} could each be the {name} column; call just one of them {name!r}")
            if chosen:
                columns[chosen[0]] = name
        return columns

    def _meant(self, cells: Sequence[str]) -> list[str | None]:
        usual = [self._columns.get(squeezed(cell)) for cell in cells]
        return usual if set(usual).intersection(self.outranked_by) else list(map(self.column_for, cells))

    @cached_property
    def _fallbacks(self) -> dict[str, str]:
        return {squeezed(name): column for column, names in self.fallbacks.items() for name in names}

    @cached_property
    def _columns(self) -> dict[str, str]:
        return {
            squeezed(name): column for column, names in self.synonyms.items() for name in (column, *names)
        }


def squeezed(heading: str) -> str:
    return re.sub(r"[\s_.:#*()/-]+", "", normalise(heading).casefold())
