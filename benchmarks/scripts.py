"""The Latin and Gurmukhi models on real words, and what a second script costs a Tamil region."""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # before numpy loads

import difflib
import statistics
import time
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

import click

from benchmarks.real_words import data_option, print_table, real_words, small_lexicon
from thapal import Reader
from thapal.evaluation.outcomes import AnswerKey, Outcome, letters_of
from thapal.evaluation.rates import Rate
from thapal.labelled import open_labelled
from thapal.lexicon import Lexicon, bundled_lexicon, lexicon_of, load_lexicon

TOWNS = 265
HEIGHT = 80
# Real towns that a careless hand makes of those in `latin-towns`.
LOOK_ALIKES = """
    Indora Indapur Indri Indi Idar Mysore Vellore Nellore Mandore Jalore Sehore Tandur Dhari Dharur Dharwad
    Dahod Bihar Thar Sadulpur Sambalpur Jabalpur Sultanpur Saharanpur Sitarganj Solapur Bijapur Mirzapur
    Sirpur Kurud Khordha Khardah Kawardha Azamgarh Aliganj Rajgarh Raigarh Mumbai Mangalore Bagalkot
""".split()  # noqa: SIM905
# Images of `latin-places-dev` that show another name than their label, or part of it. Model-labelled.
MISLABELLED = (501, 509, 520, 529, 530, 541, 549, 563, 597, 617, 639, 640, 693, 700, 731, 740, 747, 773, 791)
HEADINGS = ("Words", "Count", "Names", "Top-1", "Accepted", "Missorted", "Accepted if unlisted")

Word = tuple[bytes, str]


@click.command()
@data_option
@click.option("--model", multiple=True, help="In place of the bundled one of its script.")
@click.option("--rounds", default=7, show_default=True, help="Of timing; the median counts.")
@click.argument("parts", nargs=-1, type=click.Choice(["latin", "gurmukhi", "tamil", "strangers"]))
def main(data: Path, model: tuple[str, ...], rounds: int, parts: tuple[str, ...]) -> None:
    rows = []
    if "latin" in parts or not parts:
        rows += _latin(data, model)
    if "gurmukhi" in parts or not parts:
        words, places = _words(data / "gurmukhi-words"), bundled_lexicon("in-pb").places
        rows.append(_row("`gurmukhi-words`", words, _labels(words) + [p.name for p in places], model))
    if rows:
        print_table(HEADINGS, rows)
    if "tamil" in parts or not parts:
        _beside_latin(data, model, rounds)
    if "strangers" in parts or not parts:
        _strangers(data, model)


def _latin(data: Path, models: Sequence[str]) -> list[list[object]]:
    german, towns = _words(data / "latin-places-dev.zip"), _words(data / "latin-towns")
    every_german = _labels(german) + [s.text for s in open_labelled(data / "latin-places-train.zip")]
    indian = indian_towns(data, _labels(towns))
    sound = [word for number, word in enumerate(german) if number not in MISLABELLED]
    unlike = distinct([*_labels(towns), *_english_names()])[:TOWNS]
    return [
        _row("`latin-places-dev`, as labelled", german, _labels(german), models),
        _row("The same, less the mislabelled", sound, _labels(german), models),
        _row("The same, with the training names listed too", sound, every_german, models),
        _row("`latin-towns`", towns, indian, models),
        _row("`latin-towns`, not Indore", [w for w in towns if w[1].lower() != "indore"], indian, models),
        _row("`latin-towns`, with no look-alikes added", towns, unlike, models),
    ]


def indian_towns(data: Path, labels: Sequence[str]) -> list[str]:
    """The labels, their look-alikes, and the listed places that are spelt most like them."""
    lists = (load_lexicon(data / f"places/{region}.csv") for region in ("in-tn", "in-pb"))
    listed = sorted({place.name_en for lexicon in lists for place in lexicon.places if place.name_en})
    true = {letters_of(label) for label in labels}

    def likeness(name: str) -> float:
        return max(difflib.SequenceMatcher(None, letters_of(name), label).ratio() for label in true)

    return distinct([*labels, *LOOK_ALIKES, *sorted(listed, key=likeness, reverse=True)])[:TOWNS]


