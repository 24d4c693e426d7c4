"""Cut-out words in each script, words that name no place, and what more scripts cost a scan.

It needs the `mail` extra, and npm to fetch the fonts.
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # before numpy loads

import statistics
import time
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import click
import numpy as np

from benchmarks.real_words import data_option, print_table, real_words, small_lexicon
from benchmarks.words import hindi, latin, made_up
from benchmarks.words.marking import HEADINGS, Marker, Row, Word, figures, labels_of, words_in
from thapal import Reader
from thapal.alphabets import has_letters
from thapal.errors import ThapalError
from thapal.evaluation.outcomes import AnswerKey
from thapal.lexicon import Lexicon, bundled_lexicon, bundled_regions
from thapal.lexicon.gazetteer import Offices

HEIGHT = 80
MADE_UP, TIMED = 400, 100  # names for one row


def _gurmukhi(marker: Marker) -> Iterator[Row]:
    words = words_in(marker.data / "gurmukhi-words")
    names = labels_of(words) + [place.name for place in bundled_lexicon("in-pb").places]
    long = [word for word in words if sum(unicodedata.category(char) == "Lo" for char in word[1]) >= 3]
    yield marker.row("`gurmukhi-words`", words, names)
    yield marker.row("… of three or more letters, not counting their signs", long, names)
    yield marker.row("… of three or more letters and signs", [w for w in words if len(w[1]) >= 3], names)


def _sinhala(marker: Marker) -> Iterator[Row]:
    """The names are read against the whole region, in all its scripts."""
    lk = bundled_lexicon("lk")
    for manner, draw in (("printed", made_up.printed), ("made to look written", made_up.written)):
        for title, towns in ((f"Sinhala names of `lk`, {manner}", False), ("… of its towns", True)):
            words = draw(made_up.names_of(lk, "sinhala", marker.count or MADE_UP, towns=towns), "sinhala")
            yield [title, len(words), f"{len(lk.places):,}", *figures(marker.outcomes(words, lk)), ""]
    letters = words_in(marker.data / "sinhala-letters-test.zip")
    yield marker.row("Real Sinhala letters, one at a time", letters, labels_of(letters))


def _beside_latin(marker: Marker, rounds: int) -> None:
    """The same Tamil names, alone and each with a real town's English name."""
    words = [(s.scaled_to(HEIGHT).png, s.text) for s in real_words(marker.data, "regular")][: marker.count]
    tamil = small_lexicon(marker.data)
    english = latin.english_names()
    both = replace(
        tamil, places=tuple(replace(p, name_en=name) for p, name in zip(tamil.places, english, strict=False))
    )
    ratio = _cpu_ratio(*(_warm(lexicon, marker) for lexicon in (tamil, both)), words, rounds)
    rows = [
        ["Tamil", *marker.marks(words, tamil), "1.00"],
        ["Tamil and English", *marker.marks(words, both), f"{ratio:.2f}"],
    ]
    print(f"{len(words)} real Tamil words, among {len(tamil.places)} places:\n")
    print_table(["Names", *HEADINGS[3:], "CPU a scan"], rows)


def _cost(marker: Marker, rounds: int) -> None:
    """Names of Sri Lanka's towns and of Tamil Nadu's, made to look written."""
    lk, india = bundled_lexicon("lk"), bundled_lexicon("in")
    towns = [
        replace(town, aliases=tuple(name for name in town.aliases if not has_letters(name, "sinhala")))
        for town in lk.listed
    ]
    names = india.gazetteer.names
    no_hindi = names.where(np.array([not has_letters(text, "devanagari") for text in names.texts]))
    rows = []
    for title, whole, places, source in (
        ("`lk`, against its towns without Sinhala", lk, tuple(towns), lk),
        (
            "`in`, against `in` without Hindi",
            india,
            Offices(replace(india.gazetteer, names=no_hindi)),
            bundled_lexicon("in-tn"),
        ),
    ):
        readers, ratios = [_warm(lexicon, marker) for lexicon in (replace(whole, places=places), whole)], []
        for script in ("tamil", "latin"):
            words = made_up.written(
                made_up.names_of(source, script, marker.count or TIMED, towns=True), script
            )
            ratios.append(f"{_cpu_ratio(*readers, words, rounds):.2f}")
        rows.append([title, *ratios])
    print_table(["CPU for a cut-out name", "In Tamil", "In English"], rows)


def _strangers(marker: Marker, _: int) -> None:
    """Words that name no place of the region, in its scripts and in others."""
    readers, rows = [Reader(region, models=marker.models) for region in bundled_regions()], []
    keys = [AnswerKey(reader.lexicon) for reader in readers]
    real = ("latin-places-dev.zip", "tamil-words", "gurmukhi-words", "sinhala-letters-test.zip")
    sets = {f"`{Path(name).stem}`": words_in(marker.data / name) for name in real}
    sets["Hindi words of the held-out forms"] = hindi.held_out(marker.data)[0]
    sinhala = made_up.names_of(bundled_lexicon("lk"), "sinhala", marker.count or MADE_UP)
    sets["Sinhala names of `lk`, made to look written"] = made_up.written(sinhala, "sinhala")
    for title, words in sets.items():
        words = words[: marker.count]
        counts = [
            sum(key.mark(text, reader.read(image)).missorted for image, text in words)
            for reader, key in zip(readers, keys, strict=True)
        ]
        rows.append([title, len(words), *counts])
    print_table(["Words", "Count", *(f"Wrongly accepted by `{reader.region}`" for reader in readers)], rows)


def _warm(lexicon: Lexicon, marker: Marker) -> Reader:
    reader = Reader(lexicon=lexicon, models=marker.models)
    reader.warm_up()
    return reader


def _cpu_ratio(base: Reader, other: Reader, words: Sequence[Word], rounds: int) -> float:
    for reader in (base, other):  # the first reading of each kind of scan loads more
        _cpu_seconds(reader, words)
    return statistics.median(_cpu_seconds(other, words) / _cpu_seconds(base, words) for _ in range(rounds))


def _cpu_seconds(reader: Reader, words: Sequence[Word]) -> float:
    start = time.process_time()
    for image, _ in words:
        reader.read(image)
    return time.process_time() - start


ROWS = {"latin": latin.rows, "gurmukhi": _gurmukhi, "hindi": hindi.rows, "sinhala": _sinhala}
TABLES = {"tamil": _beside_latin, "cost": _cost, "strangers": _strangers}


@click.command(help=__doc__)
@data_option
@click.option("--model", multiple=True, help="In place of the bundled one of its script.")
@click.option("--rounds", default=7, show_default=True, help="Of timing; the median counts.")
@click.option("--count", type=click.IntRange(1), help="The most words for one row.  [default: all]")
@click.option("--quick", is_flag=True, help="Do not read each word again with its name taken out.")
@click.argument("parts", nargs=-1, type=click.Choice([*ROWS, *TABLES]))
def main(
    data: Path, model: tuple[str, ...], rounds: int, count: int | None, quick: bool, parts: tuple[str, ...]
) -> None:
    marker, chosen = Marker(data, model, count, unlisted=not quick), parts or (*ROWS, *TABLES)
    try:
        if scripts := [part for part in chosen if part in ROWS]:
            print_table(HEADINGS, (row for part in scripts for row in ROWS[part](marker)))
        for part in chosen:
            if part in TABLES:
                TABLES[part](marker, rounds)
    except ThapalError as error:
        raise click.ClickException(str(error)) from error


if __name__ == "__main__":
    main()
