"""Layout `piece`: the scan is the whole face of a letter, card or parcel, any way up."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import ClassVar, NamedTuple

import cv2
import numpy as np

from thapal.alphabets.cues import Cue
from thapal.arrays import Grey
from thapal.engines.lines import LineNetworks
from thapal.image.page.faces import level_view
from thapal.image.page.lines import Box
from thapal.image.page.sheet import sheet_of
from thapal.image.page.strips import box_around
from thapal.lexicon import Lexicon
from thapal.recognition.address.blocks import BlockReader, not_struck_out, with_closer_looks
from thapal.recognition.address.reader import MOST_STRIPS, turn_of
from thapal.recognition.address.sections import Section, sections_of, with_repeated_codes
from thapal.recognition.address.wording import Wording
from thapal.recognition.evidence import BlockSeen, Evidence, LinesRead, Match
from thapal.recognition.lines.finds import ReadLine
from thapal.recognition.piece.addressee import RankedBlock, candidates_among, corners_around
from thapal.recognition.piece.columns import blocks_of
from thapal.recognition.piece.content import Content, ContentReader
from thapal.recognition.piece.survey import LETTER_PIXELS, FaceSurvey
from thapal.recognition.recogniser import Recogniser
from thapal.recognition.trace import Trace
from thapal.recognition.warm_up import printed_block
from thapal.verdict import Cause

FAINTEST_SHARE = 5e-4  # a block with less is not weighed, and its share counts as doubt
LIKELY_BLOCK = 0.3
SURE_BLOCK = 0.9  # a closer look then takes in only that block and what is near it
MOST_WEIGHED = 4
BLOCK_WITH_MARGIN, BLOCK_PIXELS = 1.15, 1_000_000  # what a word model is given
NO_ADDRESS = "there is no addressee's address on this face"

Groups = list[list[ReadLine]]  # the lines that run each way


class Look(NamedTuple):
    survey: FaceSurvey
    groups: Groups
    candidates: list[RankedBlock]  # likeliest first


class PieceLayout:
    usual_error_rate: ClassVar[float] = 0.01

    def __init__(self, lexicon: Lexicon, recognisers: Sequence[Recogniser], lines: LineNetworks) -> None:
        self._blocks = BlockReader(lexicon, recognisers, lines)

    def read(self, grey: Grey, trace: Trace) -> Evidence:
        survey = FaceSurvey.of(grey, self._blocks.lines.networks)
        if not survey.blobs:
            sheet_of(grey)  # raises if the scan is blank
        trace.lap("clean")
        return with_closer_looks(self._looks(survey, trace)) or Evidence()

    def warm_up(self) -> None:
        self.read(cv2.copyMakeBorder(printed_block(), 60, 60, 60, 60, cv2.BORDER_REPLICATE), Trace())

    def _looks(self, survey: FaceSurvey, trace: Trace) -> Iterator[Evidence]:
        look = self._look(survey, trace)
        if self._may_have_missed_writing(look):
            look = self._look(survey.by_the_detector(), trace)
        yield (first := self._evidence(look, trace, in_doubt=False))
        # With no address in sight, the second opinion is better spent on the detector's lines.
        if first.addresses or not look.survey.glanced:
            again = self._read_again(look)
            if again is not look and not self._may_have_missed_writing(again):
                yield self._evidence(again, trace)
        focus = [
            line.strip.course for c in look.candidates if c.share > SURE_BLOCK for line in c.section.lines
        ]
        if closer := look.survey.closer_by_the_detector(focus):
            yield self._evidence(self._read_again(self._look(closer, trace)), trace)

    def _look(self, survey: FaceSurvey, trace: Trace) -> Look:
        reader = self._blocks.lines
        return self._ranked(
            survey,
            [reader.read(survey.grey, rows, trace, MOST_STRIPS) for rows in survey.rows_by_direction()],
        )

    def _read_again(self, look: Look) -> Look:
        """The likeliest block, and the first lines of its rivals, where a heading may have been missed."""
        likely = [c.section.lines for c in look.candidates[:3] if c.share > FAINTEST_SHARE]
        again: dict[ReadLine, ReadLine] = {}
        for lines in (*likely[:1], *(lines[:1] for lines in likely[1:])):
            again |= zip(lines, self._blocks.lines.read_again(lines), strict=True)
        groups = [[again.get(line, line) for line in lines] for lines in look.groups]
        return self._ranked(look.survey, groups) if again else look

    def _evidence(self, look: Look, trace: Trace, *, in_doubt: bool = True) -> Evidence:
        survey, grey, candidates = look.survey, look.survey.grey, look.candidates
        outlines = [BlockSeen(corners_around(c.section), c.share, c.why) for c in candidates]
        seen = LinesRead(grey, candidates[0].section.lines if candidates else [], outlines)
        evidence = Evidence(model=self._blocks.lines.networks.version, seen=seen, barcodes=survey.barcodes)
        if not any(c.content.odds >= Content.UNREAD.odds and c.share > LIKELY_BLOCK for c in candidates):
            return replace(evidence, cause=Cause.NO_ADDRESS, if_unknown=NO_ADDRESS)
        wording, leader = Wording(self._blocks.lines, grey.shape, not in_doubt), candidates[0].section
        likely = [c for c in candidates[:MOST_WEIGHED] if c.share > FAINTEST_SHARE]
        addresses = [wording.address(c.section.lines, c.share) for c in likely]
        if self._blocks.wants_a_word_model(leader.lines, in_doubt=in_doubt):
            addresses[0] = addresses[0]._replace(names=self._other_names(grey, leader, trace))
        trace.lap("recognise")
        return replace(
            evidence,
            addresses=addresses,
            model=self._blocks.lines.version_that_read(leader.lines),
            turn=turn_of(leader.lines),
            box=box_around(outlines[0].corners, grey.shape),
            struck=lambda: leader.has_a_strike,
            if_unknown="no listed town or postcode was found in the addressee's block",
        )

    def _other_names(self, grey: Grey, section: Section, trace: Trace) -> list[Match]:
        corners = corners_around(section)
        along = (corners[1] - corners[0]) / np.linalg.norm(corners[1] - corners[0])
        centre = corners.mean(axis=0)
        view = level_view(grey, centre + BLOCK_WITH_MARGIN * (corners - centre), along, 1.0, BLOCK_PIXELS)

        def in_scan(box: Box) -> Box:
            ends = np.array([(box.x, box.y), (box.x + box.width, box.y + box.height)])
            return box_around(ends @ view.to_scan[:, :2].T + view.to_scan[:, 2], grey.shape)

        names = [m._replace(box=m.box and in_scan(m.box)) for m in self._blocks.other_names(view.grey, trace)]
        return not_struck_out(names, section.lines, grey)

    def _ranked(self, survey: FaceSurvey, groups: Groups) -> Look:
        sections = [
            section for lines in groups for block in blocks_of(lines) for section in sections_of(block)
        ]
        sections = with_repeated_codes(sections)
        reader = ContentReader(self._blocks.lines)
        on_a_label = len(survey.barcodes) > (survey.grey.size <= LETTER_PIXELS)
        contents = list(map(reader.of, sections))
        return Look(
            survey, groups, candidates_among(sections, contents, survey.outline, on_a_label=on_a_label)
        )

    def _may_have_missed_writing(self, look: Look) -> bool:
        """Whether the glance has, where it would matter. With no likely addressee, nothing is routed."""
        survey = look.survey
        if not survey.glanced or not look.candidates or look.candidates[0].share <= LIKELY_BLOCK:
            return False
        block = look.candidates[0].section
        courses = [line.strip.course for line in block.lines]
        places = survey.places_that_matter(courses, headed=block.heading is Cue.TO)
        return self._blocks.lines.has_unread_writing(survey.grey, courses, survey.blobs, places)
