"""Joins the lines of all the keyed pieces with the stretches of them that may be taught."""

from collections import Counter
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from thapal.arrays import Floats, Grey
from thapal.recognition.lines.transcript import LineSpan, Transcript
from thapal.training.keyed.expected import Expected
from thapal.training.keyed.lines import KeptLine
from thapal.training.keyed.stretches import StretchKind, TaughtStretch, agreed_words, stretches_in
from thapal.training.keyed.trust import Habits

# How much a stretch adds to the chance that its line is shown.
WORTH = {StretchKind.CODE: 2.0, StretchKind.NAME: 1.5, StretchKind.COMMON: 0.7, StretchKind.AGREED: 0.4}
BARE_LINE = 0.08


class CutPiece(NamedTuple):
    lines: Sequence[KeptLine]
    expected: Expected


class Lesson(NamedTuple):
    piece: int
    line: KeptLine
    stretches: Sequence[TaughtStretch]


def lessons_of(pieces: Sequence[CutPiece], read: Callable[[Grey], Floats], *, agreed: bool) -> list[Lesson]:
    """One for every line. With `agreed`, words that no label vouches for are taught too, if surely read."""
    found, spare = [], []
    for number, piece in enumerate(pieces):
        for line in piece.lines:
            first, second = Transcript(read(line.darkness)), line.second_opinion
            stretches = stretches_in([first, second] if second else [first], piece.expected)
            found.append(Lesson(number, line, _clear_of(stretches, line.struck)))
            taken = [*line.struck, *(stretch.span for stretch in stretches)]
            spare.append(_clear_of(list(agreed_words(first, second)), taken) if agreed and second else [])
    habits = Habits(stretch for lesson in found for stretch in lesson.stretches)
    return [
        lesson._replace(stretches=[*habits.trusted(lesson.stretches), *words])
        for lesson, words in zip(found, spare, strict=True)
    ]


def chances_of(lessons: Sequence[Lesson]) -> Floats:
    """Of showing each. A text on many pieces counts for less, or the network would learn to guess it."""
    counts = Counter(stretch.text for lesson in lessons for stretch in lesson.stretches)
    worth = np.array(
        [BARE_LINE + sum(WORTH[s.kind] / counts[s.text] ** 0.4 for s in one.stretches) for one in lessons]
    )
    return np.asarray(worth / worth.sum())


def pieces_with(lessons: Sequence[Lesson], *kinds: StretchKind) -> int:
    return len({one.piece for one in lessons if any(stretch.kind in kinds for stretch in one.stretches)})


def _clear_of(stretches: Sequence[TaughtStretch], spans: Sequence[LineSpan]) -> list[TaughtStretch]:
    return [one for one in stretches if not any(one.span.overlap(span) > 0.2 for span in spans)]
