"""The places that make a region."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

from thapal.alphabets import SCRIPTS, has_letters, script_of
from thapal.lexicon.gazetteer import Gazetteer, Offices, WithOffices
from thapal.lexicon.merging import gazetteer_of
from thapal.lexicon.places import Place, Problem

VERSION_BYTES = 3


@dataclass(frozen=True)
class Lexicon:
    region: str
    version: str  # the region and a hash of the places, as in lk-77b2e0
    places: Sequence[Place] = field(repr=False)
    problems: tuple[Problem, ...]
    source: str
    unread_columns: tuple[str, ...] = field(default=(), compare=False)  # their headings
    planned_postcodes: int = field(default=0, compare=False)  # how many of them a sort plan routes
    planned: Gazetteer | None = field(default=None, repr=False, compare=False)  # if a sort plan was applied

    @property
    def is_planned(self) -> bool:
        return self.planned is not None

    @property
    def is_directory(self) -> bool:
        """Whether it is a whole country. Its places are then made on demand: do not loop over them."""
        return isinstance(self.places, Offices)

    @property
    def listed(self) -> Sequence[Place]:
        """Its places, without the offices that follow the towns of `lk`."""
        return self.places.gazetteer.listed if isinstance(self.places, WithOffices) else self.places

    @cached_property
    def gazetteer(self) -> Gazetteer:
        """These places and the country's other offices, in columns."""
        if isinstance(self.places, Offices | WithOffices):
            return self.places.gazetteer
        if self.planned is not None and self.planned.listed is self.places:
            return self.planned
        return gazetteer_of(self.places)

    @cached_property
    def route_keys(self) -> tuple[str, ...]:
        """Every key that a piece may be routed by."""
        if self.is_directory or self.planned is not None:
            return tuple(sorted(set(self.gazetteer.route_keys)))
        return tuple(sorted({place.route_key for place in self.places}))

    @cached_property
    def scripts(self) -> tuple[str, ...]:
        """The known scripts that its names are written in."""
        if self.is_directory:
            return self.gazetteer.names.scripts
        names = [name for place in self.listed for name in place.names]
        possible = (script for script in SCRIPTS if has_letters("".join(names), script))
        return tuple(script for script in possible if script in map(script_of, names))
