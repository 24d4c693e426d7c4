"""Layout `postcode`: the scan is one postcode, cut out."""

from collections.abc import Iterator, Sequence
from typing import ClassVar

from thapal.arrays import Grey
from thapal.engines.lines import LineNetworks
from thapal.image.page.blobs import in_rows
from thapal.image.page.strips import cut_strip, strip_of_a_word
from thapal.image.word import prepare
from thapal.lexicon import Lexicon
from thapal.recognition.address.blocks import with_closer_looks
from thapal.recognition.address.reader import LineReader
from thapal.recognition.evidence import Address, Evidence, LinesRead, WrittenCode
from thapal.recognition.lines.finds import ReadLine
from thapal.recognition.lines.postcodes import Digits, agreed, digits_in, whole_line_digits
from thapal.recognition.lines.transcript import Transcript
from thapal.recognition.recogniser import Recogniser
from thapal.recognition.trace import Trace
from thapal.recognition.warm_up import scrawl
from thapal.verdict import Cause

CODE_ODDS = 300.0  # that a cut-out is a code, when it is as likely as not to have that many digits
SUREST = 1e-3
DETECTOR_PIXELS = 16_000


class PostcodeLayout:
    usual_error_rate: ClassVar[float] = 0.001

    def __init__(self, lexicon: Lexicon, recognisers: Sequence[Recogniser], lines: LineNetworks) -> None:
        self._reader = LineReader(lexicon, lines, reads_names=False)

    def read(self, grey: Grey, trace: Trace) -> Evidence:
        return with_closer_looks(self._looks(grey, trace)) or Evidence()

    def warm_up(self) -> None:
        list(self._looks(scrawl(), Trace()))

    def _looks(self, grey: Grey, trace: Trace) -> Iterator[Evidence]:
        """Nothing confirms a code that stands alone, so both networks always read it."""
        networks = self._reader.networks
        strips = [strip_of_a_word(prepare(grey))]  # raises if the scan is blank
        rows = in_rows(networks.detect(grey, min((DETECTOR_PIXELS / grey.size) ** 0.5, 2.0)), 10)
        strips += [cut_strip(grey, row) for row in sorted(rows, key=lambda row: -row.length)[:2]]
        trace.lap("clean")
        readings = [
            (self._digits(line := ReadLine(s, (self._reader.transcribe(s),)), line.transcript), line)
            for s in strips
        ]
        readings.sort(
            key=lambda reading: -reading[0].whole * reading[0].apart * reading[0].chances.max(axis=1).prod()
        )
        digits, line = readings[0]
        if len(readings) > 1:
            digits = (
                agreed(digits, readings[1][0], 0.5)
                if len(digits.chances) == len(readings[1][0].chances)
                else digits
            )
        second = Transcript(networks.second_opinion(line.strip))
        if len((other := self._digits(line, second)).chances) == len(digits.chances):
            digits = agreed(digits, other)
        trace.lap("recognise")
        standing = min(reading[1].standing(digits.span) for reading in readings)
        odds = (
            CODE_ODDS
            * digits.apart
            * digits.whole
            / (1 - digits.whole + SUREST)
            * (standing > 0.5)
            * standing
        )
        yield Evidence(
            addresses=[Address(1.0, [WrittenCode(digits.chances, odds)], as_written=True)],
            model=networks.version,
            cause=Cause.STRUCK_OUT if standing <= 0.5 else None,
            if_unknown="the writing is no listed postcode",
            seen=LinesRead(grey, [ReadLine(line.strip, (line.transcript, second), codes=[digits])]),
        )

    def _digits(self, line: ReadLine, transcript: Transcript) -> Digits:
        """Of the whole line, or of a part, where a label stands beside the code."""
        lengths = self._reader.code_lengths
        found = [
            d
            for length in lengths
            for d in (whole_line_digits(transcript, length), *digits_in(transcript, length))
        ]
        return max(found, key=lambda digits: digits.whole * digits.apart)
