"""Looks over a whole address: finds its lines, skims them for names, and reads each name closely."""

import math
from collections.abc import Sequence
from contextlib import suppress
from functools import cache, reduce
from typing import NamedTuple

from thapal.arrays import Grey
from thapal.errors import UnreadableScan
from thapal.image.page.lines import Line, lines_of
from thapal.image.page.sheet import sheet_of
from thapal.recognition.name_finder.mentions import WordMention, mentions_in
from thapal.recognition.name_finder.skimming import Skim, Skimmer
from thapal.recognition.recogniser import Recogniser
from thapal.recognition.trace import LinesFound, Trace

MOST_LINES = 16  # two addresses and a stamp; beyond that the shortest lines go unread
LIKELY = 3.0  # log odds of a name, past which no other script or way up is tried
WELL_READ = 7.0  # the gain of a cue that shows the script and the way up to be right
PLAINLY_LEGIBLE = 0.85  # a line that one script reads so well is shown to no other


class Survey(NamedTuple):
    page: LinesFound
    skims: list[Skim]
    mentions: list[WordMention]

    @property
    def makes_sense(self) -> bool:
        names = any(mention.readings[0].log_odds > LIKELY for mention in self.mentions)
        return names or any(cue.gain > WELL_READ for skim in self.skims for cue in skim.cues)


class Surveyor:
    """Finds the names in a block, in whatever script it is and whichever way up."""

    def __init__(self, recognisers: Sequence[Recogniser]) -> None:
        self._skimmers = [Skimmer(recogniser) for recogniser in recognisers]
        self._headline = any(recogniser.headline for recogniser in recognisers)

    def survey(self, grey: Grey, trace: Trace) -> Survey:
        survey = self._one_way_up(grey, trace, upside_down=False)
        if not survey.makes_sense:
            with suppress(UnreadableScan):
                if (turned := self._one_way_up(grey, trace, upside_down=True)).makes_sense:
                    return turned
        return survey

    def _one_way_up(self, grey: Grey, trace: Trace, *, upside_down: bool) -> Survey:
        sheet = sheet_of(grey, headline=self._headline, upside_down=upside_down)
        lines = lines_of(sheet)
        longest = sorted(range(len(lines)), key=lambda number: -_length(lines[number]))[:MOST_LINES]
        trace.lap("clean")

        @cache
        def skim(number: int, skimmer: Skimmer) -> Skim:
            return skimmer.skim(lines[number])

        def skims(*, every_script: bool) -> list[Skim]:
            return [
                reduce(Skim.merged, (skim(number, skimmer) for skimmer in self._skimmers))
                if every_script or skim(number, leader).looks_foreign
                else skim(number, leader)
                for number in sorted(longest)
            ]

        # One line shows the block's script. Other scripts get the lines that look foreign, or all if no name
        # is found.
        probe, leader = longest[len(longest) // 3], self._skimmers[0]
        if skim(probe, leader).legibility < PLAINLY_LEGIBLE:
            leader = max(self._skimmers, key=lambda skimmer: skim(probe, skimmer).legibility)
        found = skims(every_script=False)
        if not upside_down and _best_odds(found) < LIKELY:
            found = skims(every_script=True)
        survey = Survey(LinesFound(grey, sheet, lines), found, mentions_in(found, grey))
        trace.lap("recognise")
        return survey


def _best_odds(skims: Sequence[Skim]) -> float:
    return max((find.log_odds for skim in skims for find in skim.names), default=-math.inf)


def _length(line: Line) -> int:
    return int((line.clusters.rights - line.clusters.lefts).sum())
