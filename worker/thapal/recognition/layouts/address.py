"""Layout `address`: the scan is one whole address block."""

from collections.abc import Iterator, Sequence
from typing import ClassVar

import cv2
import numpy as np

from thapal.arrays import Grey
from thapal.engines.lines import LineNetworks
from thapal.image.page.lines import find_lines
from thapal.image.page.sheet import sheet_of
from thapal.image.page.strips import strip_of_a_word
from thapal.image.word import prepare
from thapal.lexicon import Lexicon
from thapal.recognition.address.blocks import BlockReader, not_struck_out, with_closer_looks
from thapal.recognition.address.looks import looks_at
from thapal.recognition.address.reader import turn_of
from thapal.recognition.address.sections import sections_of, shares_in_a_block
from thapal.recognition.address.wording import Wording
from thapal.recognition.evidence import Evidence, LinesRead, Match
from thapal.recognition.recogniser import Recogniser
from thapal.recognition.trace import Trace
from thapal.recognition.warm_up import boxed_scrawl, printed_block, scrawl
from thapal.verdict import Cause

NOT_FOUND = "no listed town or postcode was found in the address"


class AddressLayout:
    # A block's wording always leaves a little doubt about which name is the town, even in clear print.
    usual_error_rate: ClassVar[float] = 0.01

    def __init__(self, lexicon: Lexicon, recognisers: Sequence[Recogniser], lines: LineNetworks) -> None:
        self._blocks = BlockReader(lexicon, recognisers, lines)

    def read(self, grey: Grey, trace: Trace) -> Evidence:
        evidence = with_closer_looks(self._looks(grey, trace))
        if evidence is None:
            sheet_of(grey)  # raises if the scan is blank
            return Evidence(self._blocks.other_names(grey, trace), if_unknown=NOT_FOUND)
        return evidence

    def warm_up(self) -> None:
        list(self._looks(printed_block(), Trace()))
        self._blocks.lines.other_scripts.warm_up(strip_of_a_word(prepare(scrawl())))
        block = np.pad(boxed_scrawl(), 120, constant_values=255)
        self._blocks.other_names(cv2.circle(block, (500, 160), 50, (0,), 2), Trace())  # with a postmark
        find_lines(block)

    def _looks(self, grey: Grey, trace: Trace) -> Iterator[Evidence]:
        blocks = self._blocks
        other_names: dict[bool, list[Match]] = {}  # of the scan, and of a mended copy
        for number, (image, lines) in enumerate(looks_at(grey, blocks.lines, trace)):
            if not lines:
                continue
            sections = sections_of(lines)
            chosen = [
                (s, share) for s, share in zip(sections, shares_in_a_block(sections), strict=True) if share
            ]
            wording = Wording(blocks.lines, grey.shape)
            addresses = [wording.address(section.lines, share) for section, share in chosen]
            if addresses and blocks.wants_a_word_model(lines, in_doubt=number > 0):
                if (mended := image is not grey) not in other_names:
                    other_names[mended] = blocks.other_names(image, trace)
                addresses = [
                    address._replace(names=not_struck_out(other_names[mended], lines, image))
                    for address in addresses
                ]
            trace.lap("recognise")
            yield Evidence(
                addresses=addresses,
                model=blocks.lines.version_that_read(lines),
                turn=turn_of(lines),
                cause=Cause.STRUCK_OUT if any(section.has_a_strike for section, _ in chosen) else None,
                if_unknown=NOT_FOUND,
                seen=LinesRead(grey, lines),
            )
