"""The name finder as a whole: from an address block to the odds of each town that it may be for."""

from collections.abc import Sequence
from functools import cache

from thapal.arrays import Grey
from thapal.image.page.lines import Box
from thapal.image.page.spaces import Span
from thapal.lexicon import Lexicon
from thapal.recognition.evidence import Match
from thapal.recognition.name_finder.links import Linker
from thapal.recognition.name_finder.survey import Surveyor
from thapal.recognition.name_finder.weighing import bundled_weights, destinations
from thapal.recognition.recogniser import Recogniser
from thapal.recognition.trace import Trace


class NameFinder:
    def __init__(self, lexicon: Lexicon, recognisers: Sequence[Recogniser]) -> None:
        self._surveyor, self._linker = Surveyor(recognisers), Linker(lexicon)

    def find(self, grey: Grey, trace: Trace) -> list[Match]:
        """Best first, each with its box, and with log odds against the block's having no listed town."""
        survey = self._surveyor.survey(grey, trace)
        board = self._linker.board(survey.mentions)
        found = destinations(board, bundled_weights())
        trace.steps.append(survey.page)
        if found and (closer_look := board.readings[found[0].reading].closer_look):
            trace.steps.append(closer_look)

        @cache
        def box(line: int, span: Span) -> Box:
            return survey.skims[line].line.box(span)

        matches = []
        for match, number in found:
            reading, line = board.readings[number], survey.mentions[int(board.mention[number])].line
            matches.append(
                match._replace(box=box(line, reading.span), model=reading.recogniser.model.version)
            )
        return matches
