"""Rebuilds the bundled models: `python -m thapal.training.bundled --data FOLDER [NAME...]`."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

import click
import numpy as np

from thapal.engines import DEFAULT_ENGINE
from thapal.engines.chooser import CHOOSER
from thapal.errors import ThapalError
from thapal.image.marks.strikes import NETWORK_FILE
from thapal.model import BUNDLED, bundled_path, load_model
from thapal.recognition.name_finder.weighing import WEIGHTS_FILE
from thapal.training.addresses.exercises import BLOCKS_A_LEXICON, Exercise, batch_by, exercises_of
from thapal.training.addresses.fitting import fit
from thapal.training.glance import bundled as glance
from thapal.training.lines import bundled as lines
from thapal.training.lines import chooser
from thapal.training.lines.scripts import with_line_reader
from thapal.training.plan import Progress, TrainingPlan
from thapal.training.progress import progress_bars
from thapal.training.recipes import addresses, material_for, strikes
from thapal.training.recipes.library import Library
from thapal.training.run import train
from thapal.training.strikes import fitting as strike_fitting


class Build(NamedTuple):
    words: int  # to learn from
    start: str | None = None  # the script whose network gives the start. Its data's terms carry over
    line_rounds: int = 0
    recipe: str | None = None  # unless it is the script's


# In the order they are built.
MODELS = {
    "tamil": Build(400_000, line_rounds=16),
    "devanagari": Build(260_000, line_rounds=36),
    "gurmukhi": Build(330_000, "devanagari", line_rounds=12),
    "sinhala": Build(330_000, line_rounds=12),
    "latin": Build(110_000, "sinhala"),
    "tamil-puzzle": Build(1500),
    "tamil-som": Build(1500),
    "tamil-holistic": Build(4500, recipe="tamil_towns"),
    "tamil-edm": Build(10_000),
}
NEED_REAL_GLYPHS = ("tamil-puzzle", "tamil-som", "tamil-holistic")
# The last two are fitted to the models before them.
SHARED = ("chooser", "strikes", "glance", "lines", "addresses")
CHOOSER_ROUNDS, STRIKE_LINES, ADDRESS_BLOCKS = 10, 64_000, 24_000


@dataclass(frozen=True)
class Workshop:
    library: Library
    folder: Path  # that the models are written to
    checkpoints: Path
    effort: float
    progress: Progress

    def build(self, name: str) -> Path:
        fresh = replace(self, library=replace(self.library))  # so that it names this model's sources alone
        if name in MODELS:
            return fresh._model(name)
        return {
            "chooser": fresh._chooser,
            "strikes": fresh._strikes,
            "glance": fresh._glance,
            "lines": fresh._lines,
            "addresses": fresh._addresses,
        }[name]()

    def _model(self, name: str) -> Path:
        script, _, engine = name.partition("-")
        engine, build = engine or DEFAULT_ENGINE, MODELS[name]
        start = load_model(self.folder / f"{build.start}.thapal") if build.start else None
        material = material_for(build.recipe or script, self.library)
        checkpoints = self.checkpoints / f"{name}.pt", self.checkpoints / f"{name}-lines.pt"
        model = train(
            material, TrainingPlan(engine, self._scaled(build.words), 0, start, checkpoints[0], self.progress)
        )
        if build.line_rounds:
            rounds = self._scaled(build.line_rounds)
            model = with_line_reader(model, material, self.library, rounds, checkpoints[1], self.progress)
        model.save(target := self.folder / bundled_path(script, engine).name)
        for checkpoint in checkpoints:
            checkpoint.unlink(missing_ok=True)
        return target

    def _chooser(self) -> Path:
        """Every region uses it, so it learns only from data that anyone may use."""
        model = chooser.fit(
            replace(self.library, commercial=True), self._scaled(CHOOSER_ROUNDS), self.progress
        )
        model.save(target := self.folder / f"{CHOOSER}.thapal")
        return target

    def _strikes(self) -> Path:
        stocks, rng, examples = strikes.stocks(self.library), np.random.default_rng(1), []
        for number in range(count := self._scaled(STRIKE_LINES)):
            examples.append(strike_fitting.example_from(stocks[number % len(stocks)], rng))
            self.progress("Lines", number + 1, count, "")
        (target := self.folder / NETWORK_FILE.name).write_bytes(strike_fitting.fit(examples, self.progress))
        return target

    def _glance(self) -> Path:
        return glance.build(self.library, self.folder, self.progress, self._scaled(glance.STEPS))

    def _lines(self) -> Path:
        checkpoint = self.checkpoints / "lines.pt"
        target = lines.build(self.library, self.folder, checkpoint, self.progress, self._scaled(lines.ROUNDS))
        checkpoint.unlink()
        return target

    def _addresses(self) -> Path:
        writers, shares = zip(*addresses.writers(self.library), strict=True)
        count, exercises = self._scaled(ADDRESS_BLOCKS // BLOCKS_A_LEXICON), list[Exercise]()
        for number in range(count):
            rng = np.random.default_rng(number)
            writer = writers[rng.choice(len(writers), p=np.divide(shares, sum(shares)))]
            exercises += exercises_of(batch_by(writer, rng))
            self.progress("Blocks", number + 1, count, "")
        fit(exercises).save(target := self.folder / WEIGHTS_FILE.name)
        return target

    def _scaled(self, count: int) -> int:
        return max(1, round(count * self.effort))


@click.command()
@click.option("--data", required=True, type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--commercial", is_flag=True, help="Use only data whose terms allow commercial use.")
@click.option(
    "--into",
    default=BUNDLED,
    type=click.Path(file_okay=False, path_type=Path),
    help="Write here, and leave the bundled models.",
)
@click.option(
    "--effort", default=1.0, type=click.FloatRange(0, min_open=True), help="Scales the length of training."
)
@click.argument("names", nargs=-1, type=click.Choice([*MODELS, *SHARED]))
def command(data: Path, commercial: bool, into: Path, effort: float, names: tuple[str, ...]) -> None:
    """Rebuild the named models, or all of them. A run that is interrupted resumes."""
    checkpoints = Path("build/checkpoints") / f"{'commercial' if commercial else 'all'}-{effort:g}"
    for folder in (checkpoints, into):
        folder.mkdir(parents=True, exist_ok=True)
    try:
        for name in names or (*MODELS, *SHARED):
            if commercial and name in NEED_REAL_GLYPHS:
                (into / f"{name}.thapal").unlink(missing_ok=True)
                click.echo(f"Left out {name}: it needs real Tamil glyphs, and none may be used commercially")
                continue
            with progress_bars() as progress:
                target = Workshop(
                    Library(data, commercial=commercial), into, checkpoints, effort, progress
                ).build(name)
            click.echo(f"Wrote {target}")
    except ThapalError as error:
        raise click.ClickException(str(error)) from error


if __name__ == "__main__":
    command()
