"""Adapts the Tamil model on half of the cursive hand's words, and reads the other half; then the reverse.

An experiment only: these models have learnt from a test set, and are thrown away.
"""

import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

import click

from benchmarks.real_words import Scan, data_option, print_table, real_words, small_lexicon
from thapal import Reader
from thapal.evaluation.outcomes import AnswerKey, Outcome
from thapal.lexicon import Lexicon
from thapal.model import bundled_path


@click.command()
@data_option
@click.option("--start", type=click.Path(path_type=Path), default=bundled_path("tamil", "fused"))
def main(data: Path, start: Path) -> None:
    cursive, regular, lexicon = real_words(data, "cursive"), real_words(data, "regular"), small_lexicon(data)
    names = sorted({scan.text for scan in cursive})  # so that no name is in both halves
    halves = [[scan for scan in cursive if scan.text in names[half::2]] for half in (0, 1)]
    unseen: list[Outcome] = []
    others: list[Outcome] = []
    for taught, measured in (halves, halves[::-1]):
        with tempfile.TemporaryDirectory() as folder:
            model = _adapted(start.resolve(), taught, Path(folder))
            unseen += _read(measured, lexicon, [model])
            others += _read(regular, lexicon, [model])
    rows = {
        "Cursive, before": _read(cursive, lexicon, [start]),
        "Cursive, adapted on the other half": unseen,
        "Regular, before": _read(regular, lexicon, [start]),
        "Regular, both adapted models": others,
    }
    print_table(
        ["Words", "Readings", "Top-1", "Accepted", "Missorted"],
        [[title, len(outcomes), *_shares(outcomes)] for title, outcomes in rows.items()],
    )


def _adapted(start: Path, scans: Sequence[Scan], folder: Path) -> Path:
    rows = ["file\ttext"]
    for number, scan in enumerate(scans):
        (folder / f"{number}.png").write_bytes(scan.png)
        rows.append(f"{number}.png\t{scan.text}")
    (folder / "labels.tsv").write_text("\n".join(rows), "utf-8")
    command = [sys.executable, "-m", "thapal", "train", ".", "--from", str(start), "-o", "ours.thapal"]
    subprocess.run(command, cwd=folder, check=True)
    return folder / "ours.thapal"


def _read(scans: Sequence[Scan], lexicon: Lexicon, models: Sequence[Path]) -> list[Outcome]:
    reader, key = Reader(lexicon=lexicon, models=models), AnswerKey(lexicon)
    return [key.mark(scan.text, reader.read(scan.png)) for scan in scans]


def _shares(outcomes: Sequence[Outcome]) -> list[object]:
    right, accepted = sum(o.rank == 1 for o in outcomes), sum(o.verdict.accepted for o in outcomes)
    shares = [f"{count / len(outcomes):.1%}" for count in (right, accepted)]
    return [*shares, sum(outcome.missorted for outcome in outcomes)]


if __name__ == "__main__":
    main()
