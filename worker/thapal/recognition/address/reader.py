"""Reads the lines of a block: quickly at first, and again with more care when the decision asks for it."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from thapal.arrays import Grey
from thapal.engines.lines import LineNetworks
from thapal.engines.lines.classes import BREAK
from thapal.image.marks.gaps import with_dots_joined, with_streaks_filled
from thapal.image.page.blobs import Course, in_rows
from thapal.image.page.strips import Strip, cut_strip
from thapal.lexicon import Lexicon
from thapal.lexicon.names import SpelledNames
from thapal.lexicon.trie import Trie
from thapal.recognition.lines.finds import ReadLine
from thapal.recognition.lines.transcript import Transcript
from thapal.recognition.lines.wrapping import with_wrapped_words
from thapal.recognition.trace import Trace

FIRST_LOOK_PIXELS = 60_000
CLOSER = 1.6  # the scale of a second look, against the first
SMALLEST_HEIGHT = 11.0  # pixels, of writing that the detector parts into lines well
MOST_PIXELS = 500_000
WIDEST_GAP = 3.5  # heights, between the words of a line
MOST_LINES = 24
MOST_SECOND_OPINIONS = 6
USUAL_CODE_LENGTHS = (6, 5)  # looked for when the lexicon has no codes
MENDINGS = (with_dots_joined, with_streaks_filled)
FULL_LINE = 0.9  # of the longest; such a line may have run out of room
LETTERS_A_HEIGHT = 1.7
PROBES = 3
PLAINLY_LEGIBLE, FAIRLY_LEGIBLE = 0.55, 0.45  # of the letters that a line has room for


@dataclass(frozen=True)
class LineReader:
    lexicon: Lexicon
    networks: LineNetworks
    reads_names: bool  # or only codes and markers, as a word model has the Latin names

    @cached_property
    def names(self) -> SpelledNames | None:
        return self.lexicon.gazetteer.spelled(self.networks.model.alphabet) if self.reads_names else None

    @cached_property
    def code_lengths(self) -> tuple[int, ...]:
        length = self.lexicon.gazetteer.postcode_length
        return (length,) if length >= 3 else USUAL_CODE_LENGTHS

    def find(self, grey: Grey, scale: float) -> tuple[list[Course], float]:
        """The blobs of writing, and the scale that found them: a larger one, if the writing was too small."""
        blobs = self.networks.detect(grey, scale)
        height = usual_height(blobs) * scale
        closer = min(
            scale * (1.35 * SMALLEST_HEIGHT / height if blobs else 2.0),
            math.sqrt(MOST_PIXELS / grey.size),
            3.0,
        )
        if height < SMALLEST_HEIGHT and closer > 1.2 * scale:
            return self.networks.detect(grey, closer), closer
        return blobs, scale

    def read(
        self, grey: Grey, rows: Sequence[Course], trace: Trace, most: int = MOST_LINES
    ) -> list[ReadLine]:
        """In reading order, whichever way up they are."""
        strips = [cut_strip(grey, row) for row in sorted(rows, key=lambda row: -row.length)[:most]]
        trace.lap("clean")
        if not strips:
            return []
        strips, transcripts = self._upright(strips)
        transcripts += map(self.transcribe, strips[len(transcripts) :])
        lines = [self._with(ReadLine(strip), t) for strip, t in zip(strips, transcripts, strict=True)]
        trace.lap("recognise")
        return in_reading_order(lines)

    def transcribe(self, strip: Strip) -> Transcript:
        return Transcript(self.networks.read(strip.darkness()))

    def with_codes_checked(self, lines: Sequence[ReadLine]) -> list[ReadLine]:
        """With the second opinion only where a code is unclear."""
        unclear = [line for line in lines if any(c.is_unclear and c.span in line.clear_codes for c in line.codes)]
        return self._with_second_opinions(lines, unclear[-2:])

    def read_again(self, lines: Sequence[ReadLine]) -> list[ReadLine]:
        """With the second opinion for the lines that matter most: those with a code, and the last ones."""
        worth = [line for line in reversed(lines) if line.foreign < 0.5 or line.clear_codes or line.transcript.legible > 7]
        worth.sort(key=lambda line: (not line.clear_codes, not _has_words(line)))
        return self.unwrapped(self._with_second_opinions(lines, worth[:MOST_SECOND_OPINIONS]))

    def unwrapped(self, lines: Sequence[ReadLine], *, codes_only: bool = False) -> list[ReadLine]:
        widest = max((line.strip.course.length for line in lines), default=0)

        def wraps(above: ReadLine, line: ReadLine) -> bool:
            joint = above.transcript.text.rstrip()[-1:] + line.transcript.text.lstrip()[:1]
            return above.strip.course.length > FULL_LINE * widest and (joint.isdigit() or not codes_only)

        trie = None if codes_only else self._trie
        return [*lines[:1], *(
            with_wrapped_words(above, line, trie, self.code_lengths) if wraps(above, line) else line
            for above, line in pairwise(lines)
        )]

    def looks_at(self, grey: Grey, trace: Trace) -> Iterator[list[ReadLine]]:
        """Ever more costly readings of one block."""
        blobs, scale = self.find(grey, min(math.sqrt(FIRST_LOOK_PIXELS / grey.size), 2.0))
        if lines := self.read(grey, in_rows(blobs, WIDEST_GAP), trace):
            lines = self.with_codes_checked(lines)
            yield self.unwrapped(lines, codes_only=True)
            yield self.read_again(lines)
        closer = min(scale * CLOSER, math.sqrt(MOST_PIXELS / grey.size))
        mended = next((found for mend in MENDINGS if (found := mend(grey)) is not None), None)
        if mended is not None:
            yield self.read_again(self.read(mended, in_rows(self.find(mended, scale)[0], WIDEST_GAP), trace))
        if closer > 1.2 * scale:
            rows = in_rows(self.networks.detect(grey, closer), WIDEST_GAP)
            yield self.read_again(self.read(grey, rows, trace))

    @property
    def _trie(self) -> Trie | None:
        return self.names.trie if self.names else None

    def _upright(self, strips: list[Strip]) -> tuple[list[Strip], list[Transcript]]:
        """Turned if need be, with the transcripts of the first few, which is all that it takes to tell."""
        transcripts = [self.transcribe(strip) for strip in strips[:PROBES]]
        if (legibility := _legibility(strips[:PROBES], transcripts)) >= PLAINLY_LEGIBLE:
            return strips, transcripts
        turned = [strip.turned() for strip in strips]
        others = [self.transcribe(strip) for strip in turned[:PROBES]]
        if max(legibility, other := _legibility(strips[:PROBES], others)) >= FAIRLY_LEGIBLE:
            return (turned, others) if other > 1.2 * legibility else (strips, transcripts)
        # Perhaps another script. The network knows those when they are upright, and reads their digits.
        transcripts += map(self.transcribe, strips[PROBES:])
        others += map(self.transcribe, turned[PROBES:])
        return (turned, others) if _sureness(others) > _sureness(transcripts) + 1 else (strips, transcripts)

    def _with_second_opinions(self, lines: Sequence[ReadLine], chosen: Sequence[ReadLine]) -> list[ReadLine]:
        return [
            self._with(line, Transcript(self.networks.second_opinion(line.strip))) if line in chosen and len(line.transcripts) == 1 else line
            for line in lines
        ]

    def _with(self, line: ReadLine, transcript: Transcript) -> ReadLine:
        return line.read_as(transcript, self._trie, self.code_lengths)


def usual_height(courses: Sequence[Course], quantile: float = 0.5) -> float:
    """The median or another quantile, with each course weighed by the letters that it has room for."""
    ordered = sorted(courses, key=lambda course: course.height)
    letters = np.cumsum([course.length / course.height for course in ordered])
    return ordered[int(np.searchsorted(letters, letters[-1] * quantile))].height if ordered else 0.0


def in_reading_order(lines: Sequence[ReadLine]) -> list[ReadLine]:
    """From the top down, and of two level lines the left one first."""
    along = sum((line.strip.course.along * line.strip.course.length for line in lines), np.zeros(2))
    down = np.array([-along[1], along[0]]) + 0.03 * along
    return sorted(lines, key=lambda line: float(line.strip.course.centre @ down))


def turn_of(lines: Sequence[ReadLine]) -> int:
    """Degrees anticlockwise that make these lines level and upright."""
    along = sum((line.strip.course.along * line.strip.course.length for line in lines), np.zeros(2))
    return round(math.degrees(math.atan2(along[1], along[0]))) % 360


def _legibility(strips: Sequence[Strip], transcripts: Sequence[Transcript]) -> float:
    room = LETTERS_A_HEIGHT * sum(strip.course.length / strip.course.height for strip in strips)
    return sum(t.legible * (1 - t.foreign / 2) for t in transcripts) / max(room, 1)


def _sureness(transcripts: Sequence[Transcript]) -> float:
    """Each character counts for its being plain, and against for its being a guess."""
    peaks = np.concatenate([t.peaks[t.classes < BREAK] for t in transcripts])
    return float((peaks**2 - 0.6).sum())


def _has_words(line: ReadLine) -> bool:
    """Unlike a scrap, or a phone number with its label."""
    text = line.transcript.text
    return len(text) > 1 and not (sum(map(str.isdigit, text)) >= 9 and sum(map(str.isalpha, text)) <= 8)
