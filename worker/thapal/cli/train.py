"""`thapal train`."""

import os
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING

import click

from thapal.alphabets import SCRIPTS
from thapal.cli.options import settings_options
from thapal.engines import DEFAULT_ENGINE, ENGINES
from thapal.errors import ModelError, SettingsError
from thapal.limits import LAYOUTS
from thapal.settings.model import Settings

if TYPE_CHECKING:
    from thapal.labelled import Sample
    from thapal.model import Model
    from thapal.training.keyed.pieces import KeyedPiece
    from thapal.training.own.holdings import Holdings
    from thapal.training.own.job import TrainingJob

_NETWORK = ("torch", "onnx")
_NEEDS = {"fused": _NETWORK, "neural": _NETWORK, "holistic": ("sklearn",)}
_ALWAYS_NEEDED = ("scipy", "fontTools")
_WITH_VARIANTS = ("holistic", "mqdf", "puzzle", "som")
FEW_WORDS = 100  # held out; fewer cannot tell two good models apart

_PATH = click.Path(exists=True, path_type=Path)
_FILE = click.Path(exists=True, dir_okay=False, path_type=Path)


@click.command()
@click.argument("data", nargs=-1, type=_PATH)
@click.option("--labels", type=_FILE, multiple=True, help="What people keyed for a recording: id and text.")
@click.option(
    "--from", "start", metavar="MODEL", help="Adapt a model file, or a bundled one: a script, or lines."
)
@click.option("--text", type=_FILE, multiple=True, help="Words to compose: a lexicon, or plain text.")
@click.option("--fonts", type=_PATH, multiple=True, help="A font, or a folder.  [default: the system's]")
@click.option("--engine", type=click.Choice(ENGINES), default=DEFAULT_ENGINE, show_default=True)
@click.option("--variant", metavar="NAME", help="For holistic, puzzle and som: the paper's form, or another.")
@click.option(
    "--output",
    "-o",
    type=click.Path(dir_okay=False, path_type=Path),
    help="[default: SCRIPT.thapal or lines.thapal]",
)
@click.option("--words", type=click.IntRange(1), metavar="N", help="Examples.  [default: to suit the data]")
@click.option("--seed", type=click.IntRange(0), metavar="N", default=0, help="[default: 0]")
@click.option("--layout", type=click.Choice(LAYOUTS), help="What the images show.  [default: as labelled]")
@settings_options("region", "lexicon")
def command(
    data: tuple[Path, ...],
    labels: tuple[Path, ...],
    start: str | None,
    text: tuple[Path, ...],
    fonts: tuple[Path, ...],
    engine: str,
    variant: str | None,
    output: Path | None,
    words: int | None,
    seed: int,
    layout: str | None,
    settings: Settings,
) -> None:
    """Train a model on DATA, or adapt one to it.

    Each DATA is a labelled folder or zip, or a recording with --labels.

    Cut-out words or single glyphs make a word model. Some writers are held out, to calibrate confidence and
    to compare the new model with the old. A run that was interrupted resumes when it is given again.

    Whole addresses and pieces, labelled with their postcode or place as `thapal export` writes them, make a
    line model. The last days are held out, and the run ends by saying whether to roll the model out.
    """
    if not data and not fonts:
        raise click.UsageError("Give DATA to learn from; or --fonts alone, for print.")
    if variant and engine not in _WITH_VARIANTS:
        raise click.UsageError(f"--variant is for the engines {', '.join(_WITH_VARIANTS)}.")
    _check_installed(engine)

    import cv2

    from thapal.training.own.holdings import gather
    from thapal.training.own.job import TrainingJob, lines_of, starting_model
    from thapal.training.plan import TrainingPlan
    from thapal.training.progress import progress_bars

    cv2.setNumThreads(1)
    for_words = bool(text or fonts) or engine != DEFAULT_ENGINE
    if keyed := _keyed_work(data, labels, start, layout, settings, for_words=for_words):
        from thapal.cli.train_lines import train_lines

        sources = [path.resolve().name for path in data]
        train_lines(*keyed, sources, settings, _output(output, "lines", engine), words or 0, seed)
        return
    first, lines = starting_model(start, engine) if start else None, lines_of(text)
    with progress_bars() as progress:
        holdings = gather(data, labels, lines, first, progress)
    _describe(holdings)
    output = _output(output, holdings.alphabet.script, engine)
    click.echo("Preparing the examples...", err=True)
    job = TrainingJob.of(
        holdings, lines, fonts, data, TrainingPlan(engine, words or 0, seed, first, variant=variant)
    )
    checkpoint = job.checkpoint_for(output)
    if checkpoint.exists():
        click.echo(f"Resuming from {checkpoint}", err=True)
    with progress_bars() as progress:
        model = replace(job, plan=replace(job.plan, checkpoint=checkpoint, progress=progress)).run()
    model.save(output)
    checkpoint.unlink(missing_ok=True)
    click.echo(f"Wrote {output} ({model.version}).\n")
    _compare(job, model)
    chosen = "" if engine == DEFAULT_ENGINE else f" --engine {engine}"
    click.echo(f"\nTo use it, add to `thapal read` or `thapal work`: --model {output}{chosen}")


