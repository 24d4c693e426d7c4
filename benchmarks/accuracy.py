"""The Tamil accuracy figures in the docs: on real words, worn ones, composed towns and unlisted words."""

import os

os.environ.update(OPENBLAS_NUM_THREADS="1")  # before numpy loads

import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain
from pathlib import Path

import click
import numpy as np

from benchmarks.real_words import (
    Scan,
    data_option,
    names_of,
    print_table,
    real_words,
    small_lexicon,
    with_every_place,
)
from benchmarks.words.twins import any_unit, look_alike, with_twins
from thapal import Reader
from thapal.alphabets import alphabet_for
from thapal.engines import neural
from thapal.engines.neural.ctc import search
from thapal.evaluation.outcomes import AnswerKey, Outcome
from thapal.evaluation.rates import Rate
from thapal.evaluation.tables import top_1
from thapal.image.decode import decode
from thapal.image.word import prepare
from thapal.lexicon import Lexicon, bundled_lexicon, lexicon_of, spell_lexicon
from thapal.model import bundled_path, load_model
from thapal.training.recipes.library import Library
from thapal.training.synthesis import asides, augment
from thapal.training.synthesis.glyphs import load_glyphs, measure_shapes
from thapal.training.synthesis.handwriting import inked
from thapal.training.synthesis.sources import Composed
from thapal.training.synthesis.texts import Texts

TOWNS, LATIN_WORDS, SCRIBBLES = 265, 300, 300
HEIGHT = 80  # pixels, as a sorter cuts a name out
REMOVED_AT_ONCE = 5  # names; so few that each word still meets nearly all its look-alikes
COMPARED = ("fused", "neural")
HEADINGS = ("Words", "Count", "Top-1, with 95% interval", "Accepted", "Missorted")

Row = list[object]


