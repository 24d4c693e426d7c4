"""Finds the stretches of a piece's lines that say what its label expects, or a common word of addresses."""

import math
import re
from collections.abc import Iterator, Sequence
from enum import Enum, auto
from functools import cache
from typing import NamedTuple

import numpy as np

from thapal.arrays import Floats
from thapal.engines.lines.classes import BLANK, BREAK, FIRST_DIGIT
from thapal.recognition.lines.markers import markers
from thapal.recognition.lines.spotting import spot
from thapal.recognition.lines.transcript import LineSpan, Transcript
from thapal.training.keyed.expected import SHORTEST, Expected

# The network reads this mail badly, so it is believed far less here than when it sorts.
OTHER_CHARACTER, OTHER_DIGIT = 4e-3, 0.02
MISSED, EXTRA = 3e-4, 5e-3
BREAK_WITHIN, RUN_TOGETHER = 0.6, 0.01
COMMON_WORD_DOUBT = 1.0  # nats, besides the word's share of all words
LEAST_GAIN = 4.0
MOST_MARGIN = 4.5  # frames of a strip on either side of a stretch's characters: about one character
SURE_PEAK = 0.7

_HEARD_AS = np.full((BREAK, BREAK), OTHER_CHARACTER)
_HEARD_AS[FIRST_DIGIT:, FIRST_DIGIT:] = OTHER_DIGIT
np.fill_diagonal(_HEARD_AS, 1.0)


class StretchKind(Enum):
    CODE = auto()
    NAME = auto()
    COMMON = auto()  # a word such as Road or Nagar
    AGREED = auto()  # any word or number that both networks read alike


class Heard(NamedTuple):
    """What the networks made of one character of a stretch."""

    meant: str
    heard: str  # `meant`, if either network read that; else nothing, or one character or more
    peak: float  # how sure the reading is
    end: float  # where the character's ink ends, as a share of the line


class TaughtStretch(NamedTuple):
    span: LineSpan  # with room on either side, but none of its neighbours' characters
    text: str
    kind: StretchKind
    characters: Sequence[Heard] = ()


class _Find(NamedTuple):
    log_odds: float
    text: str
    kind: StretchKind
    reader: Transcript
    span: LineSpan  # from the first character's frame to the last's


def stretches_in(readings: Sequence[Transcript], expected: Expected) -> list[TaughtStretch]:
    """`readings` are of one line, the line network's first. No two stretches overlap."""
    finds = [find for transcript in readings for find in _finds(transcript, expected)]
    kept: list[_Find] = []
    for find in sorted(finds, key=lambda find: -find.log_odds):
        if not any(find.span.overlap(other.span) > 0 for other in kept):
            kept.append(find)
    return [_stretch(find, readings) for find in kept]


def agreed_words(first: Transcript, second: Transcript) -> Iterator[TaughtStretch]:
    """Two networks that learnt from different writing seldom make the same mistake."""
    others = list(_words(second))
    for text, span, peak in _words(first):
        if peak > SURE_PEAK and any(text == other and span.overlap(at) > 0.5 for other, at, _ in others):
            yield TaughtStretch(_with_room(span, first, len(first.frames)), text, StretchKind.AGREED)


def _words(transcript: Transcript) -> Iterator[tuple[str, LineSpan, float]]:
    for word in re.finditer(r"[a-z0-9]{3,}", transcript.text):
        first, end = word.span()
        span = transcript.span(transcript.at.item(first), transcript.at.item(end - 1) + 1)
        yield word[0], span, float(transcript.peaks[first:end].min())


def _finds(transcript: Transcript, expected: Expected) -> Iterator[_Find]:
    frames, edges = _lenient(transcript.frames)
    for sought, narrowing in ((expected, 0.0), (_common_words(), 0.2)):
        if not sought.texts:
            continue
        found, gains = spot(frames, edges, sought.trie, LEAST_GAIN, narrowing)
        for (entry, first, end), gain in zip(found.tolist(), gains.tolist(), strict=True):
            text = sought.texts[entry]
            kind = (
                StretchKind.CODE
                if text.isdigit()
                else StretchKind.NAME
                if sought is expected
                else StretchKind.COMMON
            )
            if (log_odds := gain + sought.log_odds[text]) > 0:
                yield _Find(log_odds, text, kind, transcript, transcript.span(first, end))


