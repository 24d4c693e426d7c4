"""The made-up sets by name, each made once and kept in a folder."""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

import click
import cv2

from benchmarks.mail.dice import Dice
from benchmarks.mail.folders import Item, load, save
from benchmarks.mail.scenes import blocks, faces, parcels
from benchmarks.mail.truth import Sample

DEVELOPMENT_SEED, REPORTING_SEED = 11, 2613  # failures may be studied on the first only


class Recipe(NamedTuple):
    make: Callable[[Dice, Path], Sample]
    count: int  # in the reported figures
    seeded_as: str = ""  # in place of its name; two sets with one seed show the same pieces


RECIPES = {
    "hand": Recipe(blocks.handwritten, 5000),
    "print": Recipe(lambda dice, _: blocks.printed(dice), 1500),
    "tamil": Recipe(lambda dice, data: blocks.handwritten(dice, data, "tamil"), 500),
    "gurmukhi": Recipe(lambda dice, data: blocks.handwritten(dice, data, "gurmukhi"), 500),
    "devanagari": Recipe(lambda dice, data: blocks.written_or_printed(dice, data, "devanagari"), 500),
    "sinhala": Recipe(lambda dice, data: blocks.written_or_printed(dice, data, "sinhala"), 500),
    "faces": Recipe(faces.face, 300),
    "faces-bare": Recipe(lambda dice, data: faces.face(dice, data, bare=True), 300, seeded_as="faces"),
    "bags": Recipe(lambda dice, _: parcels.on_bag(dice), 100, seeded_as="labels on bags"),
    "belt": Recipe(lambda dice, _: parcels.on_belt(dice), 50, seeded_as="labels on a belt"),
}


def samples(name: str, count: int, seed: int, data: Path) -> Iterator[Sample]:
    """A sample depends on the seed and its number alone, so a smaller set is the start of a larger one."""
    cv2.setNumThreads(1)
    recipe = RECIPES[name]
    for number in range(count):
        yield recipe.make(Dice(f"{seed} {recipe.seeded_as or name} {number}"), data)


def cached(name: str, count: int | None, *, folder: Path, data: Path, development: bool) -> list[Item]:
    """The set from its folder, which is made if it is missing or holds too few.

    With no `count`, a reporting set has its full size, and a development set the size that it has now.
    """
    path = folder / f"{'dev' if development else 'final'}-{name}"
    items = load(path) if (path / "labels.tsv").exists() else []
    wanted = count or (len(items) if development else 0) or RECIPES[name].count
    if len(items) < wanted:
        click.echo(f"Making {wanted} samples in {path}", err=True)
        made = samples(name, wanted, DEVELOPMENT_SEED if development else REPORTING_SEED, data)
        save(path, ((f"{number:04d}.jpg", sample) for number, sample in enumerate(made)))
        items = load(path)
    return items[:wanted]