@dataclass(frozen=True)
class Bench:
    data: Path
    engine: str
    models: Sequence[str]
    composed_count: int

    def read(self, scans: Sequence[Scan], lexicon: Lexicon) -> list[Outcome]:
        reader, key = Reader(lexicon=lexicon, engine=self.engine, models=self.models), AnswerKey(lexicon)
        return [key.mark(scan.text, reader.read(scan.png)) for scan in scans]

    def real(self) -> None:
        print_table(HEADINGS, self._real_rows())

    def mqdf(self) -> None:
        """The main paper's method alone."""
        bench, small, rows = replace(self, engine="mqdf"), small_lexicon(self.data), []
        for title, scans in (
            ("`mqdf`, at their own size", self._regular),
            (f"`mqdf`, {HEIGHT} pixels high", [scan.scaled_to(HEIGHT) for scan in self._regular]),
        ):
            rows += _with_untouched(title, scans, bench.read(scans, small))
        print_table(HEADINGS, rows)

    def large(self) -> None:
        print_table(HEADINGS, self._regular_rows(self._every_place))

    def twins(self) -> None:
        rows = (self._regular_rows(lexicon, f", with {kind}") for kind, lexicon in self._twins.items())
        print_table(HEADINGS, chain.from_iterable(rows))

    def engines(self) -> None:
        small, rows = small_lexicon(self.data), []
        for title, scans, lexicon in (
            ("regular", self._regular, small),
            ("regular", self._regular, self._every_place),
            *((f"regular, with {kind}", self._regular, twins) for kind, twins in self._twins.items()),
            ("cursive", real_words(self.data, "cursive"), small),
            ("degraded", real_words(self.data, "degraded"), small),
            ("worn", list(chain.from_iterable(self._worn.values())), small),
        ):
            found = [_row(title, replace(self, engine=name).read(scans, lexicon))[2:] for name in COMPARED]
            cells = chain.from_iterable(zip(*found, strict=True))
            rows.append([title, len(scans), f"{len(lexicon.places):,}", *cells])
        measures = (f"{what}, `{name}`" for what in ("Top-1", "Accepted", "Missorted") for name in COMPARED)
        print_table(("Words", "Count", "Names", *measures), rows)

    def worn(self) -> None:
        rows, every = [], []
        for name, scans in self._worn.items():
            every += (outcomes := self.read(scans, small_lexicon(self.data)))
            rows.append(_row(name, outcomes))
        print_table(HEADINGS, [*rows, _row("all", every)])

    def composed(self) -> None:
        towns, scans = self._towns, self._composed
        rng = np.random.default_rng(1)
        worn = [scan._replace(grey=augment.augmented(scan.grey, rng)) for scan in scans[: len(scans) // 2]]
        rows = [
            _row("clean", self.read(scans, lexicon_of(towns))),
            _row("worn", self.read(worn, lexicon_of(towns))),
        ]
        print_table(HEADINGS, rows)

    def unlisted(self) -> None:
        rng, region = np.random.default_rng(2), bundled_lexicon("in-tn")
        samples = random.Random(0).sample(Library(self.data).labelled("latin-places-dev.zip"), LATIN_WORDS)
        marks = [inked(asides.scribble(rng), rng) if n % 2 else asides.stamp(rng) for n in range(SCRIBBLES)]
        sets = {
            "real Tamil words, against `in-tn`": self.read(real_words(self.data), region),
            "real Latin words, against `in-tn`": self.read(
                [Scan(s.text, decode(s.read())) for s in samples], region
            ),
            "drawn scribbles and stamps, against `in-tn`": self.read(
                [Scan("", mark) for mark in marks], region
            ),
            "composed towns, their name taken out": self._without_own_name(self._composed, self._towns),
            "real regular words, their name taken out": self._without_own_name(
                real_words(self.data, "regular"), names_of(small_lexicon(self.data))
            ),
        }
        rows = []
        for name, found in sets.items():
            outcomes = [outcome for outcome in found if not outcome.listed]
            unknown = Rate.of(outcome.verdict.reason == "unknown_name" for outcome in outcomes)
            rows.append(
                [name, len(outcomes), Rate.of(o.verdict.accepted for o in outcomes), f"{unknown.share:.1%}"]
            )
        print_table(("Unlisted words", "Count", "Accepted, with 95% interval", "Called `unknown_name`"), rows)

    def calibration(self) -> None:
        """On worn composed towns, of which one in twenty is unlisted."""
        rng, rows = np.random.default_rng(3), []
        for size in (30, TOWNS, 60_000):
            listed = self._towns[: min(size, TOWNS * 19 // 20)]
            absent = self._towns[len(listed) :][: max(2, len(listed) // 19)]
            lexicon = with_every_place(listed, self.data) if size > TOWNS else lexicon_of(listed)
            lexicon = replace(lexicon, places=tuple(p for p in lexicon.places if p.name not in absent))
            scans = [self._write(rng.choice(listed + absent), rng) for _ in range(self.composed_count // 3)]
            outcomes = self.read(
                [scan._replace(grey=augment.augmented(scan.grey, rng)) for scan in scans], lexicon
            )
            cells = []
            for low, high in ((0.5, 0.9), (0.9, 0.99), (0.99, 0.999), (0.999, 1)):
                some = [outcome for outcome in outcomes if low <= outcome.verdict.confidence < high]
                stated = sum(1 - outcome.verdict.confidence for outcome in some)
                cells.append(f"{sum(not o.right_route for o in some)} ({stated:.1f}) of {len(some)}")
            rows.append([f"{len(lexicon.places):,}", *cells])
        print("Errors seen (errors that the confidences predict), by confidence:\n")
        print_table(("Names", "0.5 to 0.9", "0.9 to 0.99", "0.99 to 0.999", "over 0.999"), rows)

    def pruning(self) -> None:
        model = load_model(self.models[0] if self.models else bundled_path("tamil", "fused"))
        names = with_every_place(names_of(small_lexicon(self.data)) + self._towns, self.data)
        network, trie = neural.load(model), spell_lexicon(names, model.alphabet).trie
        changed = []
        for scan in real_words(self.data) + self._composed:
            frames = network.frames(prepare(scan.grey).line)
            pruned, exact = search(frames, trie)[0], search(frames, trie, len(trie.unit), 0.001)[0]
            changed.append(pruned[:1].tolist() != exact[:1].tolist())
        print(f"Pruning changed the network's first choice for {sum(changed)} of {len(changed)} words.\n")

    def _real_rows(self) -> Iterator[Row]:
        small = small_lexicon(self.data)
        yield from self._regular_rows(small)
        for kind in ("cursive", "degraded"):
            yield _row(f"{kind}, {len(small.places)} names", self.read(real_words(self.data, kind), small))

    def _regular_rows(self, lexicon: Lexicon, note: str = "") -> list[Row]:
        title = f"regular, {len(lexicon.places):,} names{note}"
        return _with_untouched(title, self._regular, self.read(self._regular, lexicon))

    def _without_own_name(self, scans: Sequence[Scan], names: Sequence[str]) -> list[Outcome]:
        outcomes, parts = [], -(-len(names) // REMOVED_AT_ONCE)
        for part in range(parts):
            removed = set(names[part::parts])
            rest = lexicon_of(name for name in names if name not in removed)
            outcomes += self.read([scan for scan in scans if scan.text in removed], rest)
        return outcomes

    @cached_property
    def _regular(self) -> list[Scan]:
        return real_words(self.data, "regular")

    @cached_property
    def _worn(self) -> dict[str, list[Scan]]:
        rng = np.random.default_rng(0)
        return {
            name: [scan._replace(grey=kind(scan.scaled_to(HEIGHT).grey, rng)) for scan in self._regular]
            for name, (kind, _) in augment.KINDS.items()
        }

    @cached_property
    def _every_place(self) -> Lexicon:
        return with_every_place(names_of(small_lexicon(self.data)), self.data)

    @cached_property
    def _twins(self) -> dict[str, Lexicon]:
        names, written = names_of(small_lexicon(self.data)), [scan.text for scan in self._regular]
        changes = {"random twins": any_unit, "look-alike twins": look_alike}
        return {kind: with_twins(names, written, change) for kind, change in changes.items()}

    @cached_property
    def _towns(self) -> list[str]:
        names = Texts.of(Library(self.data).column("places/in-tn.csv", "name"), alphabet_for("tamil")).words
        return random.Random(0).sample(sorted(set(names)), TOWNS)

    @cached_property
    def _composer(self) -> Composed:
        library, alphabet = Library(self.data), alphabet_for("tamil")
        shapes = measure_shapes(library.fonts("tamil"), alphabet.units)
        return Composed(
            load_glyphs(library.labelled("tamil-glyphs-hpl-test.zip"), shapes), Texts(alphabet, [])
        )

    @cached_property
    def _composed(self) -> list[Scan]:
        rng = np.random.default_rng(0)
        return [self._write(self._towns[number % TOWNS], rng) for number in range(self.composed_count)]

    def _write(self, text: str, rng: np.random.Generator) -> Scan:
        return Scan(str(text), augment.augmented(self._composer.write(str(text), rng).scan, rng, severity=0))


PARTS = (
    "real",
    "large",
    "twins",
    "mqdf",
    "engines",
    "worn",
    "composed",
    "unlisted",
    "calibration",
    "pruning",
)


def _row(name: str, outcomes: Sequence[Outcome]) -> Row:
    accepted = Rate.of(outcome.verdict.accepted for outcome in outcomes)
    return [name, len(outcomes), top_1(outcomes), f"{accepted.share:.1%}", sum(o.missorted for o in outcomes)]


def _with_untouched(name: str, scans: Sequence[Scan], outcomes: Sequence[Outcome]) -> list[Row]:
    untouched = [outcome for outcome, scan in zip(outcomes, scans, strict=True) if not scan.studied]
    return [_row(name, outcomes), _row("… untouched writers alone", untouched)]


@click.command()
@click.argument("parts", nargs=-1, type=click.Choice(PARTS))
@data_option
@click.option("--engine", default="fused", show_default=True)
@click.option("--model", multiple=True, help="A Tamil model in place of the bundled one.")
@click.option("--composed", default=5000, show_default=True, help="How many towns to compose.")
def main(parts: Sequence[str], data: Path, engine: str, model: Sequence[str], composed: int) -> None:
    bench = Bench(data, engine, model, composed)
    for part in parts or PARTS:
        print(f"## {part}\n")
        getattr(bench, part)()


if __name__ == "__main__":
    main()
