"""The places in a block where a listed name may be written, each read again by itself."""

import math
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from thapal.address.roles import Role, role_of
from thapal.address.skimming import LEAST_NAME_GAIN, Find, Skim
from thapal.address.spaces import Span
from thapal.errors import UnreadableScan
from thapal.image.word import prepare
from thapal.recogniser import Match, Recogniser, log_prior

MOST_MENTIONS = 4
WORTH_READING = -7.0  # log odds of being the town, as skimmed; the best is read regardless
SURELY_PASSING = 5000  # times likelier than a place
RIVAL_GAIN = 7.0  # a longer or shorter name this close behind, on the same ink, is read too
READINGS = 4  # names kept for a mention
NEGLIGIBLE = -14.0  # log odds
# The skim and the close reading scale and cut the ink differently, so they seldom err together.
SKIM_WEIGHT, CLOSE_WEIGHT = 0.6, 0.55
SUREST_SKIM = 22.0


class Mention(NamedTuple):
    line: int
    span: Span
    role: Role
    readings: list[Match]  # with the odds that a word has if it is as likely listed as not
    recogniser: Recogniser


def mentions_in(skims: Sequence[Skim]) -> list[Mention]:
    """In reading order."""
    spotted = []
    for number, skim in enumerate(skims):
        for finds in _rivals(skim):
            role = role_of(skims, number, finds[0].span)
            if role.passing < SURELY_PASSING * role.place:
                promise = finds[0].log_odds - _mistaken_cue(skim, finds[0]) + math.log(role.place)
                spotted.append((promise, number, role, finds))
    spotted.sort(key=lambda found: -found[0])
    mentions = []
    for rank, (promise, number, role, finds) in enumerate(spotted[:MOST_MENTIONS]):
        if promise > WORTH_READING or not rank:
            readings = {m.text: m for find in reversed(finds) for m in _read(skims[number], find, finds[0])}
            best = sorted(
                (m for m in readings.values() if m.log_odds > NEGLIGIBLE), key=lambda m: -m.log_odds
            )
            mentions.append(Mention(number, finds[0].span, role, best[:READINGS], finds[0].recogniser))
    return sorted(mentions, key=lambda mention: (mention.line, mention.span))


def _rivals(skim: Skim) -> list[list[Find]]:
    """The best find on each stretch of ink, and the next best that cuts it another way."""
    groups: list[list[Find]] = []
    for find in sorted(skim.names, key=lambda find: -find.gain):
        group = next((group for group in groups if group[0].span.overlaps(find.span)), None)
        if group is None:
            groups.append([find])
        elif len(group) == 1 and _is_rival(find, group[0]):
            group.append(find)
    return groups


def _is_rival(find: Find, leader: Find) -> bool:
    other_cut = not leader.span.is_like(find.span) or find.recogniser is not leader.recogniser
    return other_cut and leader.gain - find.gain < RIVAL_GAIN < leader.gain


def _read(skim: Skim, find: Find, leader: Find) -> list[Match]:
    recogniser = find.recogniser
    skimmed = {
        recogniser.names.texts[other.entry]: other.gain
        for other in sorted(skim.names, key=lambda other: other.gain)
        if other.recogniser is recogniser and other.span.overlaps(find.span)
    }
    # Odds are against the ink's being no name. A cut that leaves some of it unexplained must answer for that.
    discount = _mistaken_cue(skim, find) + CLOSE_WEIGHT * (leader.gain - find.gain)
    beyond = max(leader.log_odds - SUREST_SKIM, 0.0)
    with suppress(UnreadableScan):
        matches = recogniser.matches(prepare(skim.line.cut(find.span), headline=recogniser.headline))
        return [
            match._replace(
                log_odds=SKIM_WEIGHT
                * (find._replace(gain=skimmed.get(match.text, LEAST_NAME_GAIN - 2)).log_odds - beyond)
                + CLOSE_WEIGHT * (match.log_odds - log_prior(1))
                - discount
            )
            for match in matches
        ]
    return []


def _mistaken_cue(skim: Skim, find: Find) -> float:
    """The log odds lost to a cue on the same ink: Nagar is much like Nangal, and far commoner."""
    rivals = (cue.gain for cue in skim.cues if cue.span.share_of(find.span) > 0.6)
    lead = max(rivals, default=-math.inf) - find.log_odds
    return max(lead, 0.0) + math.log1p(math.exp(-abs(lead)))
