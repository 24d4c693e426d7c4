"""CPU from bytes to verdict: names beside Tesseract, and blocks and letters beside RapidOCR, in one run."""

import os

os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_THREAD_LIMIT="1")  # before numpy loads

import importlib.util
import resource
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

import click

from benchmarks.mail.measuring.race import HEADINGS, Heat, race
from benchmarks.mail.measuring.scoring import share
from benchmarks.real_words import (
    Scan,
    data_option,
    names_of,
    print_table,
    real_words,
    small_lexicon,
    with_every_place,
)
from thapal import Reader
from thapal.evaluation.outcomes import AnswerKey, letters_of

HEIGHT = 80
PARTS = ("names", "blocks", "letters")
HEATS = (  # part, title, made-up set, layout, count
    ("blocks", "Handwritten blocks", "hand", "address", 120),
    ("blocks", "Printed blocks", "print", "address", 60),
    ("letters", "Letters and cards", "faces", "piece", 50),
)
STAGES = ("decode", "clean", "recognise", "decide")
_PROCESS = """
import sys
sys.modules["scipy.linalg"] = None  # as in the worker's recognition processes
from pathlib import Path
from thapal import Reader
reader = Reader(lexicon=sys.argv[1])
reader.warm_up()
for image in sys.argv[2:]:
    reader.read(image)
print(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0])
"""


class Thapal:
    def __init__(self, reader: Reader, scans: Sequence[Scan]) -> None:
        self.reader, self.images, self.stages = reader, [scan.png for scan in scans], Counter[str]()
        reader.warm_up()
        key = AnswerKey(reader.lexicon)
        verdicts = [reader.read(image) for image in self.images]
        right = [
            key.mark(scan.text, verdict).rank == 1 for scan, verdict in zip(scans, verdicts, strict=True)
        ]
        self.shares = _shares(right, [verdict.accepted for verdict in verdicts])

    def cpu_seconds(self) -> float:
        start = time.process_time()
        verdicts = [self.reader.read(image) for image in self.images]
        spent = time.process_time() - start
        for verdict in verdicts:
            self.stages.update(verdict.stage_seconds)
        return spent


class Tesseract:
    """One process for all the images. Finding the nearest name is not charged to it. It rejects nothing."""

    def __init__(self, files: Sequence[Path], scans: Sequence[Scan], names: Sequence[str]) -> None:
        listing = files[0].with_name("images.txt")
        listing.write_text("".join(f"{file}\n" for file in files))
        self.command = ["tesseract", str(listing), "stdout", "-l", "tam", "--psm", "7"]
        self.stages = Counter[str]()
        readings = map(letters_of, self._run().split("\f"))
        nearest = (min(names, key=lambda name: _edit_distance(name, reading)) for reading in readings)
        right = [name == scan.text for scan, name in zip(scans, nearest, strict=False)]
        self.shares = _shares(right, [True] * len(right))

    def cpu_seconds(self) -> float:
        before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        self._run()
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before

    def _run(self) -> str:
        return subprocess.run(self.command, capture_output=True, text=True, check=True).stdout


@click.command()
@data_option
@click.option("--rounds", default=5, show_default=True, help="Of the names. The median counts.")
@click.option("--count", type=click.IntRange(1), help="Of each set of blocks or letters.")
@click.option(
    "--folder",
    default="build/mail",
    type=click.Path(file_okay=False, path_type=Path),
    show_default=True,
    help="Where made-up sets are kept.",
)
@click.argument("parts", nargs=-1, type=click.Choice(PARTS))
def main(data: Path, rounds: int, count: int | None, folder: Path, parts: Sequence[str]) -> None:
    """Measure those parts, or all of them."""
    parts = parts or PARTS
    heats = [heat[1:] for heat in HEATS if heat[0] in parts]
    if "names" in parts and not shutil.which("tesseract"):
        raise click.ClickException("Tesseract is missing: install tesseract-ocr and tesseract-ocr-tam")
    if heats and not importlib.util.find_spec("rapidocr"):
        raise click.ClickException("RapidOCR is missing: pip install --editable '.[mail]'")
    if "names" in parts:
        _names(data, rounds)
    if heats:
        from benchmarks.mail import sets  # it needs the extra `mail`

        rows = []
        for title, name, layout, usual in heats:
            items = sets.cached(name, count or usual, folder=folder, data=data, development=False)
            rows += race(Heat(title, layout, items))
        print("Made-up mail in region `in`. Times are milliseconds of CPU an image.\n")
        print_table(HEADINGS, rows)