def _lenient(chances: Floats) -> tuple[Floats, Floats]:
    """As `spot` takes them, with letters and digits alike."""
    characters = chances[:, :BREAK] @ _HEARD_AS + MISSED
    nothing = np.minimum(chances[:, BLANK] + BREAK_WITHIN * chances[:, BREAK] + EXTRA, 1)
    parting = chances[:, BREAK:BLANK].sum(axis=1)
    edges = np.maximum(np.append(parting, 1), np.append(1, parting))
    return np.ascontiguousarray(np.column_stack([characters, nothing]).T), np.maximum(edges, RUN_TOGETHER)


@cache
def _common_words() -> Expected:
    _, texts, meanings = markers("latin")
    shares = zip(texts, meanings, strict=True)
    return Expected(
        {
            text: math.log(sum(share.values())) - COMMON_WORD_DOUBT
            for text, share in shares
            if len(text) >= SHORTEST
        }
    )


def _stretch(find: _Find, readings: Sequence[Transcript]) -> TaughtStretch:
    span = _with_room(find.span, find.reader, len(readings[0].frames))
    opinions = zip(*(_aligned(find.text, transcript, span) for transcript in readings), strict=True)
    return TaughtStretch(span, find.text, find.kind, [_joined(each[0], each[-1]) for each in opinions])


def _joined(first: Heard, second: Heard) -> Heard:
    """Either network may vouch for a character. If both read the same other one, the surer counts."""
    if first.heard == second.heard:
        return first._replace(peak=max(first.peak, second.peak))
    return second if second.heard == second.meant else first


def _with_room(span: LineSpan, transcript: Transcript, frames: int) -> LineSpan:
    """Halfway to the characters on either side."""
    places = transcript.places[transcript.classes < BREAK]
    before, after = places[places < span.start].max(initial=-1), places[places > span.end].min(initial=2)
    room = MOST_MARGIN / frames
    start = max((before + span.start) / 2, span.start - room, 0)
    return LineSpan(float(start), float(min((span.end + after) / 2, span.end + room, 1)))


def _aligned(text: str, transcript: Transcript, span: LineSpan) -> list[Heard]:
    """By the fewest edits. A character too many goes with the one before it."""
    places = transcript.places
    within = np.flatnonzero((transcript.classes < BREAK) & (places > span.start) & (places < span.end))
    read = [transcript.text[at] for at in within.tolist()]
    owners = _owners(text, read)
    ends = np.append((places[within][1:] + places[within][:-1]) / 2, span.end).tolist()
    peaks, end, found = transcript.peaks[within].tolist(), span.start, []
    for position, meant in enumerate(text):
        own = [at for at, owner in enumerate(owners) if owner == position]
        end = ends[own[-1]] if own else end
        # That a character is missing is as sure as the reading of all the others.
        peak = min([peaks[at] for at in own] or peaks or [0.0])
        found.append(Heard(meant, "".join(read[at] for at in own), peak, end))
    return found


def _owners(text: str, read: Sequence[str]) -> list[int]:
    """[character read] the position in the text that it stands for."""
    paths: list[tuple[float, list[int]]] = [(count, [0] * count) for count in range(len(read) + 1)]
    for position, meant in enumerate(text):
        above, paths = paths, [(position + 1, [])]
        for at, heard in enumerate(read):
            paired = above[at][0] + 0.9 * (heard != meant), [*above[at][1], position]
            extra = paths[at][0] + 1, [*paths[at][1], position]
            missing = above[at + 1][0] + 1, above[at + 1][1]
            paths.append(min(paired, extra, missing, key=lambda path: path[0]))
    return paths[-1][1]
