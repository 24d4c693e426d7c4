"""CPU a word from bytes to verdict, beside Tesseract in the same run; then memory and start-up time."""

import os

os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_THREAD_LIMIT="1")  # before numpy loads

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
from thapal.evaluation.rates import Rate

HEIGHT = 80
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
        self.top_1 = Rate.of(key.mark(scan.text, reader.read(scan.png)).rank == 1 for scan in scans)

    def cpu_seconds(self) -> float:
        start = time.process_time()
        verdicts = [self.reader.read(image) for image in self.images]
        spent = time.process_time() - start
        for verdict in verdicts:
            self.stages.update(verdict.stage_seconds)
        return spent


class Tesseract:
    """One process for all the images. Finding the nearest name is not charged to it."""

    def __init__(self, files: Sequence[Path], scans: Sequence[Scan], names: Sequence[str]) -> None:
        listing = files[0].with_name("images.txt")
        listing.write_text("".join(f"{file}\n" for file in files))
        self.command = ["tesseract", str(listing), "stdout", "-l", "tam", "--psm", "7"]
        self.stages = Counter[str]()
        readings = map(letters_of, self._run().split("\f"))
        nearest = (min(names, key=lambda name: _edit_distance(name, reading)) for reading in readings)
        self.top_1 = Rate.of(name == scan.text for name, scan in zip(nearest, scans, strict=False))

    def cpu_seconds(self) -> float:
        before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        self._run()
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before

    def _run(self) -> str:
        return subprocess.run(self.command, capture_output=True, text=True, check=True).stdout


@click.command()
@data_option
@click.option("--rounds", default=7, show_default=True, help="The contenders take turns; the median counts.")
def main(data: Path, rounds: int) -> None:
    if not shutil.which("tesseract"):
        raise click.ClickException("Tesseract is missing: install tesseract-ocr and tesseract-ocr-tam")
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
        accuracy = f"{contender.top_1.share:.1%}"
        rows.append([engine, f"{names:,}", f"{cost:.2f}", f"{cost / costs[-1]:.3f}", *stages, accuracy])
    print(f"{words} real words, as grey PNGs {HEIGHT} pixels high. Times are milliseconds of CPU a word.\n")
    print_table(["Engine", "Names", "CPU", "Of Tesseract's", *STAGES, "Top-1"], rows)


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
