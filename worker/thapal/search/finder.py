"""Looks for a query in one scan, and says where it is."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import combinations
from pathlib import Path
from typing import NamedTuple

import cv2

from thapal.arrays import Grey
from thapal.engines import DEFAULT_ENGINE, check_engine
from thapal.errors import UnreadableScan
from thapal.image.decode import decode
from thapal.image.page.lines import SPREAD, Box, Line, find_lines
from thapal.image.page.spaces import Span, words_of
from thapal.image.word import prepare
from thapal.lexicon import Lexicon
from thapal.recognition.name_finder.skimming import Skimmer
from thapal.search.query import Query, image_queries, text_queries
from thapal.verdict import Reason

LIKELY = 0.5
UNIT_WIDTHS = (
    1.4 * SPREAD,
    6.0 * SPREAD,
)  # a stretch of a line is read only if it is about the query's length


class Sighting(NamedTuple):
    score: float  # the chance that this is the word
    box: Box


class Finder:
    """`query` is a word, or an image file's bytes. A `lexicon` gives its other names, and its rivals."""

    def __init__(
        self,
        query: str | bytes,
        *,
        lexicon: Lexicon | None = None,
        engine: str | None = None,
        models: Sequence[str | Path] = (),
    ) -> None:
        cv2.setNumThreads(1)
        engine = check_engine(engine or DEFAULT_ENGINE)
        if isinstance(query, str):
            self._queries = text_queries(query, lexicon, engine, models)
        else:
            self._queries = image_queries(decode(query), lexicon, engine, models)
        self._headline = any(query.recogniser.headline for query in self._queries)
        self._skimmers = [Skimmer(query.recogniser) if query.has_network else None for query in self._queries]

    def find(self, image: bytes, layout: str = "name", least: float = LIKELY) -> list[Sighting]:
        """Every place that scores at least `least`, best first. Raises `UnreadableScan` for a bad image."""
        grey = decode(image)
        try:
            found = (
                self._in_block(grey, least) if layout in ("address", "piece") else self._as_name(grey, least)
            )
        except UnreadableScan as error:
            if error.reason is not Reason.BLANK:
                raise
            return []
        best: list[Sighting] = []
        for sighting in sorted(found, reverse=True):
            if not any(_overlap(sighting.box, better.box) for better in best):
                best.append(sighting)
        return best

    def _as_name(self, grey: Grey, least: float) -> list[Sighting]:
        words = {kind: prepare(grey, kind) for kind in {q.recogniser.geometry for q in self._queries}}
        score = max(query.chance(words[query.recogniser.geometry]) for query in self._queries)
        return [Sighting(score, self._writing(grey))] if score >= least else []

    def _writing(self, grey: Grey) -> Box:
        """Round the longest line, or else the whole image."""
        with suppress(UnreadableScan):
            boxes = [line.box(line.span) for line in find_lines(grey, headline=self._headline)]
            return max(boxes, key=lambda box: box.width * box.height)
        return Box(0, 0, grey.shape[1], grey.shape[0])

    def _in_block(self, grey: Grey, least: float) -> list[Sighting]:
        found: list[Sighting] = []
        for upside_down in (False, True):
            for line in find_lines(grey, headline=self._headline, upside_down=upside_down):
                found += [
                    Sighting(score, line.box(span)) for score, span in self._scores(line) if score >= least
                ]
            if any(sighting.score >= LIKELY for sighting in found):
                break
        return found

    def _scores(self, line: Line) -> Iterator[tuple[float, Span]]:
        """A network skims the line for places worth reading; other engines read its words."""
        for query, skimmer in zip(self._queries, self._skimmers, strict=True):
            spans = (
                {find.span for find in skimmer.skim(line).names} if skimmer else _runs_of_words(line, query)
            )
            for span in spans:
                if span.right > span.left:
                    with suppress(UnreadableScan):
                        yield query.chance(prepare(line.cut(span), query.recogniser.geometry)), span


def _runs_of_words(line: Line, query: Query) -> set[Span]:
    words, lengths = words_of(line.clusters, line.space, at_stops=True), list(map(len, query.wanted))
    least, most = UNIT_WIDTHS[0] * min(lengths), UNIT_WIDTHS[1] * max(lengths)
    runs = (
        Span(words[first].left, words[end - 1].right) for first, end in combinations(range(len(words) + 1), 2)
    )
    return {span for span in runs if least <= span.right - span.left <= most}


def _overlap(one: Box, other: Box) -> bool:
    """Whether they share half of the smaller."""
    wide = min(one.x + one.width, other.x + other.width) - max(one.x, other.x)
    tall = min(one.y + one.height, other.y + other.height) - max(one.y, other.y)
    return 2 * max(wide, 0) * max(tall, 0) >= min(one.width * one.height, other.width * other.height)
