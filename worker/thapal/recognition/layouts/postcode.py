"""Layout `postcode`: the scan is one postcode, cut out."""

from collections.abc import Sequence
from typing import ClassVar

from thapal.alphabets.scripts import MODULES
from thapal.arrays import Grey
from thapal.engines.lines import LineNetworks
from thapal.image.page.blobs import in_rows
from thapal.image.page.strips import Strip, cut_strip, strip_of_a_word
from thapal.image.word import prepare
from thapal.lexicon import Lexicon
from thapal.recognition.address.blocks import script_networks
from thapal.recognition.address.reader import LineReader
from thapal.recognition.evidence import Address, Evidence, LinesRead, WrittenCode
from thapal.recognition.lines.finds import ReadLine
from thapal.recognition.lines.postcodes import Digits, agreed, digits_in, whole_line_digits
from thapal.recognition.lines.script_reading import ScriptReading
from thapal.recognition.lines.transcript import Transcript
from thapal.recognition.recogniser import Recogniser
from thapal.recognition.trace import Trace
from thapal.recognition.warm_up import scrawl
from thapal.verdict import Cause

CODE_ODDS = 300.0  # that a cut-out is a code, when it is as likely as not to have that many digits
SUREST = 1e-3
DETECTOR_PIXELS = 16_000
WIDEST_GAP = 10.0  # heights: every digit of the row belongs to the code
SAME_NETWORK, OTHER_NETWORK = 0.5, 0.8  # how much a further reading counts; at 0.5 it is only averaged in
PLAINLY_OWN_DIGITS = 0.7  # a share of them


class PostcodeLayout:
    usual_error_rate: ClassVar[float] = 0.001

    def __init__(self, lexicon: Lexicon, recognisers: Sequence[Recogniser], lines: LineNetworks) -> None:
        self._reader = LineReader(lexicon, lines, reads_names=False)
        networks = script_networks(lexicon, recognisers)
        self._with_own_digits = [networks[script] for script in networks if MODULES[script].OWN_DIGITS]

    def read(self, grey: Grey, trace: Trace) -> Evidence:
        """Nothing confirms a code that stands alone, so it is cut two ways, and both networks read it."""
        networks = self._reader.networks
        strips = [strip_of_a_word(prepare(grey))]  # raises if the scan is blank
        rows = in_rows(networks.detect(grey, min((DETECTOR_PIXELS / grey.size) ** 0.5, 2.0)), WIDEST_GAP)
        strips += [cut_strip(grey, row) for row in sorted(rows, key=lambda row: -row.length)[:2]]
        trace.lap("clean")

        lines = [ReadLine(strip, (self._reader.transcribe(strip),)) for strip in strips]
        readings = sorted(
            ((self._digits(line.transcript), line) for line in lines), key=lambda r: -_clarity(r[0])
        )
        digits, best = readings[0]
        second = Transcript(networks.second_opinion(best.strip))
        for other, _ in readings[1:2]:
            digits = _joined(digits, other, SAME_NETWORK)
        digits = _joined(digits, self._digits(second), OTHER_NETWORK)
        digits = self._perhaps_in_other_digits(digits, [line.strip for _, line in readings[:2]])
        trace.lap("recognise")

        struck = min(line.standing(digits.span) for line in lines) < 0.5
        odds = 0.0 if struck else CODE_ODDS * digits.apart * digits.whole / (1 - digits.whole + SUREST)
        return Evidence(
            addresses=[Address(1.0, [WrittenCode(digits.chances, odds)], as_written=True)],
            model=networks.version,
            cause=Cause.STRUCK_OUT if struck else None,
            if_unknown="the code is struck out" if struck else "the writing is no listed postcode",
            seen=LinesRead(grey, [ReadLine(best.strip, (best.transcript, second), codes=[digits])]),
        )

    def warm_up(self) -> None:
        self.read(scrawl(), Trace())

    def _perhaps_in_other_digits(self, latin: Digits, strips: Sequence[Strip]) -> Digits:
        """Where it is not plain which set of digits they are, both readings stand."""
        for network in self._with_own_digits:
            first = ScriptReading(network.model.alphabet, network.read(strips[0]))
            if first.has_own_digits:
                own = self._digits(first.outline)
                for strip in strips[1:]:
                    other = ScriptReading(network.model.alphabet, network.read(strip))
                    own = _joined(own, self._digits(other.outline), SAME_NETWORK)
                if first.own_digit_share < PLAINLY_OWN_DIGITS and len(own.chances) == len(latin.chances):
                    return own._replace(chances=(own.chances + latin.chances) / 2)
                return own
        return latin

    def _digits(self, transcript: Transcript) -> Digits:
        """Of the whole line, or of a part, where a label stands beside the code."""
        found = []
        for length in self._reader.code_lengths:
            found += [whole_line_digits(transcript, length), *digits_in(transcript, length)]
        return max(found, key=lambda digits: digits.whole * digits.apart)


def _clarity(digits: Digits) -> float:
    return digits.whole * digits.apart * float(digits.chances.max(axis=1).prod())


def _joined(one: Digits, other: Digits, independence: float) -> Digits:
    return agreed(one, other, independence) if len(one.chances) == len(other.chances) else one
