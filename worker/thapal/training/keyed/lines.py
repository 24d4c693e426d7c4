"""Cuts the lines out of a keyed piece, as a worker does, and keeps what learning needs of each."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import cv2

from thapal.arrays import Grey
from thapal.image.page.contrast import STRIP_ROWS, strip_darkness
from thapal.image.page.strips import STRIP_SPREAD, strip_of_a_word
from thapal.image.word import prepare
from thapal.recognition.address.looks import looks_at
from thapal.recognition.address.reader import LineReader
from thapal.recognition.evidence import Evidence
from thapal.recognition.layouts import LAYOUTS
from thapal.recognition.lines.finds import ReadLine
from thapal.recognition.lines.transcript import LineSpan, Transcript
from thapal.recognition.pipeline import Pipeline
from thapal.recognition.trace import Trace
from thapal.training.keyed.expected import Expected
from thapal.training.keyed.stretches import StretchKind, stretches_in

# A line is kept larger than a strip and with more room, so that it can be bent without blurring.
ZOOM, KEPT_ROWS = 1.25, 48
_MARGIN = round(KEPT_ROWS - ZOOM * STRIP_ROWS) // 2
ENOUGH_AT_FIRST = 2  # stretches of the label; with so many, the costly second opinion is not asked
_BY_LAYOUT = ("piece", "postcode")  # whose lines only their layout can find


@dataclass(frozen=True, eq=False)
class KeptLine:
    grey: Grey
    second_opinion: Transcript | None
    struck: list[LineSpan]

    @classmethod
    def of(cls, line: ReadLine) -> "KeptLine":
        return cls(
            line.strip.grey(KEPT_ROWS, STRIP_SPREAD * ZOOM, line.strip.stretch),
            line.transcripts[1] if len(line.transcripts) > 1 else None,
            [span for span, chance in line.strikes if chance > 0.5],
        )

    @property
    def width(self) -> int:
        """As a strip."""
        return round(len(self.grey[0]) / ZOOM)

    @cached_property
    def darkness(self) -> Grey:
        size = self.width, STRIP_ROWS
        return strip_darkness(cv2.resize(self.grey[_MARGIN:-_MARGIN], size, interpolation=cv2.INTER_AREA))


class LineCutter:
    def __init__(self, pipeline: Pipeline) -> None:
        lexicon, networks = pipeline.lexicon, pipeline.lines
        self._reader = LineReader(lexicon, networks, reads_names=False)  # the label says which names to seek
        self._layouts = {name: LAYOUTS[name](lexicon, pipeline.recognisers, networks) for name in _BY_LAYOUT}

    def lines_of(self, grey: Grey, layout: str, expected: Expected) -> list[KeptLine]:
        """From the first look that shows enough of the label. May raise `UnreadableScan`."""
        best: Sequence[ReadLine] = ()
        most = 0
        for number, lines in enumerate(self._looks(grey, layout)):
            found = _count(lines, expected)
            if not best or found > most or found == most > 0:
                best, most = lines, found
            if most >= (1 if number else ENOUGH_AT_FIRST):
                break
        if not most:  # writing that is read badly is often taken to be on its head
            turned = self._reader.turned(best)
            best = turned if _count(turned, expected) else best
        return list(map(KeptLine.of, best))

    def _looks(self, grey: Grey, layout: str) -> Iterator[Sequence[ReadLine]]:
        """The second has the second opinion. Of a whole piece, they hold only the addressee's lines."""
        if layout == "name":
            lines = self._reader.read_strips([strip_of_a_word(prepare(grey))], Trace())
            yield self._reader.read_again(lines)
        elif layout == "address":
            yield from (
                look.lines
                for number, look in enumerate(looks_at(grey, self._reader, Trace()))
                if not (number and look.hasty)
            )
        else:
            look: Evidence | None = self._layouts[layout].read(grey, Trace())
            while look is not None:
                yield look.seen.lines if look.seen else ()
                look = look.closer_look() if look.closer_look else None


def _count(lines: Sequence[ReadLine], expected: Expected) -> int:
    found = (stretch for line in lines for stretch in stretches_in(line.transcripts, expected))
    return sum(stretch.kind is not StretchKind.COMMON for stretch in found)
