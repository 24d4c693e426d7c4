"""The real Tamil words, as the benchmarks use them."""

from collections.abc import Iterable
from itertools import chain
from pathlib import Path
from typing import NamedTuple

import click
import cv2

from thapal.arrays import Grey
from thapal.image.decode import decode
from thapal.labelled import open_labelled
from thapal.lexicon import Lexicon, lexicon_of, load_lexicon

STUDIED_WRITERS = ("p01", "p07", "p08", "iiit")  # settings were chosen on these; the rest are untouched

data_option = click.option(
    "--data",
    default="../shared/data",
    show_default=True,
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    help="The folder of data sets.",
)


class Scan(NamedTuple):
    text: str
    grey: Grey
    kind: str = ""
    studied: bool = False

    @property
    def png(self) -> bytes:
        return cv2.imencode(".png", self.grey)[1].tobytes()

    def scaled_to(self, height: int) -> "Scan":
        size = (round(self.grey.shape[1] * height / len(self.grey)), height)
        return self._replace(grey=cv2.resize(self.grey, size, interpolation=cv2.INTER_AREA))


def real_words(data: Path, *kinds: str) -> list[Scan]:
    return [
        Scan(sample.text, decode(sample.read()), kind, str(sample.writer).startswith(STUDIED_WRITERS))
        for sample in open_labelled(data / "tamil-words")
        if (kind := sample.fields["kind"]) in kinds or not kinds
    ]


def small_lexicon(data: Path) -> Lexicon:
    return load_lexicon(data / "tamil-words/lexicon.csv")


def with_every_place(names: Iterable[str], data: Path) -> Lexicon:
    places = (data / "places/tamil-nadu-names.txt").read_text("utf-8").splitlines()
    return lexicon_of(dict.fromkeys([*names, *places]))


def names_of(lexicon: Lexicon) -> list[str]:
    return [place.name for place in lexicon.places]


def print_table(headings: Iterable[str], rows: Iterable[Iterable[object]]) -> None:
    """In Markdown, as the docs hold it."""
    headings = list(headings)
    for row in chain([headings, ["---"] * len(headings)], rows):
        print("| " + " | ".join(map(str, row)) + " |", flush=True)
    print()
