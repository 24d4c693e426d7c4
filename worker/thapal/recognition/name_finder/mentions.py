"""The places in a block where a listed name may be written, and the evidence for each name there.

The skim, the word cut from its line and the word cut from the scan itself seldom err together.
"""

import math
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from thapal.arrays import Grey
from thapal.errors import UnreadableScan
from thapal.image.page.spaces import Span
from thapal.image.word import prepare
from thapal.recognition.name_finder.cues import CueGroup
from thapal.recognition.name_finder.skimming import Skim, SkimmedName
from thapal.recognition.name_finder.surroundings import AFTER, Measures, Surroundings, neighbour
from thapal.recognition.recogniser import Recogniser, WordRead, log_prior

MOST_MENTIONS, MOST_READ_CLOSELY = 5, 3
READINGS = 4  # names kept for a mention
RIVAL_GAIN = 7.0  # a longer or shorter name this close behind, on the same ink, is read too
SURELY_A_STREET = 0.98
# Log odds, for a word that is as likely listed as not.
WORTH_KEEPING = -8.0
WORTH_READING = -4.0  # the best is read regardless
SETTLED = 9.0  # short of this, the scan itself is read too
UNSEEN, SUREST = -12.0, 24.0


class NameReading(NamedTuple):
    text: str
    places: tuple[int, ...]
    span: Span
    recogniser: Recogniser
    log_odds: float  # the mean of the views taken
    measures: Measures
    closer_look: WordRead | None = None  # the word cut from its line, if it was read


class WordMention(NamedTuple):
    line: int
    readings: list[NameReading]


View = dict[str, float]  # the log odds of each name


def mentions_in(skims: Sequence[Skim], scan: Grey) -> list[WordMention]:
    """In reading order."""
    spotted = [
        (finds[0].log_odds - max(_cue_lead(skim, finds[0]), 0), number, finds)
        for number, skim in enumerate(skims)
        for finds in _stretches(skim)
    ]
    spotted.sort(key=lambda found: -found[0])
    around, mentions, read = Surroundings(skims), list[WordMention](), 0
    for promise, number, finds in spotted[:MOST_MENTIONS]:
        if mentions and promise < WORTH_KEEPING:
            break
        street = neighbour(skims[number], finds[0].span, AFTER).get(CueGroup.STREET, 0) > SURELY_A_STREET
        closely = not street and read < MOST_READ_CLOSELY and (promise > WORTH_READING or not read)
        read += closely
        readings = [
            reading
            for cut in _cuts(finds)
            for reading in _readings(skims[number], cut, finds, around.of(number, cut.span), scan, closely)
        ]
        best = {r.text: r for r in sorted(readings, key=lambda reading: reading.log_odds)}.values()
        mentions.append(WordMention(number, sorted(best, key=lambda reading: -reading.log_odds)[:READINGS]))
    return sorted(mentions, key=lambda mention: (mention.line, mention.readings[0].span))


def _stretches(skim: Skim) -> list[list[SkimmedName]]:
    """The finds on each stretch of ink, best first."""
    groups: list[list[SkimmedName]] = []
    for find in sorted(skim.names, key=lambda find: -find.gain):
        group = next((group for group in groups if group[0].span.overlaps(find.span)), None)
        if group is None:
            groups.append([find])
        else:
            group.append(find)
    return groups


def _cuts(finds: Sequence[SkimmedName]) -> list[SkimmedName]:
    """The best find, and the next best that cuts the ink another way."""
    leader = finds[0]
    others = (f for f in finds if not leader.span.is_like(f.span) or f.recogniser is not leader.recogniser)
    rival = next(others, None)
    return [leader, rival] if rival and leader.gain - rival.gain < RIVAL_GAIN < leader.gain else [leader]


def _readings(
    skim: Skim, cut: SkimmedName, finds: Sequence[SkimmedName], around: Measures, scan: Grey, closely: bool
) -> list[NameReading]:
    recogniser, names = cut.recogniser, cut.recogniser.names
    own = [f for f in reversed(finds) if f.recogniser is recogniser and f.span.share_of(cut.span) > 0.7]
    places = {names.texts[find.entry]: names.places[find.entry] for find in own}
    views = {"skim": {names.texts[find.entry]: find.log_odds for find in own}}

    looks: dict[str, WordRead] = {}

    def look(title: str, image: Grey) -> None:
        views[title] = {}
        with suppress(UnreadableScan):
            looks[title] = recogniser.read(prepare(image, recogniser.geometry))
            for match in looks[title].matches:
                views[title][match.text], places[match.text] = match.log_odds - log_prior(1), match.places

    if closely:
        look("line", skim.line.cut(cut.span))
        bests = [max(view.values(), default=UNSEEN) for view in views.values()]
        if min(bests) < SETTLED and max(bests) > WORTH_READING / 2:
            look("scan", skim.line.cut_from(scan, cut.span))

    shared = {
        **around,
        "names": math.log(len(names.trie)) / 6,
        "behind another cut": (finds[0].gain - cut.gain) / RIVAL_GAIN,
        "cue on its ink": math.tanh(max(_cue_lead(skim, cut) + 5, 0) / 10),
    }
    means = {text: sum(_odds(view, text) for view in views.values()) / len(views) for text in places}
    return [
        NameReading(
            text,
            places[text],
            cut.span,
            recogniser,
            means[text],
            shared | _measures(text, views),
            looks.get("line"),
        )
        for text in sorted(means, key=lambda text: -means[text])[:READINGS]
    ]


def _measures(text: str, views: dict[str, View]) -> Measures:
    measures = {"length": math.log(len(text)) / 2}
    for title, view in views.items():
        odds = _odds(view, text)
        measures |= {
            title: 1.0,
            f"{title} odds": odds / 10,
            f"{title} belief": math.tanh(odds / 5),
            f"{title} behind": (max(odds, min(max(view.values(), default=UNSEEN), SUREST)) - odds) / 10,
        }
    return measures


def _odds(view: View, text: str) -> float:
    return min(max(view.get(text, UNSEEN), UNSEEN), SUREST)


def _cue_lead(skim: Skim, find: SkimmedName) -> float:
    """In log odds, of a cue on the same ink: Nagar is much like Nangal, and far commoner."""
    rivals = (cue.gain for cue in skim.cues if cue.span.share_of(find.span) > 0.6)
    return max(rivals, default=-math.inf) - find.log_odds