def _beside_latin(data: Path, models: Sequence[str], rounds: int) -> None:
    """The same Tamil names, alone and each with a real town's English name."""
    words = [(scan.scaled_to(HEIGHT).png, scan.text) for scan in real_words(data, "regular")]
    tamil = small_lexicon(data)
    english = _english_names()
    both = replace(
        tamil, places=tuple(replace(p, name_en=name) for p, name in zip(tamil.places, english, strict=False))
    )
    readers = [Reader(lexicon=lexicon, models=models) for lexicon in (tamil, both)]
    for reader in readers:
        reader.warm_up()
    timings = [[_cpu_seconds(reader, words) for reader in readers] for _ in range(rounds)]
    ratios = [1.0, statistics.median(beside / alone for alone, beside in timings)]
    rows = [
        [title, *_marks(words, reader.lexicon, models), f"{ratio:.2f}"]
        for title, reader, ratio in zip(("Tamil", "Tamil and English"), readers, ratios, strict=True)
    ]
    print(f"{len(words)} real Tamil words, among {len(tamil.places)} places:\n")
    print_table(["Names", *HEADINGS[3:], "CPU a scan"], rows)


def _strangers(data: Path, models: Sequence[str]) -> None:
    """Real words that name no place of the region, in its scripts and in others."""
    readers, rows = [Reader(region, models=models) for region in ("in-tn", "in-pb")], []
    for name in ("latin-places-dev.zip", "tamil-words", "gurmukhi-words"):
        words, counts = _words(data / name), []
        for reader in readers:
            key = AnswerKey(reader.lexicon)
            counts.append(sum(key.mark(text, reader.read(image)).missorted for image, text in words))
        rows.append([f"`{Path(name).stem}`", len(words), *counts])
    print_table(["Words", "Count", *(f"Wrongly accepted by `{reader.region}`" for reader in readers)], rows)


def _row(title: str, words: Sequence[Word], names: Iterable[str], models: Sequence[str]) -> list[object]:
    lexicon = lexicon_of(distinct(names))
    return [title, len(words), f"{len(lexicon.places):,}", *_marks(words, lexicon, models)]


def _marks(words: Sequence[Word], lexicon: Lexicon, models: Sequence[str]) -> list[object]:
    outcomes = _outcomes(words, lexicon, models)
    # Each word is read again with its own name gone, and nine names in ten still there.
    names, strangers = sorted({letters_of(text) for _, text in words}), 0
    for gone in filter(None, (set(names[fold::10]) for fold in range(10))):
        rest = replace(lexicon, places=tuple(p for p in lexicon.places if letters_of(p.name) not in gone))
        unlisted = _outcomes([word for word in words if letters_of(word[1]) in gone], rest, models)
        strangers += sum(outcome.verdict.accepted for outcome in unlisted)
    right, accepted = Rate.of(o.rank == 1 for o in outcomes), Rate.of(o.verdict.accepted for o in outcomes)
    return [f"{right.count}: {right}", f"{accepted.share:.1%}", sum(o.missorted for o in outcomes), strangers]


def _outcomes(words: Sequence[Word], lexicon: Lexicon, models: Sequence[str]) -> list[Outcome]:
    reader, key = Reader(lexicon=lexicon, models=models), AnswerKey(lexicon)
    return [key.mark(text, reader.read(image)) for image, text in words]


def _cpu_seconds(reader: Reader, words: Sequence[Word]) -> float:
    start = time.process_time()
    for image, _ in words:
        reader.read(image)
    return time.process_time() - start


def _english_names() -> list[str]:
    regions = (bundled_lexicon(region) for region in ("in-tn", "in-pb"))
    return distinct(place.name_en for lexicon in regions for place in lexicon.places if place.name_en)


def _words(path: Path) -> list[Word]:
    return [(sample.read(), sample.text) for sample in sorted(open_labelled(path), key=lambda s: s.file)]


def _labels(words: Sequence[Word]) -> list[str]:
    return [text for _, text in words]


def distinct(names: Iterable[str]) -> list[str]:
    return list({letters_of(name): name for name in names}.values())


if __name__ == "__main__":
    main()