def _keyed_work(
    data: Sequence[Path],
    labels: Sequence[Path],
    start: str | None,
    layout: str | None,
    settings: Settings,
    *,
    for_words: bool,
) -> "tuple[list[KeyedPiece], Counter[str], Model] | None":
    """The pieces, those left out and the model to start from; or None, if the run is for a word model."""
    from thapal.engines.lines import READER, bundled_line_model, is_line_model, line_networks_among
    from thapal.model import load_model, load_models
    from thapal.training.keyed.pieces import pieces_in

    given = None
    if start and start not in SCRIPTS and Path(start).is_file():
        given = load_model(start)
    elif start == READER:
        given = bundled_line_model(READER)
    for_lines = (given is not None and is_line_model(given)) or layout not in (None, "name")
    for_words |= start is not None and (given is None or not is_line_model(given))
    if for_lines and for_words:
        raise click.UsageError(
            "--text, --fonts, --engine and --from a word model are for cut-out words, not for a line model."
        )
    if for_words:
        return None
    left_out: Counter[str] = Counter()
    pieces = pieces_in(data, labels, layout, left_out)
    names = sum(piece.layout == "name" for piece in pieces)
    if not for_lines and 2 * names >= len(pieces):
        return None
    if names:
        click.echo(
            f"Of these, {names:,} are cut-out names. They are used for the line model too. "
            "For a word model from them, train again with --from and their script."
        )
    return pieces, left_out, given or line_networks_among(load_models(settings.model)).model


def _check_installed(engine: str) -> None:
    if missing := [name for name in (*_ALWAYS_NEEDED, *_NEEDS.get(engine, ())) if not find_spec(name)]:
        raise SettingsError(
            f"training needs {', '.join(missing)}, which the worker does without. "
            "In a checkout of Thapal, run: pip install '.[train]'"
        )


def _output(given: Path | None, script: str, engine: str) -> Path:
    from thapal.model import bundled_path

    path = given or Path(bundled_path(script, engine).name)
    if given is None and path.exists():
        raise ModelError(f"{path} exists. Name the new model, or this one to replace it, with --output")
    if not (path.parent.is_dir() and os.access(path.parent, os.W_OK)):
        raise ModelError(f"cannot write {path}: {path.parent} is not a folder that can be written")
    return path


def _describe(holdings: "Holdings") -> None:
    def counted(samples: "Sequence[Sample]") -> str:
        writers = len({sample.writer for sample in samples} - {None})
        return f"{len(samples):,}" + (f" by {writers} writer{'s' * (writers > 1)}" if writers else "")

    for kind, (taught, held) in (("glyphs", holdings.glyphs), ("words", holdings.words)):
        if taught:
            script = holdings.alphabet.script.title()
            click.echo(f"{script} {kind}: {counted(taught)} to learn from, {counted(held)} held out.")
    if holdings.foreign:
        click.echo(f"Words of other scripts, to be turned away: {len(holdings.foreign):,}.")
    for reason, count in holdings.left_out.most_common():
        click.echo(f"Left out {count:,}: {reason}.")


def _compare(job: "TrainingJob", model: "Model") -> None:
    from rich.console import Console

    from thapal.cli.grids import grid
    from thapal.training.own.comparison import Exam

    engine = job.plan.engine
    exam = Exam.of(job.holdings, job.material, engine, job.plan.seed)
    marks = {}
    for age, one in (("old", job.old_model()), ("new", model)):
        try:
            if one is not None:
                marks[f"{age} {one.version}"] = exam.marks(one, engine)
        except ModelError as error:  # a model of whole names may know none of these
            click.echo(f"The {age} model cannot be compared: {error}")
    if not marks:
        return
    headings = ("Model", "Top-1 (95% interval)", "Accepted", "Missorted", "Accepted if unlisted")
    table = grid(headings)
    for name, row in marks.items():
        table.add_row(name, *map(str, row))
    console = Console(markup=False, highlight=False, emoji=False, width=110)
    console.print(f"On {len(exam.scans):,} {exam.kind}, among {len(exam.names):,} names:", table)
    old, new = (list(marks.values())[index] for index in (0, -1))
    if new.top_1.count < old.top_1.count or new.missorted > old.missorted:
        click.echo("The new model did worse here. Keep the old one, or train on more.")
    if len(exam.scans) < FEW_WORDS:
        click.echo("So few words prove little: check on more with `thapal evaluate`.")
