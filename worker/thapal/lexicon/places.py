"""A place, and the lexicon of places that makes a region."""

from dataclasses import dataclass, field
from functools import cached_property

from thapal.alphabets import SCRIPTS, has_letters, script_of


@dataclass(frozen=True, slots=True)
class Place:
    name: str
    name_en: str | None
    postcode: str | None
    district: str | None
    route: str
    route_key: str
    aliases: tuple[str, ...]
    population: int | None
    line: int = field(compare=False)  # in the lexicon file

    @property
    def names(self) -> tuple[str, ...]:
        """Every way the place may be written."""
        if self.name_en in (None, self.name):
            return (self.name, *self.aliases)
        return (self.name, str(self.name_en), *self.aliases)


@dataclass(frozen=True)
class Problem:
    """Something wrong on one line of a lexicon, which does not stop the rest from loading."""

    line: int
    message: str
    source: str = "lexicon"

    def __str__(self) -> str:
        return f"{self.source}, line {self.line}: {self.message}"


@dataclass(frozen=True)
class Lexicon:
    region: str
    version: str  # the region and a hash of the places, as in lk-77b2e0
    places: tuple[Place, ...] = field(repr=False)
    problems: tuple[Problem, ...]
    source: str

    @cached_property
    def route_keys(self) -> tuple[str, ...]:
        return tuple(sorted({place.route_key for place in self.places}))

    @cached_property
    def scripts(self) -> tuple[str, ...]:
        """The known scripts that its names are written in."""
        names = [name for place in self.places for name in place.names]
        possible = (script for script in SCRIPTS if has_letters("".join(names), script))
        return tuple(script for script in possible if script in map(script_of, names))
