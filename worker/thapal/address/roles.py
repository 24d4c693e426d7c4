"""What a name is doing in an address, judged by what stands beside it and by how much follows it.

The weights are judgements of how addresses are written. No count of real mail stands behind them.
"""

import math
from collections.abc import Mapping, Sequence
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from thapal.address.cues import Cue
from thapal.address.lines import SPREAD
from thapal.address.skimming import LETTER_WIDTH, TOUCHING, Skim
from thapal.address.spaces import Span, space_odds


class Beside(Enum):
    """What may stand next to a name, other than a cue."""

    NOTHING = auto()
    NUMBER = auto()
    NAME = auto()
    WORD = auto()


Neighbour = dict[Cue | Beside, float]  # the probability of each
Weights = tuple[float, float]

# The odds of a listed name before each neighbour, against any other word: as a place, and in passing.
_AFTER: dict[Cue | Beside, Weights] = {
    Beside.NOTHING: (2.0, 0.0001),
    Beside.NUMBER: (12.0, 0.0002),
    Beside.NAME: (1.0, 0.0003),
    Beside.WORD: (0.05, 0.1),
    Cue.STREET: (0.00001, 0.2),
    Cue.TITLE: (0.5, 0.0003),
    Cue.OFFICE: (6.0, 0.0001),
    Cue.DISTRICT: (6.0, 0.0001),
    Cue.TRAILER: (12.0, 0.0001),
}
_AFTER_COMMA = (1.0, 0.0003)
# How each neighbour before it scales those two.
_BEFORE: dict[Cue | Beside, Weights] = {
    Beside.NUMBER: (0.3, 2.0),
    Cue.TITLE: (0.001, 30.0),
    Cue.OFFICE: (3.0, 0.01),
    Cue.DISTRICT: (5.0, 0.01),
}
_ADDRESSEE = (0.002, 0.02)
_SENDER = (0.00001, 1.0)
_BEFORE_AN_UNREAD_TOWN = 0.002  # in passing, at least, for each time as a place
_PART_OF_A_WORD = 0.01  # in passing
# Counts of the letters after it that are no cue and no name, and how each scales its odds as a place.
_TAIL = (2, 6, 14, 24, 40), (4.0, 1.0, 1.0, 0.3, 0.05)
_PASSING_TAIL = (14, 24, 40), (1.0, 4.0, 20.0)
# Clarities of a line, and how often a listed name in such a line is missed.
_UNREAD = (0.65, 0.78, 0.86), (0.05, 0.002, 0.0002)

SURE_GAIN = 5.0
SHORTEST_TOWN = 4  # letters; with fewer left in the block, a name cannot be a street that a town follows
UNREAD_LINE = 12  # letters
POSTCODE_WIDTH = 11 * SPREAD
STREET_PAST_A_COMMA = 0.1  # not 0, for a speck looks like a comma
SAME_COLUMN = 25 * SPREAD


class Role(NamedTuple):
    place: float  # the odds that a listed name stands here as where the piece is going
    passing: float  # or as a street, a person or the sender's town
    district: float  # the probability that it is marked as a larger area
    unread_town: float  # the odds that it is, and that the listed town before it was too unclear to be found


def role_of(skims: Sequence[Skim], number: int, span: Span) -> Role:
    if _is_senders(skims, number):
        return Role(*_SENDER, 0.0, 0.0)
    skim, below = skims[number], [other for other in skims[number + 1 :] if len(other.letters) > 1]
    before, after = _neighbour(skim, span, -1), _neighbour(skim, span, 1)

    free_word = _AFTER[Beside.WORD] if _could_name_a_street(skim, span, below) else _AFTER_COMMA
    place, passing = _mixed(after, _AFTER | {Beside.WORD: free_word}, free_word)
    if Beside.NOTHING in after and below and _wraps_to_a_street(below[0]):
        passing += place
    if Beside.NUMBER not in after:
        tail = _unexplained(skim, span.right) + sum(_unexplained(other, 0) for other in below)
        place = min(place * float(np.interp(tail, *_TAIL)), _AFTER[Beside.NUMBER][0])
        passing *= float(np.interp(tail, *_PASSING_TAIL))
        first = not any(_unexplained(other, 0) > 2 or other.numbers for other in skims[:number])
        if first and below and tail > SHORTEST_TOWN:
            place, passing = place * _ADDRESSEE[0], passing + _ADDRESSEE[1]

    if _town_may_follow(skim, span, below):
        passing = max(passing, _BEFORE_AN_UNREAD_TOWN * place)

    run_on = _run_on(skim, span.left, before) + _run_on(skim, span.right, after)
    place, passing = place / (1 + run_on), passing + _PART_OF_A_WORD * run_on / (1 + run_on)
    scales = _mixed(before, _BEFORE, (1.0, 1.0))
    district = 1 - (1 - before.get(Cue.DISTRICT, 0)) * (1 - after.get(Cue.DISTRICT, 0))
    clarity = min(
        (s.clarity for s in skims[max(number - 1, 0) : number + 1] if len(s.letters) > 2), default=1.0
    )
    unread_town = district * float(np.interp(clarity, *_UNREAD)) if clarity else 0.0
    return Role(place * scales[0], passing * scales[1], district, unread_town)


def _mixed(neighbour: Neighbour, table: Mapping[Cue | Beside, Weights], otherwise: Weights) -> Weights:
    rows = [(chance, *table.get(kind, otherwise)) for kind, chance in neighbour.items()]
    return sum(chance * place for chance, place, _ in rows), sum(
        chance * passing for chance, _, passing in rows
    )


