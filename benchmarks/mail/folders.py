"""A set on disk: image files beside a `labels.tsv`."""

import csv
from collections.abc import Iterable
from dataclasses import asdict, fields
from pathlib import Path
from typing import NamedTuple

import click

from benchmarks.mail.truth import Sample, Truth


class Item(NamedTuple):
    path: Path
    truth: Truth


def save(folder: Path, named: Iterable[tuple[str, Sample]]) -> None:
    """The labels are written last, so that a folder that has them is whole."""
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "labels.tsv").unlink(missing_ok=True)
    rows = []
    for name, sample in named:
        (folder / name).write_bytes(sample.image)
        rows.append({"file": name, **asdict(sample.truth)})
    write_table(folder / "labels.tsv", ["file", *(field.name for field in fields(Truth))], rows)


def write_table(path: Path, columns: list[str], rows: Iterable[dict[str, object]]) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, columns, delimiter="\t", lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)


def load(folder: Path) -> list[Item]:
    """Columns that `Truth` does not know are passed over, and those that are missing are empty."""
    known = {field.name for field in fields(Truth)}
    try:
        with (folder / "labels.tsv").open(encoding="utf-8", newline="") as file:
            rows = list(csv.DictReader(file, delimiter="\t"))
    except OSError as error:
        raise click.ClickException(f"cannot read {folder / 'labels.tsv'}: {error.strerror}") from error
    return [
        Item(folder / row["file"], Truth(**{key: row[key] or "" for key in known & set(row)})) for row in rows
    ]
