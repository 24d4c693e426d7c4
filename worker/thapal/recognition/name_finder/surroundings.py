"""Measures what stands around a name in a block: beside it, above it and below it."""

import math
from collections.abc import Iterable, Sequence
from enum import Enum, auto
from functools import cached_property

from thapal.image.page.lines import SPREAD
from thapal.image.page.spaces import Span, space_odds
from thapal.recognition.name_finder.cues import CueGroup
from thapal.recognition.name_finder.skimming import LETTER_WIDTH, TOUCHING, CueFind, Skim

SURE_GAIN = 5.0
HEADINGS = {CueGroup.FROM: SURE_GAIN, CueGroup.TO: 1.0}  # the least gain of each; To is too short for much
POSTCODE_WIDTH = 11 * SPREAD
SAME_COLUMN = 25 * SPREAD
BEFORE, AFTER = -1, 1

Measures = dict[str, float]  # by name; each is about 0 to 1, and one that is left out is 0


class Beside(Enum):
    """What may stand next to a name, other than a cue."""

    NOTHING = auto()
    NUMBER = auto()
    POSTCODE = auto()
    NAME = auto()
    WORD = auto()


Neighbour = dict[CueGroup | Beside, float]  # the probability of each


class Surroundings:
    def __init__(self, skims: Sequence[Skim]) -> None:
        self._skims = skims
        self._written = [number for number, skim in enumerate(skims) if _has_writing(skim)]

    def of(self, number: int, span: Span) -> Measures:
        """For that stretch of that line."""
        skim = self._skims[number]
        found = {
            "sender's": float(self._heading_above(number) is CueGroup.FROM),
            "clarity": skim.clarity,
            "foreign": skim.foreign,
            "least clarity": min((self._skims[n].clarity for n in self._written), default=0.0),
            "letters within": math.log1p(sum(span.left <= x <= span.right for x in skim.letters)) / 2,
            "digits within": float(any(span.left < x < span.right for x in skim.numbers)),
            "width": math.log1p((span.right - span.left) / LETTER_WIDTH) / 2,
        }
        for side, title in ((BEFORE, "before"), (AFTER, "after")):
            measures = self._along_the_line(number, span, side) | self._other_lines(number, side)
            found |= {f"{name} {title}": value for name, value in measures.items()}
        return found

    def _along_the_line(self, number: int, span: Span, side: int) -> Measures:
        skim, edge = self._skims[number], span.right if side == AFTER else span.left
        clusters = skim.line.clusters
        gap = (clusters.lefts[1:] == edge) | (clusters.rights[:-1] == edge)
        at_end = side * (edge - skim.line.span[side == AFTER]) >= 0
        space = SURE_GAIN if at_end else space_odds(clusters, skim.line.space)[gap].max(initial=TOUCHING)
        stopped = clusters.stopped[:-1][gap].any() or (at_end and side == AFTER and clusters.stopped[-1])
        cues = [cue for cue in skim.cues if side * (sum(cue.span) / 2 - edge) > 0]
        return {
            **{kind.name.lower(): chance for kind, chance in neighbour(skim, span, side).items()},
            **{f"{name} in line": value for name, value in _strongest(cues).items()},
            "space": math.tanh(space / SURE_GAIN),
            "stop": float(stopped),
            "unread in line": _few(sum(side * (x - edge) > 0 for x in self._unread[number])),
            "number in line": float(any(side * (x - edge) > 0 for x in skim.numbers)),
        }

    def _other_lines(self, number: int, side: int) -> Measures:
        numbers = [other for other in self._written[::side] if side * (other - number) > 0]
        if not numbers:
            return {"no line": 1.0}
        skims = [self._skims[other] for other in numbers]
        near_end = skims[0].line.span[side == BEFORE] - side
        nearest = neighbour(skims[0], Span(near_end, near_end), side)
        cues = (cue for skim in skims for cue in skim.cues)
        return {
            **{f"{kind.name.lower()} next line": chance for kind, chance in nearest.items()},
            **{f"{name} in lines": value for name, value in _strongest(cues).items()},
            "one line": float(len(numbers) == 1),
            "lines": _few(3 * len(numbers)),
            "clarity next line": skims[0].clarity,
            "unread next line": _few(len(self._unread[numbers[0]])),
            "unread in lines": _few(sum(len(self._unread[other]) for other in numbers)),
            "unread town": float(any(self._has_unread_town(other) for other in numbers)),
            "number in lines": float(any(skim.numbers for skim in skims)),
        }

    @cached_property
    def _unread(self) -> list[list[float]]:
        """Each line's letters that no cue and no listed name accounts for."""
        unread = []
        for skim in self._skims:
            known = {cue.span for cue in skim.cues if cue.gain > SURE_GAIN / 2}
            known |= {find.span for find in skim.names if find.gain > 2 * SURE_GAIN}
            unread.append([x for x in skim.letters if not any(left <= x <= right for left, right in known)])
        return unread

    def _has_unread_town(self, number: int) -> bool:
        """A number that follows unread letters in its line, as a postcode follows its town."""
        last = max(self._skims[number].numbers, default=-math.inf)
        return sum(x < last for x in self._unread[number]) > 2

    def _heading_above(self, number: int) -> CueGroup | None:
        """The nearest "From" or "To" in the line's own column."""
        own = self._skims[number].line
        for skim in reversed(self._skims[: number + 1]):
            if skim.letters and abs(skim.line.middle[0, 0] - own.middle[0, 0]) < SAME_COLUMN * own.down[1]:
                for span, gain, cue in skim.cues:
                    if gain > HEADINGS.get(cue, math.inf) and span.left <= skim.letters[0]:
                        return cue
        return None


def neighbour(skim: Skim, span: Span, side: int) -> Neighbour:
    """What comes next to the span in its line."""
    edge = span.right if side == AFTER else span.left
    letter, number = (
        min((side * (x - edge) for x in marks if side * (x - edge) > 0), default=math.inf)
        for marks in (skim.letters, skim.numbers)
    )
    if number < letter and min(letter, side * (skim.line.span[side == AFTER] - edge)) > POSTCODE_WIDTH:
        return {Beside.POSTCODE: 1.0}
    if side == AFTER and number >= letter and any(edge >= x > sum(span) / 2 for x in skim.numbers):
        return {Beside.POSTCODE: 1.0}

    def adjoins(other: Span) -> bool:
        return -SPREAD <= side * (other[side == BEFORE] - edge) <= min(letter, number) + LETTER_WIDTH / 2

    plain = Beside.NUMBER if number < letter else Beside.WORD if letter < math.inf else Beside.NOTHING
    odds: Neighbour = {plain: 1.0}
    for cue in skim.cues:
        if adjoins(cue.span):
            odds[cue.cue] = odds.get(cue.cue, 0.0) + math.exp(cue.gain)
    for find in skim.names:
        if adjoins(find.span):
            odds[Beside.NAME] = odds.get(Beside.NAME, 0.0) + 0.2 * math.exp(find.log_odds)
    total = sum(odds.values())
    return {kind: value / total for kind, value in odds.items()}


def _strongest(cues: Iterable[CueFind]) -> Measures:
    gains = {cue.cue: cue.gain for cue in sorted(cues, key=lambda cue: cue.gain) if cue.gain > 0}
    return {cue.name.lower(): math.tanh(gain / SURE_GAIN) for cue, gain in gains.items()}


def _has_writing(skim: Skim) -> bool:
    return len(skim.letters) > 1 or bool(skim.numbers)


def _few(count: int) -> float:
    return math.log1p(count) / 3