def _town_may_follow(skim: Skim, span: Span, below: Sequence[Skim]) -> bool:
    """A speck passes for a comma and Rd. for a number, so neither is proof while much below is unread."""
    beside, lower = _unexplained(skim, span.right), sum(_unexplained(other, 0) for other in below)
    return lower >= UNREAD_LINE or (beside >= SHORTEST_TOWN and _has_unread_town(below))


def _has_unread_town(skims: Sequence[Skim]) -> bool:
    """A number that follows unread letters in its line, as a postcode follows its town."""
    return any(
        skim.numbers and _unexplained(skim, 0) - _unexplained(skim, int(max(skim.numbers))) > 2
        for skim in skims
    )


def _could_name_a_street(skim: Skim, span: Span, below: Sequence[Skim]) -> bool:
    """With the next word, whatever that is. Not if a comma parts them, or no town could follow."""
    later = sorted(x for x in skim.letters + skim.numbers if x > span.right)
    follower = next((word for word in skim.line.words if later and word.right > later[0]), span)
    room = _unexplained(skim, follower.right, names=False)
    room += sum(_unexplained(other, 0, names=False) for other in below)
    return room >= SHORTEST_TOWN and not _stopped(skim, span)


def _neighbour(skim: Skim, span: Span, side: int) -> Neighbour:
    """What comes after the span (side 1) or before it (side -1) in its line."""
    edge = span.right if side > 0 else span.left
    letter, number = (
        min((side * (x - edge) for x in marks if side * (x - edge) > 0), default=math.inf)
        for marks in (skim.letters, skim.numbers)
    )
    if side < 0 and number < letter:
        return {Beside.NUMBER: 1.0}
    if side > 0 and number < letter:
        if min(letter, skim.line.span.right - edge) > POSTCODE_WIDTH:
            return {Beside.NUMBER: 1.0}
        letter = number  # St. and Rd. pass for short numbers
    elif side > 0 and any(edge >= x > (span.left + edge) / 2 for x in skim.numbers):
        return {Beside.NUMBER: 1.0}

    def adjoins(other: Span) -> bool:
        return (
            -SPREAD <= side * ((other.left if side > 0 else other.right) - edge) <= letter + LETTER_WIDTH / 2
        )

    odds: Neighbour = {Beside.WORD if letter < math.inf else Beside.NOTHING: 1.0}
    for cue in skim.cues:
        if adjoins(cue.span):
            odds[cue.cue] = odds.get(cue.cue, 0.0) + math.exp(cue.gain)
    for find in skim.names:
        if adjoins(find.span):
            odds[Beside.NAME] = odds.get(Beside.NAME, 0.0) + 0.2 * math.exp(find.log_odds)
    if side > 0 and Cue.STREET in odds and _stopped(skim, span):
        odds[Cue.STREET] *= STREET_PAST_A_COMMA
    total = sum(odds.values())
    return {kind: value / total for kind, value in odds.items()}


def _stopped(skim: Skim, span: Span) -> bool:
    clusters = skim.line.clusters
    return bool(clusters.stopped[clusters.rights == span.right].any())


def _run_on(skim: Skim, edge: int, neighbour: Neighbour) -> float:
    """The odds that the letters beyond a name's edge are of the same word, as in Sridhar or Dharampur."""
    if Beside.WORD not in neighbour:
        return 0.0
    clusters = skim.line.clusters
    odds = space_odds(clusters, skim.line.space)[
        (clusters.lefts[1:] == edge) | (clusters.rights[:-1] == edge)
    ]
    return neighbour[Beside.WORD] * math.exp(-odds.max(initial=TOUCHING))


def _unexplained(skim: Skim, start: int, *, names: bool = True) -> int:
    """The letters past that column that no cue accounts for, nor a listed name if `names`."""
    known = [cue.span for cue in skim.cues if cue.gain > SURE_GAIN / 2]
    known += [find.span for find in skim.names if names and find.gain > 2 * SURE_GAIN]
    return sum(x > start and not any(left <= x <= right for left, right in known) for x in skim.letters)


def _opening(skim: Skim) -> list[tuple[Cue, Span]]:
    first = skim.letters[0] if skim.letters else -math.inf
    return [(cue.cue, cue.span) for cue in skim.cues if cue.gain > SURE_GAIN and cue.span.left <= first]


def _wraps_to_a_street(skim: Skim) -> bool:
    """A line that opens with a bare "Road," finishes the name above. "Main Road" and "Street 4" do not."""
    return any(
        cue is Cue.STREET and span.left <= min(skim.numbers, default=span.left) and _ends_phrase(skim, span)
        for cue, span in _opening(skim)
    )


def _ends_phrase(skim: Skim, span: Span) -> bool:
    return _stopped(skim, span) or Beside.NOTHING in _neighbour(skim, span, 1)


def _is_senders(skims: Sequence[Skim], number: int) -> bool:
    """Whether the nearest heading above it, in its own column, is "From"."""
    own = skims[number].line
    for skim in reversed(skims[: number + 1]):
        if abs(skim.line.middle[0, 0] - own.middle[0, 0]) < SAME_COLUMN * own.down[1]:
            for cue, _ in _opening(skim):
                if cue in (Cue.FROM, Cue.TO):
                    return cue is Cue.FROM
    return False
