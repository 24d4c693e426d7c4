"""A place that mail is sorted to, and a fault in the file that lists it."""

from dataclasses import dataclass, field

from thapal.lexicon.office_names import Kind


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
    line: int = field(compare=False)  # in the lexicon file; 0 for an office of the directory
    state: str | None = None
    city: str | None = None
    volume: float | None = None  # its share of the mail, in any unit
    kind: Kind = field(default=Kind.UNKNOWN, compare=False)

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
