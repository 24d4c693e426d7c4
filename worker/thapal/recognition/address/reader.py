"""Reads lines of writing with the line network, the right way up, and with the second opinion on request."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from thapal.alphabets import alphabet_for
from thapal.arrays import Floats, Grey
from thapal.engines.lines import LineNetworks
from thapal.engines.lines.classes import BREAK
from thapal.engines.script_lines import ScriptNetwork
from thapal.image.page.blobs import Course
from thapal.image.page.strips import Strip, cut_strip
from thapal.image.page.unread import unread_spots
from thapal.lexicon import Lexicon
from thapal.lexicon.names import SpelledNames
from thapal.lexicon.trie import Trie
from thapal.recognition.address.scripts import OtherScripts
from thapal.recognition.lines.finds import ReadLine
from thapal.recognition.lines.postcodes import Digits, agreed, digits_in
from thapal.recognition.lines.transcript import Transcript
from thapal.recognition.lines.wrapping import with_wrapped_words
from thapal.recognition.trace import Trace

MOST_LINES, MOST_STRIPS = 24, 48  # of a block; of a whole face
MOST_SECOND_OPINIONS = 6
NARROWED = 0.75  # the second opinion reads real handwriting as well at this width
CODE_MARGIN = 0.55  # heights, on each side of a code that is read again
USUAL_CODE_LENGTHS = (6, 5)  # looked for when the lexicon has no codes
FULL_LINE = 0.9  # of the longest; such a line may have run out of room
LETTERS_A_HEIGHT = 1.7
SQUARE_ENOUGH = 2.5  # degrees; writing slopes this much on a piece that lies square
BARELY_LEGIBLE = 0.18  # another script is less so, both ways up
PROBES = 3
MOST_SPOTS, SOME_WRITING = 6, 1.3  # that are looked at; characters
PLAINLY_LEGIBLE, FAIRLY_LEGIBLE = 0.55, 0.45  # of the letters that a line has room for


@dataclass(frozen=True)
class LineReader:
    lexicon: Lexicon
    networks: LineNetworks
    reads_names: bool  # or only codes and markers, as a word model has the Latin names
    script_networks: Mapping[str, ScriptNetwork] = field(default_factory=dict)  # by script

    def names_in(self, script: str) -> SpelledNames:
        return self.lexicon.gazetteer.spelled(alphabet_for(script))

    @cached_property
    def other_scripts(self) -> OtherScripts:
        return OtherScripts(self.lexicon, self.script_networks, self._trie, self.code_lengths)

    @cached_property
    def code_lengths(self) -> tuple[int, ...]:
        length = self.lexicon.gazetteer.postcode_length
        return (length,) if length >= 3 else USUAL_CODE_LENGTHS

    def read(
        self, grey: Grey, rows: Sequence[Course], trace: Trace, most: int = MOST_LINES
    ) -> list[ReadLine]:
        """In reading order, whichever way up they are."""
        longest = sorted(rows, key=lambda row: -row.length)[:most]
        return self.read_strips([cut_strip(grey, row) for row in longest], trace)

    def read_strips(self, strips: Sequence[Strip], trace: Trace) -> list[ReadLine]:
        trace.lap("clean")
        if not strips:
            return []
        strips, transcripts = self._upright(
            sorted(strips, key=lambda strip: -strip.course.length)[:MOST_STRIPS]
        )
        transcripts += map(self.transcribe, strips[len(transcripts) :])
        lines = [self._with(ReadLine(strip), t) for strip, t in zip(strips, transcripts, strict=True)]
        lines = self.other_scripts.read(lines)
        trace.lap("recognise")
        return in_reading_order(lines)

    def has_unread_writing(
        self,
        grey: Grey,
        block: Sequence[Course],
        others: Sequence[Course] = (),
        places: Sequence[Floats] = (),
    ) -> bool:
        """A thumb and the corner of a frame are as busy as writing, but have no letters."""
        if not block or len(spots := unread_spots(grey, block, others, places)) > MOST_SPOTS:
            return True
        return any(self.transcribe(cut_strip(grey, spot)).characters > SOME_WRITING for spot in spots)

    def turned(self, lines: Sequence[ReadLine]) -> list[ReadLine]:
        """Read the other way up."""
        strips = [line.strip.turned() for line in reversed(lines)]
        return self.other_scripts.read(
            [self._with(ReadLine(strip), self.transcribe(strip)) for strip in strips]
        )

    def version_that_read(self, lines: Sequence[ReadLine]) -> str:
        """Of the model that read most of them."""
        scripts = [
            line.in_script.alphabet.script for line in lines if line.in_script and not line.has_english
        ]
        if 2 * len(scripts) <= len(lines):
            return self.networks.version
        return self.script_networks[max(scripts, key=scripts.count)].model.version

    def transcribe(self, strip: Strip) -> Transcript:
        return Transcript(self.networks.read(strip.darkness()))

    def with_codes_checked(self, lines: Sequence[ReadLine]) -> list[ReadLine]:
        """With the second opinion on the digits of an unclear code, and on nothing else."""
        lines_to_check = [line for line in lines if not line.has_own_digits]
        unclear = [
            c for line in lines_to_check for c in line.codes if c.is_unclear and c.span in line.clear_codes
        ]
        chosen = {id(code) for code in unclear[-2:]}
        return [
            replace(line, codes=[self._checked(line, c) if id(c) in chosen else c for c in line.codes])
            if chosen.intersection(map(id, line.codes))
            else line
            for line in lines
        ]

    def read_again(self, lines: Sequence[ReadLine]) -> list[ReadLine]:
        return self.unwrapped(self.with_second_opinions(lines))

    def with_second_opinions(
        self, lines: Sequence[ReadLine], most: int = MOST_SECOND_OPINIONS
    ) -> list[ReadLine]:
        """For the lines that matter most: those with a code, and the last ones."""
        in_english = sum(line.foreign for line in lines) <= max(1.0, 0.35 * len(lines))
        worth = [line for line in reversed(lines) if in_english or line.foreign < 0.5 or line.clear_codes]
        worth = [line for line in worth if line.has_english or _has_a_doubtful_code(line)]
        worth.sort(key=lambda line: (not line.clear_codes, not _has_words(line)))
        return [
            self._with(line, Transcript(self.networks.second_opinion(line.strip, NARROWED)))
            if line in worth[:most] and len(line.transcripts) == 1
            else line
            for line in lines
        ]

    def unwrapped(self, lines: Sequence[ReadLine], *, codes_only: bool = False) -> list[ReadLine]:
        widest = max((line.strip.course.length for line in lines), default=0)

        def wraps(above: ReadLine, line: ReadLine) -> bool:
            joint = above.transcript.text.rstrip()[-1:] + line.transcript.text.lstrip()[:1]
            return above.strip.course.length > FULL_LINE * widest and (joint.isdigit() or not codes_only)

        trie = None if codes_only else self._trie
        return [
            *lines[:1],
            *(
                with_wrapped_words(above, line, trie, self.code_lengths) if wraps(above, line) else line
                for above, line in pairwise(lines)
            ),
        ]

    @cached_property
    def _trie(self) -> Trie | None:
        return self.names_in("latin").trie if self.reads_names else None

    def _upright(self, strips: list[Strip]) -> tuple[list[Strip], list[Transcript]]:
        """Turned if need be, with the transcripts of the first few, which is all that it takes to tell."""
        transcripts = [self.transcribe(strip) for strip in strips[:PROBES]]
        if (legibility := _legibility(strips[:PROBES], transcripts)) >= PLAINLY_LEGIBLE:
            return strips, transcripts
        if (upright := self.other_scripts.upright(strips[:PROBES])) is not None:
            return (strips, transcripts) if upright else ([strip.turned() for strip in strips], [])
        turned = [strip.turned() for strip in strips]
        others = [self.transcribe(strip) for strip in turned[:PROBES]]
        if max(legibility, other := _legibility(strips[:PROBES], others)) >= FAIRLY_LEGIBLE:
            return (turned, others) if other > 1.2 * legibility else (strips, transcripts)
        seen = [
            _legibility(way[:1], [Transcript(self.networks.second_opinion(way[0]))])
            for way in (strips, turned)
            if max(legibility, other) > BARELY_LEGIBLE
        ]
        if seen and max(seen) > max(FAIRLY_LEGIBLE, 1.5 * min(seen)):  # a difficult hand
            return (turned, others) if seen[1] > seen[0] else (strips, transcripts)
        # Perhaps another script. The network knows those when they are upright, and reads their digits.
        transcripts += map(self.transcribe, strips[PROBES:])
        others += map(self.transcribe, turned[PROBES:])
        return (turned, others) if _sureness(others) > _sureness(transcripts) + 2 else (strips, transcripts)

    def _checked(self, line: ReadLine, code: Digits) -> Digits:
        margin = CODE_MARGIN * line.strip.course.height / line.strip.course.length
        part = line.strip.part(max(code.span.start - margin, 0), code.span.end + margin)
        again = digits_in(Transcript(self.networks.second_opinion(part)), len(code.chances))
        if not again:
            return code._replace(apart=code.apart / 4)
        return agreed(code, again[0]._replace(span=code.span, apart=code.apart))

    def _with(self, line: ReadLine, transcript: Transcript) -> ReadLine:
        return line.read_as(transcript, self._trie, self.code_lengths)


def in_reading_order(lines: Sequence[ReadLine]) -> list[ReadLine]:
    """From the top down, and of two level lines the left one first."""
    along = sum((line.strip.course.along * line.strip.course.length for line in lines), np.zeros(2))
    down = np.array([-along[1], along[0]]) + 0.03 * along
    return sorted(lines, key=lambda line: float(line.strip.course.centre @ down))


def turn_of(lines: Sequence[ReadLine]) -> int:
    """Degrees anticlockwise that make these lines level and upright."""
    along = sum((line.strip.course.along * line.strip.course.length for line in lines), np.zeros(2))
    degrees = math.degrees(math.atan2(along[1], along[0]))
    square = 90 * round(degrees / 90)
    return (square if abs(degrees - square) < SQUARE_ENOUGH else round(degrees)) % 360


def clarity(lines: Sequence[ReadLine]) -> float:
    """From 0 to 1: how plainly the characters are read. Another script counts as plain."""
    peaks = [line.transcript.peaks[line.transcript.classes != BREAK] for line in lines]
    return float(sum((one**2).sum() for one in peaks) / max(sum(map(len, peaks)), 1))


def _legibility(strips: Sequence[Strip], transcripts: Sequence[Transcript]) -> float:
    room = LETTERS_A_HEIGHT * sum(strip.course.length / strip.course.height for strip in strips)
    return sum(t.legible * (1 - t.foreign / 2) for t in transcripts) / max(room, 1)


def _sureness(transcripts: Sequence[Transcript]) -> float:
    """Each character counts for its being plain, and against for its being a guess."""
    peaks = np.concatenate([t.peaks[t.classes < BREAK] for t in transcripts])
    return float((peaks**2 - 0.6).sum())


def _has_a_doubtful_code(line: ReadLine) -> bool:
    """Of the kind that the second opinion can read."""
    return not line.has_own_digits and any(code.is_unclear for code in line.codes)


def _has_words(line: ReadLine) -> bool:
    """Unlike a scrap, or a phone number with its label."""
    text = line.transcript.text
    return len(text) > 1 and not (sum(map(str.isdigit, text)) >= 9 and sum(map(str.isalpha, text)) <= 8)
