"""Layout `name`: the scan is one town's name, cut out."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import ClassVar, NamedTuple

import cv2

from thapal.arrays import Grey
from thapal.engines.base import ReadsFrames, WarmsUp
from thapal.engines.chooser import bundled_chooser
from thapal.engines.lines import LineNetworks
from thapal.errors import UnreadableScan
from thapal.image.marks.strikes import is_struck, struck_spans
from thapal.image.marks.views import other_views
from thapal.image.word import Word, prepare
from thapal.image.word_geometry import PLAIN, WordGeometry
from thapal.lexicon import Lexicon
from thapal.recognition.evidence import Evidence, Match
from thapal.recognition.recogniser import Recogniser, WordRead
from thapal.recognition.trace import Trace
from thapal.recognition.warm_up import boxed_scrawl, scrawl
from thapal.verdict import Cause

# Log odds of a name.
SCRIPT_SETTLED = 3.0  # past this the other scripts are not tried
SETTLED = 7.0  # past this the name is accepted at the usual error rate, and no other view is tried
CONVINCING = 4.5  # another view must reach this to count at all
# Each further view is a further chance for an unlisted word to look like a name, so it must do better.
MENDING_COST, TURNING_COST = 1.0, 2.0
FEW_SCRIPTS = 2  # so few are tried in turn, with no chooser
LATIN_COST = 4.0  # against another script, as the line networks read it too
POSSIBLE = 0.01  # a script to which the chooser gives less of the ink is not tried


class _Look(NamedTuple):
    """One view of the scan, as each script that was tried read it."""

    reads: list[WordRead]
    turn: int = 0
    cost: float = 0.0

    @property
    def best(self) -> WordRead:
        return max(self.reads, key=_best_odds)

    @property
    def log_odds(self) -> float:
        return _best_odds(self.best) - self.cost

    @property
    def partial(self) -> bool:
        return any(read.word.second_line for read in self.reads)

    @property
    def settles(self) -> bool:
        """The pieces of dotted or streaked letters can pass for a second line, until they are mended."""
        return self.log_odds > SETTLED and not self.partial

    @property
    def matches(self) -> list[Match]:
        found = [match for read in self.reads for match in read.matches]
        return (
            [match._replace(log_odds=match.log_odds - self.cost) for match in found] if self.cost else found
        )


class NameLayout:
    usual_error_rate: ClassVar[float] = 0.001

    def __init__(self, lexicon: Lexicon, recognisers: Sequence[Recogniser], lines: LineNetworks) -> None:
        self._recognisers = recognisers
        # Only a network has learnt to turn away what is not its script, as a word on its head is not.
        self._looks_again = all(isinstance(recogniser.engine, ReadsFrames) for recogniser in recognisers)

    def read(self, grey: Grey, trace: Trace) -> Evidence:
        looks = self._looks(grey, trace)
        look = max(looks, key=lambda look: (look.settles, look.log_odds))
        best = look.best
        trace.steps.append(best)
        struck = is_struck(best.word)
        trace.lap("clean")
        model, turn = best.recogniser.model.version, look.turn if look.log_odds > CONVINCING else None
        if struck:
            return Evidence(
                model=model, turn=turn, cause=Cause.STRUCK_OUT, if_unknown="the name is struck out"
            )
        return Evidence(_with_rivals(look, looks), model=model, turn=turn, partial=look.partial)

    def warm_up(self) -> None:
        prepare(cv2.resize(boxed_scrawl(), None, fx=3, fy=3))
        list(other_views(boxed_scrawl()))
        struck_spans(scrawl())
        self._reads(scrawl(), Trace())
        for recogniser in self._recognisers:
            word = prepare(scrawl(), recogniser.geometry)
            recogniser.read(word)
            is_struck(word)
            if isinstance(recogniser.engine, WarmsUp):
                recogniser.engine.warm_up(word)

    def _looks(self, grey: Grey, trace: Trace) -> list[_Look]:
        """The scan as it came and, unless that settles it, the other views in which a name shows."""
        try:
            first = _Look(self._reads(grey, trace))
        except UnreadableScan:
            if others := self._other_looks(grey, trace):
                return others
            raise
        return [first] if first.settles else [first, *self._other_looks(grey, trace)]

    def _other_looks(self, grey: Grey, trace: Trace) -> list[_Look]:
        looks = []
        for view in other_views(grey) if self._looks_again else ():
            with suppress(UnreadableScan):
                cost = MENDING_COST * view.mended + TURNING_COST * bool(view.turn)
                look = _Look(self._reads(view.grey, trace), view.turn, cost)
                if look.log_odds > CONVINCING:
                    looks.append(look)
                if look.settles:
                    break
        return looks

    def _reads(self, grey: Grey, trace: Trace) -> list[WordRead]:
        words: dict[WordGeometry, Word] = {}

        def word_for(geometry: WordGeometry) -> Word:
            if geometry not in words:
                words[geometry] = prepare(grey, geometry)
                trace.lap("clean")
            return words[geometry]

        reads: list[WordRead] = []
        for recogniser in self._in_order(word_for):
            reads.append(recogniser.read(word_for(recogniser.geometry)))
            trace.lap("recognise")
            if _best_odds(reads[-1]) > SCRIPT_SETTLED:
                break
        return reads

    def _in_order(self, word_for: Callable[[WordGeometry], Word]) -> Sequence[Recogniser]:
        """The scripts that the word may be in, likeliest first. Of one or two, the region's own leads."""
        if len(self._recognisers) <= FEW_SCRIPTS:
            return self._recognisers
        shares = bundled_chooser().shares(word_for(PLAIN).line)

        def promise(recogniser: Recogniser) -> float:
            share = shares.get(recogniser.model.alphabet.script, POSSIBLE)
            return share / LATIN_COST if recogniser.lines else share

        first, *others = sorted(self._recognisers, key=promise, reverse=True)
        return [first, *(r for r in others if shares.get(r.model.alphabet.script, POSSIBLE) >= POSSIBLE)]


def _with_rivals(chosen: _Look, looks: Sequence[_Look]) -> list[Match]:
    """Another name in another view is a rival. The same name there adds nothing, being the same ink."""
    names = chosen.matches
    own = {match.places for match in names}
    others = (match for look in looks if look is not chosen for match in look.matches)
    return names + [match for match in others if match.places not in own]


def _best_odds(read: WordRead) -> float:
    return read.matches[0].log_odds if read.matches else -math.inf
