"""Rebuilds the bundled models: `python -m thapal.training.bundled --data FOLDER [SCRIPT[-ENGINE]...]`."""

import importlib
from functools import cache
from pathlib import Path

import click
import numpy as np

from thapal.engines import DEFAULT_ENGINE
from thapal.errors import ThapalError
from thapal.image.marks.strikes import NETWORK_FILE
from thapal.model import bundled_path, load_model
from thapal.recognition.name_finder.weighing import WEIGHTS_FILE
from thapal.training.addresses.exercises import BLOCKS_A_LEXICON, Exercise, batch_by, exercises_of
from thapal.training.addresses.fitting import fit
from thapal.training.lines import bundled as lines
from thapal.training.material import Material
from thapal.training.plan import TrainingPlan
from thapal.training.progress import progress_bars
from thapal.training.recipes import addresses, strikes
from thapal.training.recipes.library import Library
from thapal.training.run import train
from thapal.training.strikes import fitting as strike_fitting

CHECKPOINTS = Path("build/checkpoints")

# In the order they are built: words to learn from, and the script whose network gives the start.
MODELS: dict[str, tuple[int, str | None]] = {
    "tamil": (360_000, None),
    "latin": (82_000, "tamil"),
    "gurmukhi": (74_000, "tamil"),
    "tamil-puzzle": (1500, None),
    "tamil-som": (1500, None),
    "tamil-holistic": (4500, None),
    "tamil-edm": (10_000, None),
}
ADDRESS_BLOCKS = 24_000  # built last, since the networks read them
STRIKE_LINES = 52_000
RECIPES = {"tamil-holistic": "tamil_towns"}  # the rest use their script's


def _build(name: str, data: Path) -> Path:
    script, _, engine = name.partition("-")
    engine = engine or DEFAULT_ENGINE
    words, parent = MODELS[name]
    start = load_model(bundled_path(parent, engine)) if parent else None
    checkpoint, target = CHECKPOINTS / f"{name}.pt", bundled_path(script, engine)
    with progress_bars() as progress:
        model = train(
            _material(RECIPES.get(name, script), data),
            TrainingPlan(engine, words, 0, start, checkpoint, progress),
        )
    model.save(target)
    checkpoint.unlink(missing_ok=True)
    return target


def _build_address_weights(data: Path) -> Path:
    writers, shares = zip(*addresses.writers(Library(data)), strict=True)
    count, exercises = ADDRESS_BLOCKS // BLOCKS_A_LEXICON, list[Exercise]()
    with progress_bars() as progress:
        for number in range(count):
            rng = np.random.default_rng(number)
            writer = writers[rng.choice(len(writers), p=np.divide(shares, sum(shares)))]
            exercises += exercises_of(batch_by(writer, rng))
            progress("Blocks", number + 1, count, "")
    fit(exercises).save(WEIGHTS_FILE)
    return WEIGHTS_FILE


def _build_strike_network(data: Path) -> Path:
    stocks, rng, examples = strikes.stocks(Library(data)), np.random.default_rng(1), []
    with progress_bars() as progress:
        for number in range(STRIKE_LINES):
            examples.append(strike_fitting.example_from(stocks[number % len(stocks)], rng))
            progress("Lines", number + 1, STRIKE_LINES, "")
        NETWORK_FILE.write_bytes(strike_fitting.fit(examples, progress))
    return NETWORK_FILE


def _build_line_networks(data: Path) -> Path:
    with progress_bars() as progress:
        target = lines.build(Library(data), checkpoint := CHECKPOINTS / "lines.pt", progress)
    checkpoint.unlink()
    return target


@cache
def _material(script: str, data: Path) -> Material:
    material: Material = importlib.import_module(f"thapal.training.recipes.{script}").material(Library(data))
    return material


# Used with every script.
_SHARED = {
    "strikes": _build_strike_network,
    "addresses": _build_address_weights,
    "lines": _build_line_networks,
}


@click.command()
@click.option("--data", required=True, type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.argument("names", nargs=-1, type=click.Choice([*MODELS, *_SHARED]))
def command(data: Path, names: tuple[str, ...]) -> None:
    """Rebuild the named models, or all of them. A run that is interrupted resumes."""
    CHECKPOINTS.mkdir(parents=True, exist_ok=True)
    try:
        for name in names or (*MODELS, *_SHARED):
            click.echo(f"Wrote {_build(name, data) if name in MODELS else _SHARED[name](data)}")
    except ThapalError as error:
        raise click.ClickException(str(error)) from error


if __name__ == "__main__":
    command()
