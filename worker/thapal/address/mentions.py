"""The places in a block where a listed name may be written, each read by itself for calibrated odds."""

import math
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from thapal.address.roles import Role, role_of
from thapal.address.skimming import Find, Skim
from thapal.address.spaces import Span
from thapal.errors import UnreadableScan
from thapal.image.word import prepare
from thapal.recogniser import Match, Recogniser, log_prior

MOST_MENTIONS = 5
RIVAL_GAIN = 7.0  # a longer or shorter name this close behind, on the same ink, is read too
READINGS = 3  # names kept for a mention
NEGLIGIBLE = -14.0  # log odds


class Mention(NamedTuple):
    line: int
    span: Span
    role: Role
    readings: list[Match]  # with the odds that a word has if it is as likely listed as not
    recogniser: Recogniser


def mentions_in(skims: Sequence[Skim]) -> list[Mention]:
    """In reading order."""
    spotted = [(number, finds) for number, skim in enumerate(skims) for finds in _rivals(skim)]
    spotted = sorted(spotted, key=lambda found: -found[1][0].gain)[:MOST_MENTIONS]
    mentions = []
    for number, finds in spotted:
        best = finds[0]
        readings = [match for find in finds for match in _read(skims[number], find, best.gain - find.gain)]
        readings = sorted((m for m in readings if m.log_odds > NEGLIGIBLE), key=lambda m: -m.log_odds)
        if readings:
            role = role_of(skims, number, best.span)
            mentions.append(Mention(number, best.span, role, readings[:READINGS], best.recogniser))
    return sorted(mentions, key=lambda mention: (mention.line, mention.span))


def _rivals(skim: Skim) -> list[list[Find]]:
    """The best find on each stretch of ink, and the next best that cuts it another way."""
    groups: list[list[Find]] = []
    for find in sorted(skim.names, key=lambda find: -find.gain):
        if find.span.right <= find.span.left or _mistaken_cue(skim, find) > -NEGLIGIBLE:
            continue
        group = next((group for group in groups if group[0].span.share_of(find.span) > 0.2), None)
        if group is None:
            groups.append([find])
        elif len(group) == 1 and group[0].gain - find.gain < RIVAL_GAIN < group[0].gain:
            cut_alike = min(group[0].span.share_of(find.span), find.span.share_of(group[0].span)) > 0.9
            if not cut_alike or find.recogniser is not group[0].recogniser:
                group.append(find)
    return groups


def _read(skim: Skim, find: Find, behind: float) -> list[Match]:
    recogniser = find.recogniser
    discount = log_prior(1) + behind + _mistaken_cue(skim, find)
    with suppress(UnreadableScan):
        matches = recogniser.matches(prepare(skim.line.cut(find.span), headline=recogniser.headline))
        return [match._replace(log_odds=match.log_odds - discount) for match in matches]
    return []


def _mistaken_cue(skim: Skim, find: Find) -> float:
    """The log odds lost to a cue on the same ink: Nagar is much like Nangal, and far commoner."""
    own = find.gain - math.log(len(find.recogniser.names.trie))
    lead = max((cue.gain - own for cue in skim.cues if cue.span.share_of(find.span) > 0.6), default=-math.inf)
    return lead if lead > 30 else math.log1p(math.exp(lead))
