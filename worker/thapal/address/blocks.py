"""Reads a whole address: its lines are skimmed for names, each name is read closely, and the grammar chooses."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from thapal.address.lines import Line, find_lines
from thapal.address.mentions import mentions_in
from thapal.address.parsing import Destination, Parser
from thapal.address.skimming import Skim, Skimmer
from thapal.arrays import Grey
from thapal.decision import Decider
from thapal.lexicon import Lexicon
from thapal.recogniser import Recogniser
from thapal.stopwatch import Stopwatch
from thapal.verdict import Reason, Verdict

MOST_LINES = 20  # two addresses and a stamp; beyond that the shortest lines go unread
CLEAR = 0.7  # a line read this clearly in one script is not tried in the others
UPRIGHT_GAIN = 8.0  # a cue so well read shows that the block is the right way up


class _Attempt(NamedTuple):
    skims: list[Skim]
    destinations: list[Destination]

    @property
    def log_odds(self) -> float:
        return self.destinations[0].match.log_odds if self.destinations else -float("inf")

    @property
    def upright(self) -> bool:
        return self.log_odds > 3 or any(cue.gain > UPRIGHT_GAIN for skim in self.skims for cue in skim.cues)


class BlockReader:
    def __init__(self, lexicon: Lexicon, recognisers: Sequence[Recogniser], decider: Decider) -> None:
        self._skimmers = [Skimmer(recogniser) for recogniser in recognisers]
        self._headline = any(recogniser.headline for recogniser in recognisers)
        self._places, self._parser, self._decider = lexicon.places, Parser(lexicon), decider

    def read(self, grey: Grey, postcode: str | None, watch: Stopwatch) -> Verdict:
        attempt = self._attempt(grey, watch, upside_down=False)
        if not attempt.upright:
            turned = self._attempt(grey, watch, upside_down=True)
            if turned.upright:
                attempt = turned
        verdict = self._decider.decide([found.match for found in attempt.destinations], postcode)
        if verdict.reason is Reason.UNKNOWN_NAME:
            verdict = replace(verdict, detail="no listed town was found in the address")
        elif attempt.destinations:
            mention = self._chosen(attempt.destinations, verdict).mention
            box = attempt.skims[mention.line].line.box(mention.span)
            verdict = replace(verdict, box=box, model=mention.recogniser.model.version)
        watch.lap("decide")
        return verdict

    def _attempt(self, grey: Grey, watch: Stopwatch, *, upside_down: bool) -> _Attempt:
        lines = find_lines(grey, headline=self._headline, upside_down=upside_down)
        watch.lap("clean")
        skims = self._skims(lines)
        mentions = mentions_in(skims)
        watch.lap("recognise")
        return _Attempt(skims, self._parser.destinations(mentions))

    def _skims(self, lines: Sequence[Line]) -> list[Skim]:
        """Each line is tried first in the script that the line before it was in."""
        longest = sorted(range(len(lines)), key=lambda number: -len(lines[number].clusters.lefts))[
            :MOST_LINES
        ]
        skimmers, skims = list(self._skimmers), []
        for line in (lines[number] for number in sorted(longest)):
            skim = skimmers[0].skim(line)
            for skimmer in skimmers[1:]:
                if skim.clarity >= CLEAR and not skim.foreign:
                    break
                other = skimmer.skim(line)
                if other.letters and not other.foreign and (skim.foreign or other.clarity > skim.clarity):
                    skimmers.insert(0, skimmers.pop(skimmers.index(skimmer)))
                skim = skim.merged(other)
            skims.append(skim)
        return skims

    def _chosen(self, destinations: Sequence[Destination], verdict: Verdict) -> Destination:
        """A hint or a town's size may have put another than the best read first."""
        route = verdict.place.route if verdict.place else verdict.candidates[0].route
        return next(d for d in destinations if any(self._places[i].route == route for i in d.match.places))
