"""Reads a whole address: skims its lines for names, reads each name closely, and chooses among them."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache, reduce
from typing import NamedTuple

from thapal.address.lines import Line, find_lines
from thapal.address.mentions import mentions_in
from thapal.address.parsing import Destination, Parser
from thapal.address.skimming import Skim, Skimmer
from thapal.arrays import Grey
from thapal.decision import Decider
from thapal.errors import UnreadableScan
from thapal.lexicon import Lexicon
from thapal.recogniser import Recogniser
from thapal.stopwatch import Stopwatch
from thapal.verdict import Reason, Verdict

MOST_LINES = 16  # two addresses and a stamp; beyond that the shortest lines go unread
TRUST = 0.75  # scales log odds: on handwritten blocks, errors were about ten times those that the odds stated
LIKELY = 3.0  # log odds of a town, past which no other script or way up is tried
WELL_READ = 7.0  # the gain of a cue that shows the script and the way up to be right


class _Attempt(NamedTuple):
    skims: list[Skim]
    destinations: list[Destination]

    @property
    def log_odds(self) -> float:
        return self.destinations[0].match.log_odds if self.destinations else -math.inf

    @property
    def makes_sense(self) -> bool:
        return self.log_odds > LIKELY or any(cue.gain > WELL_READ for skim in self.skims for cue in skim.cues)


class BlockReader:
    def __init__(self, lexicon: Lexicon, recognisers: Sequence[Recogniser], decider: Decider) -> None:
        self._skimmers = [Skimmer(recogniser) for recogniser in recognisers]
        self._headline = any(recogniser.headline for recogniser in recognisers)
        self._places, self._parser, self._decider = lexicon.places, Parser(lexicon), decider

    def read(self, grey: Grey, postcode: str | None, watch: Stopwatch) -> Verdict:
        attempt = self._attempt(grey, watch, upside_down=False)
        if not attempt.makes_sense:
            with suppress(UnreadableScan):
                if (turned := self._attempt(grey, watch, upside_down=True)).makes_sense:
                    attempt = turned
        matches = [
            found.match._replace(log_odds=TRUST * found.match.log_odds) for found in attempt.destinations
        ]
        verdict = self._decider.decide(matches, postcode)
        if verdict.reason is Reason.UNKNOWN_NAME:
            verdict = replace(verdict, detail="no listed town was found in the address")
        else:
            mention = self._chosen(attempt.destinations, verdict).mention
            box = attempt.skims[mention.line].line.box(mention.span)
            verdict = replace(verdict, box=box, model=mention.recogniser.model.version)
        watch.lap("decide")
        return verdict

    def _attempt(self, grey: Grey, watch: Stopwatch, *, upside_down: bool) -> _Attempt:
        lines = find_lines(grey, headline=self._headline, upside_down=upside_down)
        longest = sorted(range(len(lines)), key=lambda number: -_length(lines[number]))[:MOST_LINES]
        watch.lap("clean")

        @cache
        def skim(number: int, skimmer: Skimmer) -> Skim:
            return skimmer.skim(lines[number])

        # One line shows the block's script. Other scripts get the lines that look foreign, or all if no town
        # is found.
        probe = longest[len(longest) // 4]
        leader = max(self._skimmers, key=lambda skimmer: skim(probe, skimmer).legibility)

        def attempt(*, every_script: bool) -> _Attempt:
            skims = [
                reduce(Skim.merged, (skim(number, skimmer) for skimmer in self._skimmers))
                if every_script or number == probe or skim(number, leader).looks_foreign
                else skim(number, leader)
                for number in sorted(longest)
            ]
            return _Attempt(skims, self._parser.destinations(mentions_in(skims)))

        found = attempt(every_script=False)
        if found.log_odds < 0 and len(self._skimmers) > 1 and not upside_down:
            found = attempt(every_script=True)
        watch.lap("recognise")
        return found

    def _chosen(self, destinations: Sequence[Destination], verdict: Verdict) -> Destination:
        """A hint or a town's size may have put another than the best read first."""
        route = verdict.place.route if verdict.place else verdict.candidates[0].route
        return next(d for d in destinations if any(self._places[i].route == route for i in d.match.places))


def _length(line: Line) -> int:
    return int((line.clusters.rights - line.clusters.lefts).sum())
