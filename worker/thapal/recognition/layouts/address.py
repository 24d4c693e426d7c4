"""Layout `address`: the scan is one whole address block."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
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
from thapal.recognition.address.blocks import BlockReader, not_in_a_region, not_struck_out, with_closer_looks
from thapal.recognition.address.looks import looks_at
from thapal.recognition.address.reader import turn_of
from thapal.recognition.address.sections import sections_of, shares_in_a_block
from thapal.recognition.address.wording import Wording
from thapal.recognition.evidence import Evidence, LinesRead, Match
from thapal.recognition.lines.finds import ReadLine
from thapal.recognition.recogniser import Recogniser
from thapal.recognition.trace import Trace
from thapal.recognition.warm_up import boxed_scrawl, printed_block, scrawl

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
        postmarked = cv2.circle(block, (500, 160), 50, (0,), 2)
        self._blocks.other_names(postmarked, Trace(), own_script=True)
        find_lines(block)

    def _looks(self, grey: Grey, trace: Trace) -> Iterator[Evidence]:
        blocks = self._blocks
        other_names: dict[bool, list[Match]] = {}  # of the scan, and of a mended copy
        careful_looks = 0
        for number, (image, lines, hasty) in enumerate(looks_at(grey, blocks.lines, trace)):
            if not lines:
                continue
            names: list[Match] = []
            if blocks.wants_a_word_model(lines, in_doubt=number > 0):
                if (mended := image is not grey) not in other_names:
                    other_names[mended] = blocks.other_names(image, trace)
                names = not_struck_out(other_names[mended], lines, image)
            evidence = self._evidence(grey, lines, names, trace, hasty=hasty)
            word_by_word = not hasty and not careful_looks and blocks.can_read_word_by_word(lines)
            careful_looks += not hasty
            yield replace(evidence, hasty=hasty or word_by_word)
            if word_by_word:
                names = not_struck_out(blocks.other_names(image, trace, own_script=True), lines, image)
                names = not_in_a_region(names, lines)
                # The same ink must not speak twice.
                without = [
                    replace(line, names=[]) if blocks.is_in_own_script(line) else line for line in lines
                ]
                yield self._evidence(grey, without, names, trace)

    def _evidence(
        self, grey: Grey, lines: Sequence[ReadLine], names: list[Match], trace: Trace, *, hasty: bool = False
    ) -> Evidence:
        sections, reader = sections_of(lines), self._blocks.lines
        chosen = [(s, share) for s, share in zip(sections, shares_in_a_block(sections), strict=True) if share]
        wording = Wording(reader, grey.shape, hasty)
        addresses = [wording.address(section.lines, share)._replace(names=names) for section, share in chosen]
        trace.lap("recognise")
        return Evidence(
            addresses=addresses,
            model=reader.version_that_read(lines),
            turn=turn_of(lines),
            struck=lambda: any(section.has_a_strike for section, _ in chosen),
            if_unknown=NOT_FOUND,
            seen=LinesRead(grey, lines),
        )
