"""What a name is doing in an address, judged by what stands beside it and by how much follows it.

The weights are judgements of how addresses are written. No count of real mail stands behind them.
"""

import math
from collections.abc import Sequence
from enum import Enum, auto
from typing import NamedTuple

from thapal.address.cues import Cue
from thapal.address.lines import SPREAD
from thapal.address.skimming import LETTER_WIDTH, Skim
from thapal.address.spaces import Span, space_odds


class Beside(Enum):
    """What may stand next to a name, other than a cue."""

    NOTHING = auto()
    NUMBER = auto()
    NAME = auto()
    WORD = auto()


Neighbour = dict[Cue | Beside, float]  # the probability of each

# The odds of a listed name before each neighbour, against any other word: as a place, and in passing.
_AFTER: dict[Cue | Beside, tuple[float, float]] = {
    Beside.NOTHING: (2.0, 0.0001),
    Beside.NUMBER: (12.0, 0.0002),
    Beside.NAME: (1.0, 0.0003),
    Beside.WORD: (0.1, 0.1),
    Cue.STREET: (0.00001, 0.2),
    Cue.TITLE: (0.5, 0.0003),
    Cue.OFFICE: (6.0, 0.0001),
    Cue.DISTRICT: (6.0, 0.0001),
    Cue.TRAILER: (12.0, 0.0001),
}
_AFTER_COMMA = (1.0, 0.0003)
# How each neighbour before it scales those two.
_BEFORE: dict[Cue | Beside, tuple[float, float]] = {
    Cue.TITLE: (0.001, 30.0),
    Cue.OFFICE: (3.0, 0.01),
    Cue.DISTRICT: (5.0, 0.01),
}
_ADDRESSEE = (0.005, 0.01)
_SENDER = (0.00001, 1.0)
_PART_OF_A_WORD = 0.002  # in passing, when it is even odds that there is a space at its edge

SURE_GAIN = 5.0
SHORTEST_TOWN = 4  # letters; with fewer left in the block, a name cannot be a street that a town follows
USUAL_TAIL = 14  # letters after the town that are no cue and no name; each
TAIL_DECAY = 8  # this many more make it e times less likely to be the town
SAME_COLUMN = 25 * SPREAD


class Role(NamedTuple):
    place: float  # the odds that a listed name stands here as where the piece is going
    passing: float  # or as a street, a person or the sender's town
    district: float  # the probability that it is marked as a larger area


def role_of(skims: Sequence[Skim], number: int, span: Span) -> Role:
    skim = skims[number]
    before, after = _neighbour(skim, span, -1), _neighbour(skim, span, 1)
    later = [x for x in skim.letters if x > span.right]
    below = [other for other in skims[number + 1 :] if len(other.letters) > 1]
    follower = next((word for word in skim.line.words if later and word.right > later[0]), span)
    room = sum(x > follower.right for x in later) + sum(len(other.letters) for other in below)
    comma = _stopped(skim, span)

    place = passing = 0.0
    for kind, chance in after.items():
        weights = _AFTER.get(kind, _AFTER[Beside.WORD])
        if kind is Beside.WORD and (comma or room < SHORTEST_TOWN):
            weights = _AFTER_COMMA
        place, passing = place + chance * weights[0], passing + chance * weights[1]
    if Beside.NOTHING in after and below and _wraps_to_a_street(below[0]):
        passing += place
    if Beside.NUMBER not in after:
        tail = _unexplained(skim, span.right) + sum(_unexplained(other, 0) for other in below)
        place *= max(math.exp(-max(tail - USUAL_TAIL, 0) / TAIL_DECAY), 0.05)
        if len(below) >= 2 and not any(
            _unexplained(other, 0) > 2 or other.numbers for other in skims[:number]
        ):
            place, passing = place * _ADDRESSEE[0], passing + _ADDRESSEE[1]
    marked = sum(before.get(cue, 0.0) for cue in _BEFORE)
    passing += place * _PART_OF_A_WORD * (1 - marked) * _run_on(skim, span.left, before)
    place *= sum(chance * _BEFORE.get(kind, (1.0, 1.0))[0] for kind, chance in before.items())
    passing *= sum(chance * _BEFORE.get(kind, (1.0, 1.0))[1] for kind, chance in before.items())
    if _is_senders(skims, number):
        place, passing = _SENDER
    return Role(place, passing, 1 - (1 - before.get(Cue.DISTRICT, 0)) * (1 - after.get(Cue.DISTRICT, 0)))


def _neighbour(skim: Skim, span: Span, side: int) -> Neighbour:
    """What comes after the span (side 1) or before it (side -1) in its line."""
    edge = span.right if side > 0 else span.left
    letter, number = (
        min((side * (x - edge) for x in marks if side * (x - edge) > 0), default=math.inf)
        for marks in (skim.letters, skim.numbers)
    )
    swallowed = side > 0 and any(edge >= x > (span.left + edge) / 2 for x in skim.numbers)
    if number < letter or swallowed:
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
            share = math.exp(find.gain) / len(find.recogniser.names.trie)
            odds[Beside.NAME] = odds.get(Beside.NAME, 0.0) + 0.2 * share
    total = sum(odds.values())
    return {kind: value / total for kind, value in odds.items()}


def _stopped(skim: Skim, span: Span) -> bool:
    clusters = skim.line.clusters
    return bool(clusters.stopped[clusters.rights == span.right].any())


def _run_on(skim: Skim, left: int, before: Neighbour) -> float:
    """The odds that the letters before this column are of the same word, as in Sridhar."""
    if Beside.WORD not in before:
        return 0.0
    clusters = skim.line.clusters
    odds = space_odds(clusters, skim.line.space)[clusters.lefts[1:] == left]
    return before[Beside.WORD] * math.exp(min(-odds[0], 6.0) if len(odds) else 6.0)


def _unexplained(skim: Skim, start: int) -> int:
    known = [cue.span for cue in skim.cues if cue.gain > SURE_GAIN / 2]
    known += [find.span for find in skim.names if find.gain > 2 * SURE_GAIN]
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
