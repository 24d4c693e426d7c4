"""What the two benchmarks share: their options, and the steps from a set's name to its outcomes."""

import shutil
import tempfile
from collections.abc import Callable, Collection, Sequence
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any

import click

from benchmarks.mail import sets
from benchmarks.mail.folders import Item, load, write_table
from benchmarks.mail.measuring import footprint, scoring
from benchmarks.mail.measuring.reading import Task, read_all
from benchmarks.mail.measuring.real import RealSet
from benchmarks.mail.measuring.scoring import Outcome, listed_route
from benchmarks.mail.truth import Truth
from benchmarks.real_words import data_option, print_table

FOOTPRINT_FILES = 20
_ANSWER_COLUMNS = ("outcome", "first_choice", "confidence", "code_read")
_FOLDER = click.Path(file_okay=False, path_type=Path)
_OPTIONS = (
    data_option,
    click.option(
        "--folder", default="build/mail", type=_FOLDER, show_default=True, help="Where made-up sets are kept."
    ),
    click.option(
        "--images", multiple=True, type=_FOLDER, help="Read this folder, with its labels.tsv, as `in`."
    ),
    click.option("--count", type=click.IntRange(1), help="Of each set.  [default: all]"),
    click.option("--development", is_flag=True, help="The made-up sets whose failures may be studied."),
    click.option("--processes", default=1, type=click.IntRange(1), show_default=True),
    click.option("--max-error-rate", type=float, help="In place of the reader's default."),
    click.option(
        "--peer", default=0, type=click.IntRange(0), help="RapidOCR also reads so many of each set."
    ),
    click.option(
        "--peer-side", default=640, show_default=True, help="The longest side that its detector sees."
    ),
    click.option("--tags", is_flag=True, help="Break each set down by its awkward features."),
    click.option("--failures", type=_FOLDER, help="Copy what was missorted or rejected here."),
)

Routes = Callable[[Truth], Collection[str]]


def options(known: Sequence[str]) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """Gives a command a `Bench` and the names of the sets chosen from the `known` ones."""

    def decorate(measure: Callable[..., None]) -> Callable[..., None]:
        def command(names: Sequence[str], **settings: Any) -> None:
            bench = Bench(**settings)
            measure(bench, names or (() if bench.images else known))

        for option in (click.argument("names", nargs=-1, type=click.Choice(known)), *reversed(_OPTIONS)):
            command = option(command)
        return command

    return decorate


@dataclass
class Bench:
    data: Path
    folder: Path
    images: Sequence[Path]
    count: int | None
    development: bool
    processes: int
    max_error_rate: float | None
    peer: int
    peer_side: int
    tags: bool
    failures: Path | None
    outcomes: dict[str, list[Outcome]] = field(default_factory=dict)  # Thapal's, by the set's title
    peers: dict[str, list[Outcome]] = field(default_factory=dict)

    def made_up(self, name: str) -> list[Item]:
        return sets.cached(name, self.count, folder=self.folder, data=self.data, development=self.development)

    def read(
        self,
        title: str,
        task: Task,
        items: Sequence[Item],
        routes: Routes = listed_route,
        *,
        peer: bool = True,
    ) -> None:
        items, task = items[: self.count], replace(task, max_error_rate=self.max_error_rate)
        click.echo(f"Reading {len(items)} of {title}", err=True)

        def outcomes(task: Task, items: Sequence[Item]) -> list[Outcome]:
            answers = read_all(task, [item.path for item in items], self.processes)
            return [
                Outcome(item, answer, routes(item.truth)) for item, answer in zip(items, answers, strict=True)
            ]

        self.outcomes[title] = outcomes(task, items)
        if peer and self.peer:
            self.peers[title] = outcomes(replace(task, peer_side=self.peer_side), items[: self.peer])
        if self.failures:
            _save_failures(self.outcomes[title], self.failures / title)

    def read_real(self, title: str, load_set: Callable[[Path, Path], RealSet]) -> None:
        with tempfile.TemporaryDirectory() as scratch:
            self.read(title, *load_set(self.data, Path(scratch)))

    def read_own_folders(self, layout: str) -> None:
        for folder in self.images:
            self.read(folder.resolve().name, Task(layout, "in"), load(folder))

    def print_details(self, calibrated: Collection[str]) -> None:
        """The peer beside Thapal, stated confidence on the sets named, and the breakdown by tag."""
        rows = [
            [f"`{title}`", reader, *scoring.routing(outcomes)]
            for title, theirs in self.peers.items()
            for reader, outcomes in (("Thapal", self.outcomes[title][: len(theirs)]), ("RapidOCR", theirs))
        ]
        if rows:
            print_table(["The same images", "Reader", *scoring.ROUTING], rows)
        for title, outcomes in self.outcomes.items():
            if title in calibrated:
                print_table(
                    ["Set", *scoring.CALIBRATION],
                    ([f"`{title}`", *row] for row in scoring.calibration(outcomes)),
                )
            if self.tags and (rows := scoring.by_tag(outcomes)):
                print_table([f"Tags of `{title}`", *scoring.ROUTING], rows)

    def print_footprints(self, layout: str, names: Sequence[str]) -> None:
        rows = []
        for name in names:
            paths = [item.path for item in self.made_up(name)[:FOOTPRINT_FILES]]
            rows.append([f"`{name}`", *footprint.measure("in", layout, paths)])
        print_table(["Region `in`", *footprint.HEADINGS], rows)


def _save_failures(outcomes: Sequence[Outcome], folder: Path) -> None:
    """The folder is a set again, with the answers as more columns. Missorts come first."""
    folder.mkdir(parents=True, exist_ok=True)
    rows = []
    for outcome in sorted((o for o in outcomes if o.failed), key=lambda o: not o.missorted):
        path, answer = outcome.item.path, outcome.answer
        shutil.copyfile(path, folder / path.name)
        gave = (
            "missorted" if outcome.missorted else answer.why,
            answer.route,
            answer.confidence,
            answer.code,
        )
        rows.append(
            {"file": path.name, **dict(zip(_ANSWER_COLUMNS, gave, strict=True)), **asdict(outcome.item.truth)}
        )
    write_table(folder / "labels.tsv", ["file", *_ANSWER_COLUMNS, *asdict(Truth())], rows)
