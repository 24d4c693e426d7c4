"""What a layout makes of a scan, and all that the decision is told of it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from thapal.image.page.lines import Box
from thapal.verdict import Cause


class Match(NamedTuple):
    """A listed name that may be the destination."""

    text: str
    places: tuple[int, ...]  # every place in the lexicon that is written so
    log_odds: float  # that the destination is this name, against its being no listed name
    box: Box | None = None  # where it is, if it was found among other writing
    model: str | None = None  # the version that read it there


class PostcodeMatch(NamedTuple):
    code: str  # in ASCII digits
    log_odds: float  # that this is the code written, against there being none


@dataclass(frozen=True)
class Evidence:
    names: Sequence[Match] = ()
    postcodes: Sequence[PostcodeMatch] = ()
    model: str | None = None  # the version that read the scan best
    turn: int | None = None  # degrees anticlockwise that make the scan upright
    partial: bool = False  # the scan has more writing, which was not read
    cause: Cause | None = None  # of an `unknown_name`, if the layout knows why it has no names
    if_unknown: str | None = None  # the detail of an `unknown_name`, if the layout can word it better
