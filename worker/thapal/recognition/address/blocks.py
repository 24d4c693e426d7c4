"""From the lines of a block to its addresses, with the names that only a word model can read."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

import cv2
import numpy as np

from thapal.alphabets.cues import Cue
from thapal.arrays import Floats, Grey
from thapal.engines import DEFAULT_ENGINE
from thapal.engines.lines import LineNetworks
from thapal.engines.script_lines import STRIPS, ScriptNetwork, script_network
from thapal.errors import UnreadableScan
from thapal.image.marks.strikes import struck_spans
from thapal.image.page.lines import Box
from thapal.lexicon import Lexicon
from thapal.model import bundled_path, load_model
from thapal.recognition.address.reader import LineReader
from thapal.recognition.evidence import Evidence, Match
from thapal.recognition.lines.finds import PART_OF_A_REGION, ReadLine
from thapal.recognition.name_finder.finder import NameFinder
from thapal.recognition.recogniser import Recogniser
from thapal.recognition.trace import Trace

FOREIGN_SHARE = 0.3  # of a block's length; past this, the word models of other scripts are asked
SURE_REGION = 0.99


class BlockReader:
    def __init__(self, lexicon: Lexicon, recognisers: Sequence[Recogniser], lines: LineNetworks) -> None:
        self._lexicon, self._recognisers = lexicon, recognisers
        # Another engine, or a user's model that reads no lines, was chosen to read the names: it does.
        self._word_models = [recogniser for recogniser in recognisers if not recogniser.reads_lines]
        self._has_latin_model = any(r.model.alphabet.script == "latin" for r in self._word_models)
        self._in_its_own_script = recognisers[0].model.alphabet.script != "latin"
        self.lines = LineReader(
            lexicon, lines, not self._has_latin_model, script_networks(lexicon, recognisers)
        )

    def wants_a_word_model(self, lines: Sequence[ReadLine], *, in_doubt: bool) -> bool:
        """In doubt, a region whose list is in another script tries that, whatever the lines look like."""
        if not self._word_models or self._has_latin_model:
            return self._has_latin_model
        if in_doubt and (self._in_its_own_script or max(line.foreign for line in lines) > 0.3):
            return True
        foreign = sum(line.foreign * line.strip.course.length for line in lines)
        return foreign >= FOREIGN_SHARE * sum(line.strip.course.length for line in lines)

    def can_read_word_by_word(self, lines: Sequence[ReadLine]) -> bool:
        """Whether the region's own script may be there. Its word model is better at a hard hand."""
        has_its_script = any(self.is_in_own_script(line) or line.foreign > 0.3 for line in lines)
        return self._in_its_own_script and self._recognisers[0].reads_lines and has_its_script

    def is_in_own_script(self, line: ReadLine) -> bool:
        return line.in_script is not None and line.in_script.alphabet == self._recognisers[0].model.alphabet

    def other_names(self, grey: Grey, trace: Trace, *, own_script: bool = False) -> list[Match]:
        """Those that only a word model reads; and with `own_script`, those in the region's own script too."""
        asked = [*self._word_models, *self._recognisers[: own_script and self._in_its_own_script]]
        with suppress(UnreadableScan):
            versions = {recogniser.model.version for recogniser in asked}
            return [m for m in self._finder.find(grey, trace) if m.model in versions] if versions else []
        return []

    @cached_property
    def _finder(self) -> NameFinder:
        """It weighs a name by the words around it, so it reads the English ones too where they are few."""
        if not self._in_its_own_script:
            return NameFinder(self._lexicon, self._word_models)
        own, *others = self._recognisers
        asked = [own, *(other for other in others if other.lines or not other.reads_lines)]
        return NameFinder(self._lexicon, [replace(recogniser, lines=None) for recogniser in asked])


def script_networks(lexicon: Lexicon, recognisers: Sequence[Recogniser]) -> dict[str, ScriptNetwork]:
    """For the scripts of the lexicon, and those of its country."""
    own = {recogniser.model.alphabet.script: recogniser for recogniser in recognisers}
    networks = {}
    for script in dict.fromkeys([*own, *lexicon.gazetteer.names.scripts]):
        if script in own:
            model = own[script].model if own[script].reads_lines else None
        else:
            model = load_model(path) if (path := bundled_path(script, DEFAULT_ENGINE)).exists() else None
        if model and STRIPS in model.parts:
            networks[script] = script_network(model)
    return networks


def not_struck_out(names: Sequence[Match], lines: Sequence[ReadLine], grey: Grey) -> list[Match]:
    """A word model reads a name after its strike has been erased as a rule.

    Joined letters can look struck in a line, so a level name must look so when it is cut out, too.
    """
    strikes = [line.strip.corners(*span) for line in lines for span, chance in line.strikes if chance > 0.5]

    def is_struck(box: Box) -> bool:
        if not any(_lies_in(box, strike) for strike in strikes):
            return False
        rows = slice(max(box.y - box.height // 8, 0), box.y + box.height * 9 // 8)
        columns = slice(max(box.x - box.height, 0), box.x + box.width + box.height)
        return box.width < box.height or bool(struck_spans(np.ascontiguousarray(grey[rows, columns])))

    return [match for match in names if not (match.box and is_struck(match.box))]


def not_in_a_region(names: Sequence[Match], lines: Sequence[ReadLine]) -> list[Match]:
    """A word model does not know that the first word of Tamil Nadu is no town."""
    regions = [
        line.strip.corners(*marked.span)
        for line in lines
        for marked in line.marked
        if marked.marker is Cue.REGION and marked.chance > SURE_REGION
    ]

    def is_a_part(box: Box) -> bool:
        return any(
            _lies_in(box, region)
            and max(box.width, box.height) < PART_OF_A_REGION * math.dist(region[0], region[1])
            for region in regions
        )

    return [match for match in names if not (match.box and is_a_part(match.box))]


def _lies_in(box: Box, corners: Floats) -> bool:
    middle = box.x + box.width / 2, box.y + box.height / 2
    return cv2.pointPolygonTest(corners.astype(np.float32), middle, False) >= 0


def with_closer_looks(looks: Iterator[Evidence]) -> Evidence | None:
    """The first, which leads to the next on demand."""
    evidence = next(looks, None)
    return evidence and replace(evidence, closer_look=lambda: with_closer_looks(looks))
