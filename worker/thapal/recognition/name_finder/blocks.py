"""Reads a whole address: skims its lines for names, reads each name closely, and chooses among them."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache, reduce
from typing import NamedTuple

from thapal.arrays import Grey
from thapal.errors import UnreadableScan
from thapal.image.page.lines import Box, Line, find_lines
from thapal.lexicon import Lexicon
from thapal.recognition.decision import Decider
from thapal.recognition.name_finder.links import Board, Linker
from thapal.recognition.name_finder.mentions import Mention, mentions_in
from thapal.recognition.name_finder.skimming import Skim, Skimmer
from thapal.recognition.name_finder.weighing import ScoredReading, bundled_weights, destinations
from thapal.recognition.recogniser import Recogniser
from thapal.recognition.stopwatch import Stopwatch
from thapal.verdict import Reason, Verdict

MOST_LINES = 16  # two addresses and a stamp; beyond that the shortest lines go unread
LIKELY = 3.0  # log odds of a name, past which no other script or way up is tried
WELL_READ = 7.0  # the gain of a cue that shows the script and the way up to be right
PLAINLY_LEGIBLE = 0.85  # a line that one script reads so well is shown to no other


class Survey(NamedTuple):
    skims: list[Skim]
    mentions: list[Mention]

    @property
    def makes_sense(self) -> bool:
        names = any(mention.readings[0].log_odds > LIKELY for mention in self.mentions)
        return names or any(cue.gain > WELL_READ for skim in self.skims for cue in skim.cues)


class Surveyor:
    """Finds the names in a block, in whatever script it is and whichever way up."""

    def __init__(self, recognisers: Sequence[Recogniser]) -> None:
        self._skimmers = [Skimmer(recogniser) for recogniser in recognisers]
        self._headline = any(recogniser.headline for recogniser in recognisers)

    def survey(self, grey: Grey, watch: Stopwatch) -> Survey:
        survey = self._one_way_up(grey, watch, upside_down=False)
        if not survey.makes_sense:
            with suppress(UnreadableScan):
                if (turned := self._one_way_up(grey, watch, upside_down=True)).makes_sense:
                    return turned
        return survey

    def _one_way_up(self, grey: Grey, watch: Stopwatch, *, upside_down: bool) -> Survey:
        lines = find_lines(grey, headline=self._headline, upside_down=upside_down)
        longest = sorted(range(len(lines)), key=lambda number: -_length(lines[number]))[:MOST_LINES]
        watch.lap("clean")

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
        survey = Survey(found, mentions_in(found, grey))
        watch.lap("recognise")
        return survey


class BlockReader:
    def __init__(self, lexicon: Lexicon, recognisers: Sequence[Recogniser], decider: Decider) -> None:
        self._surveyor, self._linker = Surveyor(recognisers), Linker(lexicon)
        self._places, self._decider = lexicon.places, decider

    def read(self, grey: Grey, postcode: str | None, watch: Stopwatch) -> Verdict:
        survey = self._surveyor.survey(grey, watch)
        board = self._linker.board(survey.mentions)
        found = destinations(board, bundled_weights())
        verdict = self._decider.decide([destination.match for destination in found], postcode)
        if verdict.reason is Reason.UNKNOWN_NAME:
            verdict = replace(verdict, detail="no listed town was found in the address")
        else:
            chosen = self._chosen(found, verdict).reading
            model = board.readings[chosen].recogniser.model.version
            verdict = replace(verdict, box=_box(survey, board, chosen), model=model)
        watch.lap("decide")
        return verdict

    def _chosen(self, found: Sequence[ScoredReading], verdict: Verdict) -> ScoredReading:
        """A hint or a town's size may have put another than the best read first."""
        route = verdict.place.route if verdict.place else verdict.candidates[0].route
        return next(d for d in found if any(self._places[index].route == route for index in d.match.places))


def _box(survey: Survey, board: Board, reading: int) -> Box:
    line = survey.skims[survey.mentions[int(board.mention[reading])].line].line
    return line.box(board.readings[reading].span)


def _best_odds(skims: Sequence[Skim]) -> float:
    return max((find.log_odds for skim in skims for find in skim.names), default=-math.inf)


def _length(line: Line) -> int:
    return int((line.clusters.rights - line.clusters.lefts).sum())