def _names(data: Path, rounds: int) -> None:
    scans = [scan.scaled_to(HEIGHT) for scan in real_words(data, "regular")]
    small = small_lexicon(data)
    large = with_every_place(names_of(small), data)
    with tempfile.TemporaryDirectory() as folder:
        files = [Path(folder, f"{number}.png") for number in range(len(scans))]
        for file, scan in zip(files, scans, strict=True):
            file.write_bytes(scan.png)
        contenders: dict[tuple[str, int], Thapal | Tesseract] = {
            (engine, len(lexicon.places)): Thapal(Reader(lexicon=lexicon, engine=engine), scans)
            for engine in ("fused", "neural", "mqdf")
            for lexicon in (small, large)
        }
        contenders["Tesseract", len(small.places)] = Tesseract(files, scans, names_of(small))
        _race(contenders, len(scans), rounds)
        (names := Path(folder, "names.txt")).write_text("\n".join(names_of(large)), "utf-8")
        _footprint(names, len(large.places), files)


def _race(contenders: dict[tuple[str, int], Thapal | Tesseract], words: int, rounds: int) -> None:
    timings = [[contender.cpu_seconds() for contender in contenders.values()] for _ in range(rounds)]
    costs = [1000 * statistics.median(column) / words for column in zip(*timings, strict=True)]
    rows = []
    for ((engine, names), contender), cost in zip(contenders.items(), costs, strict=True):
        total = sum(contender.stages.values())
        stages = [f"{cost * contender.stages[stage] / total:.2f}" if total else "" for stage in STAGES]
        rows.append(
            [engine, f"{names:,}", f"{cost:.2f}", f"{costs[-1] / cost:.1f}", *stages, *contender.shares]
        )
    print(f"{words} real words, as grey PNGs {HEIGHT} pixels high. Times are milliseconds of CPU a word.\n")
    print_table(["Engine", "Names", "CPU", "Rate", *STAGES, "Top-1", "Routed", "Missorted"], rows)


def _shares(right: Sequence[bool], accepted: Sequence[bool]) -> list[str]:
    pairs = list(zip(right, accepted, strict=True))
    return [share(right), share(r and a for r, a in pairs), share(a and not r for r, a in pairs)]


def _footprint(lexicon: Path, names: int, files: Sequence[Path]) -> None:
    def timed(*arguments: object) -> tuple[float, str]:
        start = time.perf_counter()
        done = subprocess.run(
            [sys.executable, *map(str, arguments)], capture_output=True, text=True, check=True
        )
        return time.perf_counter() - start, done.stdout

    rows = [
        [
            f"Peak memory of a process with {names:,} names",
            f"{int(timed('-c', _PROCESS, lexicon, *files)[1]) / 1000:.0f} MB",
        ],
        [f"Starting and warming up with {names:,} names", f"{timed('-c', _PROCESS, lexicon)[0]:.1f} s"],
        [
            "`thapal --help`",
            f"{statistics.median(timed('-m', 'thapal', '--help')[0] for _ in range(5)):.2f} s",
        ],
    ]
    print_table(["Measure", "Figure"], rows)


def _edit_distance(first: str, second: str) -> int:
    row = list(range(len(second) + 1))
    for position, letter in enumerate(first, 1):
        above, row = row, [position]
        for index, other in enumerate(second):
            row.append(min(row[-1] + 1, above[index + 1] + 1, above[index] + (letter != other)))
    return row[-1]


if __name__ == "__main__":
    main()
