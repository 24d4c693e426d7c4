"""Makes the small samples that the project keeps: `python -m benchmarks.mail.committed tests|demo FOLDER`.

They are rendered from open fonts, and their people are invented. A sample is chosen by its tags, and never by
how it is read.
"""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import count, islice
from pathlib import Path
from typing import NamedTuple

import click
import cv2
import numpy as np

from benchmarks.mail.dice import Dice
from benchmarks.mail.folders import save
from benchmarks.mail.scenes import blocks, faces, parcels
from benchmarks.mail.truth import Sample


class Wanted(NamedTuple):
    name: str
    count: int
    make: Callable[[Dice], Sample]
    tags: str = ""  # each must be there, or with a `-` before it must not


def _hand(script: str, low: float, high: float) -> Callable[[Dice], Sample]:
    return lambda dice: blocks.handwritten(dice, None, script, dice.uniform(low, high))


def _print(low: float, high: float) -> Callable[[Dice], Sample]:
    return lambda dice: blocks.printed(dice, dice.uniform(low, high))


_FACE = partial(faces.face, data=None, shrink=0.6)
_CLEAR = (
    "blur:slight to:city -dim -shadow -pen:pencil -wrong-state -code-alone -spelt-by-ear -one-line -faint"
)
_CODED = f"{_CLEAR} code:right"
_PLAIN_FACE = f"{_CODED} addressee:legible -grey"
FOR_TESTS = (
    Wanted("hand", 60, _hand("latin", 14, 22)),
    Wanted("print", 20, _print(13, 18)),
    Wanted("tamil", 15, _hand("tamil", 20, 26)),
    Wanted("gurmukhi", 15, _hand("gurmukhi", 20, 26)),
    Wanted("face", 3, _FACE, "addressee:legible sender:headed"),
    Wanted("face-unheaded", 2, _FACE, "addressee:legible sender:unheaded"),
    Wanted("face-card", 1, _FACE, "addressee:legible face:card"),
    Wanted("face-unreadable", 1, _FACE, "addressee:unreadable sender:headed"),
    Wanted("face-empty", 1, _FACE, "addressee:none sender:unheaded"),
)
FOR_DEMO = (
    Wanted("address-joined", 1, _hand("latin", 26, 30), f"{_CODED} letters:joined-font paper:ruled phone"),
    Wanted("address-boxed", 1, _hand("latin", 26, 30), f"{_CODED} capitals digits:boxed paper:plain"),
    Wanted("address-printed", 1, _print(20, 24), f"{_CODED} printer:thermal no-space-after-comma"),
    Wanted(
        "address-wrong-code",
        1,
        _hand("latin", 26, 30),
        f"{_CLEAR} wrong-code:digit wrong-code:other-route state:full",
    ),
    Wanted("piece-envelope", 1, _FACE, f"{_PLAIN_FACE} face:envelope turn:0 sender:headed barcode pen:blue"),
    Wanted("piece-upside-down", 1, _FACE, f"{_PLAIN_FACE} face:long turn:180 sender:unheaded"),
    Wanted("piece-label", 1, partial(parcels.on_bag, shrink=0.4), f"{_CODED} label:both-headed turn:90"),
)


@click.command(help=__doc__)
@click.argument("purpose", type=click.Choice(["tests", "demo"]))
@click.argument("folder", type=click.Path(file_okay=False, path_type=Path))
def main(purpose: str, folder: Path) -> None:
    cv2.setNumThreads(1)
    named = []
    for wanted in FOR_TESTS if purpose == "tests" else FOR_DEMO:
        for number, sample in enumerate(islice(_matching(wanted), wanted.count)):
            name = f"{wanted.name}-{number:02d}" if wanted.count > 1 else wanted.name
            named.append((f"{name}.jpg", _small(sample, colour=purpose == "demo")))
    save(folder, named)
    click.echo(
        f"{len(named)} samples, {sum(len(sample.image) for _, sample in named) // 1000} kB, in {folder}"
    )


def _matching(wanted: Wanted) -> Iterator[Sample]:
    for number in count():
        sample = wanted.make(Dice(f"{wanted.name} {number}"))
        tags = sample.truth.tags.split()
        if all(tag[1:] not in tags if tag[0] == "-" else tag in tags for tag in wanted.tags.split()):
            yield sample


def _small(sample: Sample, *, colour: bool) -> Sample:
    pixels = cv2.imdecode(
        np.frombuffer(sample.image, np.uint8), cv2.IMREAD_COLOR if colour else cv2.IMREAD_GRAYSCALE
    )
    settings = (cv2.IMWRITE_JPEG_QUALITY, 50, cv2.IMWRITE_JPEG_OPTIMIZE, 1)
    return sample._replace(image=cv2.imencode(".jpg", pixels, settings)[1].tobytes())


if __name__ == "__main__":
    main()
