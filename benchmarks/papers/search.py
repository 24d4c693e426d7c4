"""Precision and recall of `thapal search`: `python -m benchmarks.papers.search`.

Every query is put to every scan of a set, with no lexicon. An image is never scored against itself.
"""

import random
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import click
import cv2
import numpy as np

from benchmarks.papers.edm import POINTS, SIX_FONTS, scanned
from benchmarks.real_words import Scan, data_option, print_table, real_words
from thapal.errors import DataError, UnreadableScan
from thapal.image.word import Word, prepare
from thapal.lexicon import bundled_lexicon
from thapal.search.finder import LIKELY
from thapal.search.query import Query, image_queries, text_queries
from thapal.training.recipes.library import Library
from thapal.training.synthesis.fonts import Font

TOWNS, SCANS_A_TOWN, TEXT_QUERIES = 24, 5, 40
WIDE_NET = 0.01  # a lower `--min-score`
HEADINGS = (
    *("Scans", "Engine", "Query", "Queries", "To find", "Precision", "Recall"),
    *(f"Precision at {WIDE_NET}", f"Recall at {WIDE_NET}", "Mean average precision"),
)


class Pile:
    """Scans that are cleaned once, and whose frames or lattice every query shares."""

    def __init__(self, title: str, scans: Sequence[Scan]) -> None:
        self.title, self.scans = title, scans
        self._words = [prepare(scan.grey) for scan in scans]
        self._views: dict[int, Any] = {}

    def row(self, engine: str, kind: str, asked: Sequence[Scan]) -> list[object]:
        scores, truths = [], []
        for scan in asked:
            queries = []
            with suppress(DataError):  # an image that cannot be read finds nothing
                queries = (
                    text_queries(scan.text, None, engine, ())
                    if kind == "text"
                    else image_queries(scan.grey, None, engine, ())
                )
            others = [n for n, other in enumerate(self.scans) if kind == "text" or other is not scan]
            scores.append(np.array([self._chance(queries, self._words[n]) for n in others]))
            truths.append(np.array([self.scans[n].text == scan.text for n in others]))
        score, truth = np.concatenate(scores), np.concatenate(truths)
        shares = []
        for found in (score >= LIKELY, score >= WIDE_NET):
            shares += [truth[found].sum() / max(found.sum(), 1), truth[found].sum() / truth.sum()]
        shares.append(np.mean(list(map(_average_precision, scores, truths))))
        return [
            self.title,
            f"`{engine}`",
            kind,
            len(asked),
            truth.sum(),
            *(f"{share:.1%}" for share in shares),
        ]

    def _chance(self, queries: Sequence[Query], word: Word) -> float:
        for query in queries:  # there is at most one
            engine: Any = query.recogniser.engine
            owner, stage = (engine.network, "frames") if query.has_network else (engine, "lattice")
            with suppress(UnreadableScan):
                if (key := hash((stage, id(word)))) not in self._views:
                    self._views[key] = getattr(owner, stage)(word.line if query.has_network else word)
                vars(owner)[stage] = lambda _, key=key: self._views[key]
                try:
                    return query.chance(word)
                finally:
                    del vars(owner)[stage]
        return 0.0


def _average_precision(scores: np.ndarray, truth: np.ndarray) -> float:
    """Ties count against the search."""
    ranks = np.flatnonzero(truth[np.lexsort((truth, -scores))]) + 1
    return float(np.mean(np.arange(1, len(ranks) + 1) / ranks))


def printed_towns(towns: Sequence[str], fonts: Sequence[Font], copies: int, seed: int) -> list[Scan]:
    rng = np.random.default_rng(seed)
    return [
        Scan(town, scanned(fonts[rng.integers(len(fonts))], town, rng.choice(POINTS), rng))
        for town in towns
        for _ in range(copies)
    ]


@click.command()
@click.argument("engines", nargs=-1, type=click.Choice(["edm", "fused"]))
@data_option
def command(engines: Sequence[str], data: Path) -> None:
    cv2.setNumThreads(1)
    library, engines, rows = Library(data), engines or ("edm", "fused"), []
    names = sorted({place.name for place in bundled_lexicon("lk").places if " " not in place.name})
    towns = [name for name in names if name >= "ம"][:TOWNS]  # neighbours in the alphabet, and so alike
    fonts = [font for font in library.fonts("tamil") if font.path.stem in SIX_FONTS]
    fonts += library.fonts("tamil", unseen=True)
    pile = Pile("print, rendered", printed_towns(towns, fonts, SCANS_A_TOWN, 1))
    asked = printed_towns(towns, fonts, 1, 2)
    rows += [pile.row(engine, kind, asked) for engine in engines for kind in ("text", "image")]

    if "fused" in engines:
        pile = Pile("handwriting, real", real_words(data))
        counts = Counter(scan.text for scan in pile.scans)
        distinct = list({scan.text: scan for scan in pile.scans}.values())
        rows.append(pile.row("fused", "text", random.Random(0).sample(distinct, TEXT_QUERIES)))
        rows.append(pile.row("fused", "image", [scan for scan in pile.scans if counts[scan.text] > 1]))
    print_table(HEADINGS, rows)


if __name__ == "__main__":
    command()
