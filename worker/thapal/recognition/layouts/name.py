"""Layout `name`: the scan is one town's name, cut out."""

import math
from collections.abc import Sequence
from typing import ClassVar

import cv2

from thapal.arrays import Grey
from thapal.engines.base import WarmsUp
from thapal.engines.lines import LineNetworks
from thapal.image.word import Word, prepare
from thapal.image.word_geometry import WordGeometry
from thapal.lexicon import Lexicon
from thapal.recognition.evidence import Evidence
from thapal.recognition.recogniser import Recogniser, WordRead
from thapal.recognition.trace import Trace
from thapal.recognition.warm_up import boxed_scrawl, scrawl

SCRIPT_SETTLED = 3.0  # log odds of a name, past which the other scripts are not tried


class NameLayout:
    usual_error_rate: ClassVar[float] = 0.001

    def __init__(self, lexicon: Lexicon, recognisers: Sequence[Recogniser], lines: LineNetworks) -> None:
        self._recognisers = recognisers

    def read(self, grey: Grey, trace: Trace) -> Evidence:
        words: dict[WordGeometry, Word] = {}
        reads: list[WordRead] = []
        for recogniser in self._recognisers:
            if recogniser.geometry not in words:
                words[recogniser.geometry] = prepare(grey, recogniser.geometry)
                trace.lap("clean")
            reads.append(recogniser.read(words[recogniser.geometry]))
            trace.lap("recognise")
            if _best_odds(reads[-1]) > SCRIPT_SETTLED:
                break
        best = max(reads, key=_best_odds)
        trace.steps.append(best)
        return Evidence(
            [match for read in reads for match in read.matches],
            model=best.recogniser.model.version,
            partial=any(word.second_line for word in words.values()),
        )

    def warm_up(self) -> None:
        for scan in (scrawl(), boxed_scrawl(), cv2.resize(boxed_scrawl(), None, fx=3, fy=3)):
            self.read(scan, Trace())
        for recogniser in self._recognisers:
            word = prepare(scrawl(), recogniser.geometry)
            recogniser.read(word)
            if isinstance(recogniser.engine, WarmsUp):
                recogniser.engine.warm_up(word)


def _best_odds(read: WordRead) -> float:
    return read.matches[0].log_odds if read.matches else -math.inf
