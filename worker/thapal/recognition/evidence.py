"""What a layout makes of a scan, and all that the decision is told of it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from thapal.arrays import Floats, Grey
from thapal.image.page.lines import Box
from thapal.lexicon.names import Meanings
from thapal.recognition.lines.finds import ReadLine
from thapal.verdict import Cause


class Match(NamedTuple):
    """A listed name that may be the destination."""

    text: str
    places: tuple[int, ...]  # every place in the lexicon that is written so
    log_odds: float  # that the destination is this name, against its being no listed name
    box: Box | None = None  # where it is, if it was found among other writing
    model: str | None = None  # the version that read it there


class WrittenCode(NamedTuple):
    chances: Floats  # [position, digit]
    odds: float  # that this is the address's code, against its being something else
    box: Box | None = None
    miscounted: str | None = None  # as written, if it has a digit too few or too many

    @property
    def text(self) -> str:
        return "".join(map(str, self.chances.argmax(axis=1).tolist()))


class Standing(NamedTuple):
    """From the words around a name: the chance that an address has each of its parts just there."""

    office: float
    city: float
    nearby: float  # the office that serves the village, or the seat of its taluk
    district: float
    state: float
    common: float  # that it is a person's name, or a quarter's such as every city has: Tilak Nagar
    passing: float  # that a place is named there which has nothing to do with the destination

    def scaled(self, factor: float) -> "Standing":
        return Standing._make([*(part * factor for part in self.parts), self.common, self.passing])

    @property
    def parts(self) -> tuple[float, ...]:
        return self.office, self.city, self.nearby, self.district, self.state


class Mention(NamedTuple):
    """A stretch of an address that reads like some names of the gazetteer."""

    text: str  # the best of them
    length: int  # of its spelling
    meanings: Meanings  # of all of them
    ratios: Floats  # [meaning] the likelihood of its name over that of any word
    ordinary: float  # the odds that it is a common word, such as Road
    standing: Standing
    zone: int | None  # the short number after it, as in Chennai-28
    box: Box


class BlockSeen(NamedTuple):
    corners: Floats  # clockwise from the top left of its writing
    share: float  # the chance that it is the addressee's
    why: str


class Factor(NamedTuple):
    """One piece of evidence, as `explain` shows it."""

    kind: str
    text: str
    ratio: float  # how much likelier it makes the best route


class LinesRead(NamedTuple):
    grey: Grey
    lines: Sequence[ReadLine]
    blocks: Sequence[BlockSeen] = ()  # of a whole piece, likeliest first


class Address(NamedTuple):
    share: float  # the chance that this one is the addressee's
    codes: Sequence[WrittenCode] = ()
    mentions: Sequence[Mention] = ()
    names: Sequence[Match] = ()  # in the scripts that only a word model reads
    all_read: Callable[[], bool] = bool  # every line is plain, so no town can be hiding in it
    as_written: bool = False  # the code is all there is to go by, and is not doubted once read


@dataclass(frozen=True)
class Evidence:
    names: Sequence[Match] = ()
    addresses: Sequence[Address] = ()  # in place of `names`, from the layouts that read more than a name
    model: str | None = None  # the version that read the scan best
    turn: int | None = None  # degrees anticlockwise that make the scan upright
    partial: bool = False  # the scan has more writing, which was not read
    cause: Cause | None = None  # of an `unknown_name`, if the layout knows why it has no names
    struck: Callable[[], bool] = bool  # a further cause, which is costly to look for
    if_unknown: str | None = None  # the detail of an `unknown_name`, if the layout can word it better
    box: Box | None = None  # of the addressee's block on a whole piece
    seen: LinesRead | None = None  # for `explain`
    barcodes: tuple[str, ...] = ()
    hasty: bool = False  # it decides alone only with much less doubt than is allowed, as a first look does
    closer_look: Callable[[], "Evidence | None"] | None = (
        None  # costs more, and is taken if this leaves doubt
    )
