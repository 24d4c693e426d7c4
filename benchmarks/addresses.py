"""Whole address blocks: `python -m benchmarks.addresses --data FOLDER`.

The addresses are made up. In the first three sets the towns are real handwritten words, and the words around
them (To, Road, Dist., numbers) are fonts redrawn with a pen. Paper, rules and the camera are simulated.
"""

import os

os.environ.update(OPENBLAS_NUM_THREADS="1")  # before numpy loads

import time
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from itertools import chain
from pathlib import Path
from typing import NamedTuple

import click
import numpy as np

from benchmarks.address_blocks import sets
from benchmarks.address_blocks.sets import Block, BlockSet
from thapal import Reader
from thapal.image.decode import decode
from thapal.image.page.lines import find_lines
from thapal.training.recipes.library import Library

MEASURING_SEED, STUDY_SEED = 2027, 101
RENDERED = (
    ("`lk`, English, printed", "lk", "latin", True),
    ("`in-tn`, Tamil, printed", "in-tn", "tamil", True),
    ("`in-tn`, English, penned", "in-tn", "latin", False),
    ("`in-pb`, Gurmukhi, penned", "in-pb", "gurmukhi", False),
)
# The words in each line of `tamil-pages`, model-labelled. Dashes and the signature are not counted.
PAGES = {
    "p01.png": (4, 4, 4, 4, 4, 4, 4, 4, 1, 2),
    "p08.jpg": (4, 4, 4, 4, 4, 1),
    "p13.jpg": (2, 3, 3, 4, 4, 3, 3, 3, 3, 4, 4, 4, 4, 3, 2, 2, 2, 2, 3, 4, 4, 2),
}


class Outcome(NamedTuple):
    block: Block
    first: bool  # the right route leads the candidates
    confidence: float
    accepted: bool
    boxed: bool  # the box holds the middle of the town
    cpu_ms: float


Group = tuple[str, Sequence[Outcome]]


@click.command(help=__doc__)
@click.option("--data", type=click.Path(exists=True, file_okay=False, path_type=Path), required=True)
@click.option("--blocks", default=500, help="Of real words. Each rendered set has a tenth as many.")
@click.option("--engine")
@click.option("--study", is_flag=True, help="Other blocks, by the writers whose failures may be studied.")
@click.option("--save", type=click.Path(file_okay=False, path_type=Path), help="A folder for the images.")
def main(data: Path, blocks: int, engine: str | None, study: bool, save: Path | None) -> None:
    library, seed = Library(data), STUDY_SEED if study else MEASURING_SEED
    real = {
        "German place names": (partial(sets.german_places, library, study), 0.45),
        "Indian towns in English": (partial(sets.indian_towns, library), 0.0 if study else 0.1),
        "Tamil words": (partial(sets.tamil_words, library, study), 0.45),
    }
    rendered = {
        title: (partial(sets.rendered, library, region, script, printed=printed), 0.1)
        for title, region, script, printed in RENDERED
    }
    outcomes: list[Outcome] = []

    def run(parts: Mapping[str, tuple[Callable[[], BlockSet], float]]) -> Iterator[Group]:
        for title, (make, share) in parts.items():
            if count := round(blocks * share):
                some = list(_read(make(), count, seed, engine))
                outcomes.extend(some)
                yield title, some

    _table("Real words", chain(run(real), [("All", outcomes)]))
    _table("Real words, by kind", _grouped(outcomes))
    _table("Rendered", run(rendered))
    _pages(data)
    if save:
        _save(outcomes, save)


def _read(blockset: BlockSet, count: int, seed: int, engine: str | None) -> Iterator[Outcome]:
    reader = Reader(lexicon=blockset.lexicon, engine=engine)
    reader.warm_up()
    for block in list(blockset.blocks(count, seed)):
        start = time.process_time()
        verdict = reader.read(block.shot.file, layout="address")
        cpu_ms = (time.process_time() - start) * 1000
        routes = {place.route for place in reader.lexicon.places if block.address.town in place.names}
        best = verdict.place or next(iter(verdict.candidates), None)
        left, top, width, height = verdict.box or (0, 0, 0, 0)
        x, y = block.shot.town
        boxed = left <= x <= left + width and top <= y <= top + height
        first = best is not None and best.route in routes
        yield Outcome(block, first, verdict.confidence, verdict.accepted, boxed, cpu_ms)


def _grouped(outcomes: Sequence[Outcome]) -> list[Group]:
    groups = defaultdict(list)
    for outcome in outcomes:
        block = outcome.block
        writer = [f"writer {block.writer}"] if block.writer.startswith(("p", "iiit")) else []
        for label in (
            f"address: {block.address.kind}",
            *(f"image: {c}" for c in block.shot.conditions),
            *writer,
        ):
            groups[label].append(outcome)
    return sorted(groups.items())


def _table(title: str, groups: Iterable[Group]) -> None:
    print(f"\n| {title} | Blocks | First | Accepted | Wrong | Accepted at 0.001 | Wrong | Box | CPU ms |")
    print("|---" * 9 + "|")
    for name, outcomes in groups:
        towns = [o for o in outcomes if o.block.address.town]
        wrong = [o for o in outcomes if not o.first]
        cells = (
            len(outcomes),
            _share([o.first for o in towns]),
            _share([o.first and o.accepted for o in towns]),
            sum(o.accepted for o in wrong),
            _share([o.first and o.confidence >= 0.999 for o in towns]),
            sum(o.confidence >= 0.999 for o in wrong),
            _share([o.boxed for o in towns if o.first and o.accepted]),
            f"{np.mean([o.cpu_ms for o in outcomes]):.0f}",
        )
        print(f"| {name} | {' | '.join(map(str, cells))} |", flush=True)


def _share(flags: Sequence[bool]) -> str:
    return f"{np.mean(flags):.1%}" if flags else ""


def _pages(data: Path) -> None:
    print("\n| Page | Lines | Found | Words | Found | Lines with the right number of words |")
    print("|---" * 6 + "|")
    for name, truth in PAGES.items():
        found = [len(line.words) for line in find_lines(decode((data / "tamil-pages" / name).read_bytes()))]
        right = sum(words == count for words, count in zip(truth, found, strict=False))
        print(f"| {name} | {len(truth)} | {len(found)} | {sum(truth)} | {sum(found)} | {right} |")


def _save(outcomes: Sequence[Outcome], folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    labels = ["file\ttext\tkind\taccepted"]
    for number, outcome in enumerate(outcomes):
        address, shot, _ = outcome.block
        name = f"{number:04d}.{'jpg' if 'photo' in shot.conditions else 'png'}"
        (folder / name).write_bytes(shot.file)
        labels.append(f"{name}\t{address.town or ''}\t{address.kind}\t{outcome.accepted}")
    (folder / "labels.tsv").write_text("\n".join(labels) + "\n", "utf-8")


if __name__ == "__main__":
    main()
