"""The part of `thapal train` that makes a line model from keyed pieces."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path

import click
from rich.console import Console

from thapal.cli.grids import grid
from thapal.engines.lines import LineNetworks
from thapal.model import Model
from thapal.settings.model import Settings
from thapal.training.keyed.comparison import Counts, Pair, advice
from thapal.training.keyed.job import learn
from thapal.training.keyed.lessons import pieces_with
from thapal.training.keyed.pieces import KeyedPiece, hold_out
from thapal.training.keyed.regions import Regions
from thapal.training.keyed.stretches import StretchKind
from thapal.training.progress import progress_bars


def train_lines(
    pieces: Sequence[KeyedPiece],
    left_out: Counter[str],
    start: Model,
    sources: Sequence[str],
    settings: Settings,
    output: Path,
    lines: int,
    seed: int,
) -> None:
    regions, (taught, held, by_day) = Regions(pieces, settings, start), hold_out(pieces, left_out)
    if by_day:
        click.echo(f"Keyed pieces: {_with_days(taught)} to learn from, {_with_days(held)} held out.")
    else:
        click.echo(f"Keyed pieces: {len(taught):,} to learn from, {len(held):,} held out.")
        click.echo("No days could be held out, so every fifth piece is. That flatters the new model.")
    with progress_bars() as progress:
        cut = regions.cut(taught, left_out, progress)
    for reason, count in left_out.most_common():
        click.echo(f"Left out {count:,}: {reason}.")
    with progress_bars() as progress:
        model, lessons = learn(start, cut, sources, lines, seed, progress)
    model.save(output)
    codes, names, either = (
        pieces_with(lessons, *k)
        for k in ([StretchKind.CODE], [StretchKind.NAME], [StretchKind.CODE, StretchKind.NAME])
    )
    click.echo(
        f"Found the code on {codes:,} pieces, a name on {names:,}, and neither on {len(cut) - either:,}."
    )
    old, new = (LineNetworks(one).version for one in (start, model))
    click.echo(f"Wrote {output} ({new}).\n")
    with progress_bars() as progress:
        pairs = regions.compare(held, model, progress)
    _show(pairs, old, new)
    _advise(pairs, output)


def _with_days(pieces: Sequence[KeyedPiece]) -> str:
    days = sorted({piece.day for piece in pieces} - {""})
    return f"{len(pieces):,}" + (f" ({' to '.join(dict.fromkeys((days[0], days[-1])))})" if days else "")


def _show(pairs: Sequence[Pair], old: str, new: str) -> None:
    table = grid(("Held-out pieces", "Model", "Routed rightly", "Missorted", "Rejected"))
    for is_audited, kind in ((False, "keyed"), (True, "audited")):
        if some := [pair for pair in pairs if pair.is_audited == is_audited]:
            before, after = Counts.of([pair.old for pair in some]), Counts.of([pair.new for pair in some])
            table.add_row(f"{len(some):,} {kind}", f"old {old}", *(f"{count:,}" for count in before))
            table.add_row("", f"new {new}", *(f"{count:,}" for count in after))
    Console(markup=False, highlight=False, emoji=False, width=110).print(table)


def _advise(pairs: Sequence[Pair], output: Path) -> None:
    roll_out, reason = advice(pairs)
    if not roll_out:
        click.echo(f"\nDo not roll the new model out: {reason}.")
        return
    click.echo(f"\nRoll the new model out: {reason}.")
    if not any(pair.old.verdict.accepted for pair in pairs):
        click.echo(
            "The old model accepts none of these, so first check on ordinary mail with `thapal evaluate`."
        )
    click.echo(f"Give the worker --model {output}, or replace the line model that it has and send it SIGHUP.")
