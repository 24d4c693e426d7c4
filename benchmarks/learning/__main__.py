"""Keys made-up mail in a school hand, runs `thapal train` on it, and sorts later mail with both models.

Ordinary handwriting and print are sorted too, to show what is forgotten. The new model is thrown away.
"""

import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from itertools import count, islice
from pathlib import Path

import click
import cv2

from benchmarks.learning.school import addressed
from benchmarks.mail import sets
from benchmarks.mail.dice import Dice
from benchmarks.mail.folders import Item, load, save, write_table
from benchmarks.mail.text.offices import india
from benchmarks.mail.truth import Sample, Truth
from benchmarks.real_words import data_option, print_table
from thapal import Reader

DAYS, BATCH = 10, 100
TOWN_CHOSEN = 0.3  # of the pieces for a city, the operator picks the town and does not type the code


@click.command(help=__doc__)
@data_option
@click.option(
    "--folder", default="build/mail", type=click.Path(file_okay=False, path_type=Path), help="For the sets."
)
@click.option("--keyed", default=1000, type=click.IntRange(DAYS), show_default=True, help="Pieces.")
@click.option(
    "--audit-share",
    default=0.05,
    type=click.FloatRange(0, 1),
    show_default=True,
    help="Of accepted pieces, those that are keyed too. With 1, all mail is keyed and none is read first.",
)
@click.option("--later", default=500, type=click.IntRange(1), show_default=True, help="Pieces of later days.")
@click.option("--ordinary", default=200, type=click.IntRange(0), show_default=True, help="Of each other set.")
@click.option("--output", type=click.Path(dir_okay=False, path_type=Path), help="Keep the new model here.")
def main(
    data: Path, folder: Path, keyed: int, audit_share: float, later: int, ordinary: int, output: Path | None
) -> None:
    cv2.setNumThreads(1)
    old = Reader("in")
    with tempfile.TemporaryDirectory() as scratch:
        export, model = Path(scratch, "keyed"), output or Path(scratch, "lines.thapal")
        _export(list(islice(_keyed(_mail("keyed", folder), old, audit_share), keyed)), export)
        subprocess.run([sys.executable, "-m", "thapal", "train", export, "--output", model], check=True)
        new = Reader("in", models=[model])
    mail = {"School hand, later days": list(islice(_mail("later", folder), later))}
    for name in ("hand", "print") if ordinary else ():
        mail[f"`{name}`"] = _samples(sets.cached(name, ordinary, folder=folder, data=data, development=False))
    click.echo()
    print_table(
        ["Mail", "Model", "Pieces", "Routed rightly", "Missorted", "Rejected"],
        (
            [title, age, len(samples), *_sorted(reader, samples)]
            for title, samples in mail.items()
            for age, reader in (("old", old), ("new", new))
        ),
    )


def _mail(period: str, folder: Path) -> Iterator[Sample]:
    """Every piece has a writer of its own. They are made a batch at a time, and kept in the folder."""
    for first in count(0, BATCH):
        path = folder / f"school-{period}" / str(first)
        if not (path / "labels.tsv").exists():
            numbers = range(first, first + BATCH)
            save(path, ((f"{n}.jpg", addressed(Dice(f"school {period} {n}"))) for n in numbers))
        yield from _samples(load(path))


def _samples(items: Sequence[Item]) -> list[Sample]:
    return [Sample(item.path.read_bytes(), item.truth) for item in items]


def _keyed(mail: Iterator[Sample], reader: Reader, audit_share: float) -> Iterator[tuple[Sample, str]]:
    dice = Dice("audits")
    for sample in mail:
        if audit_share < 1 and not reader.read(sample.image, layout="address").accepted:
            yield sample, "keyed"
        elif dice.chance(audit_share):
            yield sample, "audited"


def _export(pieces: Sequence[tuple[Sample, str]], folder: Path) -> None:
    """As the desk writes it. Nothing in it says what is written on a piece, or where."""
    folder.mkdir()
    dice, rows = Dice("operators"), []
    for number, ((image, truth), source) in enumerate(pieces):
        (folder / f"{number}.jpg").write_bytes(image)
        rows.append(
            {
                "file": f"{number}.jpg",
                "text": truth.text,
                "layout": "address",
                "postcode": _code_keyed(truth, dice),
                "route": truth.route,
                "day": f"2026-03-{1 + number * DAYS // len(pieces):02d}",
                "region": "in",
                "source": source,
            }
        )
    write_table(folder / "labels.tsv", list(rows[0]), rows)


def _code_keyed(truth: Truth, dice: Dice) -> str:
    """A town that is picked by its name gives its head office's code, whichever code is written."""
    if truth.code_wrong == "no" and not dice.chance(TOWN_CHOSEN):
        return truth.code
    heads = (town.offices[0].pin for town in india().towns if town.name == truth.text)
    return next((pin for pin in heads if pin.startswith(truth.route)), truth.postcode)


def _sorted(reader: Reader, samples: Sequence[Sample]) -> list[int]:
    verdicts = [reader.read(sample.image, layout="address") for sample in samples]
    right = [v.place.route == s.truth.route for v, s in zip(verdicts, samples, strict=True) if v.place]
    return [right.count(True), right.count(False), len(samples) - len(right)]


if __name__ == "__main__":
    main()
