"""All the engines on the same sets, each with its bundled model: the tables of docs/engines.md."""

import os

os.environ.update(OPENBLAS_NUM_THREADS="1")  # before numpy loads

import random
import time
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import click
import numpy as np

from benchmarks.papers.edm import TAMIL
from benchmarks.papers.search import printed_towns
from benchmarks.real_words import Scan, data_option, print_table, real_words, small_lexicon
from thapal import Reader
from thapal.engines import ENGINES
from thapal.evaluation.outcomes import AnswerKey
from thapal.image.decode import decode
from thapal.lexicon import Lexicon, lexicon_of
from thapal.training.recipes.library import Library
from thapal.training.recipes.tamil_towns import TOWNS, local_names
from thapal.training.synthesis.augment import augmented
from thapal.training.synthesis.glyphs import load_glyphs, measure_shapes
from thapal.training.synthesis.sources import Composed
from thapal.training.synthesis.texts import Texts

COMPOSED_A_TOWN, PRINTED_A_TOWN, LETTERS = 5, 3, 468
WHOLE_NAMES_ONLY = {"holistic"}

# Each engine's paper, that paper's figure with how its data differs, and when to choose the engine.
NOTES = {
    "fused": ("None", "", "For mail. It is the default"),
    "mqdf": (
        "Thadchanamoorthy and others",
        "96.89% on 265 real Tamil town names, written in boxes. Ours are ordinary words, off pages",
        "To see how a word was parted into letters, or to train with no network",
    ),
    "neural": ("None", "", "When CPU is scarcer than keyers"),
    "holistic": (
        "Bansal, Kumar and Garg",
        "90.83% on 30 real Gurmukhi city names. Ours are Tamil, and composed",
        "For a few dozen fixed names, with examples of each",
    ),
    "puzzle": (
        "Ashlin Deepa and Rao",
        "88.15% on 20 classes of the HP Labs letters, and 68% on all 156. It read no words",
        "For single letters, matched by their strokes",
    ),
    "som": (
        "Indra Gandhi and Iyakutti",
        "79.9% on 800 samples of 67 symbols. Ours are the 156 classes of the HP Labs letters",
        "For single letters, with a small model that trains quickly",
    ),
    "edm": (
        "Pilevar",
        "Over 97% of the characters of scanned pages in six known fonts. Ours are rendered, in unseen fonts",
        "For print alone. It learns a new font from the font's file",
    ),
}


class Trial(NamedTuple):
    title: str
    lexicon: Lexicon
    scans: Sequence[Scan]
    learnt: bool = False  # whether these are the names that the holistic model knows


def trials(data: Path) -> list[Trial]:
    """The first is the one that is timed."""
    library, rng = Library(data), np.random.default_rng(0)
    towns = [name for region, names in TOWNS.items() for name in local_names(region, names.split())]
    samples = random.Random(0).sample(library.labelled("tamil-glyphs-hpl-test.zip"), 3000)
    glyphs = load_glyphs(samples, measure_shapes(library.fonts("tamil")[::4], TAMIL.units))
    composer = Composed(glyphs, Texts(TAMIL, towns), fast=0.1)
    composed = [
        Scan(town, augmented(composer.write(town, rng).scan, rng, 0)) for town in towns * COMPOSED_A_TOWN
    ]
    printed = printed_towns(towns, library.fonts("tamil", unseen=True), PRINTED_A_TOWN, 0)
    letters = [Scan(sample.text, decode(sample.read())) for sample in samples[:LETTERS]]
    return [
        Trial("Composed towns", lexicon_of(towns), composed, learnt=True),
        Trial("Printed towns", lexicon_of(towns), printed, learnt=True),
        Trial("Real words", small_lexicon(data), real_words(data, "regular")),
        Trial("Real letters", lexicon_of(TAMIL.units), letters),
    ]


def row(engine: str, sets: Sequence[Trial]) -> list[str]:
    cells, seconds = [], []
    for trial in sets:
        if engine in WHOLE_NAMES_ONLY and not trial.learnt:
            cells.append("not its names")
            continue
        reader, key = Reader(lexicon=trial.lexicon, engine=engine), AnswerKey(trial.lexicon)
        files = [scan.png for scan in trial.scans]
        reader.warm_up()
        start = time.process_time()
        verdicts = [reader.read(file) for file in files]
        seconds.append((time.process_time() - start) / len(files))
        outcomes = [key.mark(scan.text, verdict) for scan, verdict in zip(trial.scans, verdicts, strict=True)]
        first, accepted = np.mean(
            [(outcome.rank == 1, outcome.verdict.accepted) for outcome in outcomes], axis=0
        )
        wrong = sum(outcome.missorted for outcome in outcomes)
        cells.append(f"{100 * first:.1f} / {100 * accepted:.0f} / {wrong}")
    return [f"`{engine}`", *cells, f"{1000 * seconds[0]:.1f}"]


@click.command()
@click.argument("engines", nargs=-1, type=click.Choice(ENGINES))
@data_option
def command(engines: Sequence[str], data: Path) -> None:
    sets, engines = trials(data), engines or ENGINES
    titles = (f"{trial.title} ({len(trial.scans)})" for trial in sets)
    print_table(("Engine", *titles, "CPU ms a word"), (row(engine, sets) for engine in engines))
    print_table(
        ("Engine", "Paper", "Its figure, and how its data differs", "When to choose it"),
        ([f"`{engine}`", *NOTES[engine]] for engine in engines),
    )


if __name__ == "__main__":
    command()
