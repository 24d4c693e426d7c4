"""One run of `thapal train`, from the user's files to a model."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from thapal.alphabets import SCRIPTS, script_of
from thapal.errors import ModelError
from thapal.lexicon import load_lexicon
from thapal.model import Model, bundled_path, load_model
from thapal.tables import read_text
from thapal.training.material import Material
from thapal.training.own import adapting, recipe
from thapal.training.own.composers import fonts_for
from thapal.training.own.holdings import Holdings
from thapal.training.plan import TrainingPlan
from thapal.training.run import parts_of, train

TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx")


@dataclass(frozen=True)
class TrainingJob:
    holdings: Holdings
    material: Material
    plan: TrainingPlan

    @classmethod
    def of(
        cls,
        holdings: Holdings,
        text: Sequence[str],
        fonts: Sequence[Path],
        data: Sequence[Path],
        plan: TrainingPlan,
    ) -> "TrainingJob":
        """A plan of no words gets the usual number."""
        adapts = adapting.adapts(plan.start, holdings, plan.engine)
        words = plan.words or adapting.usual_examples(holdings, adapts)
        found = fonts_for(holdings.alphabet, fonts)
        sources = [path.resolve().name for path in (*data, *(font.path for font in found))]
        material = recipe.material(holdings, text, found, sources, words)
        return cls(
            holdings, material, replace(plan, words=words, kept=adapting.kept_share(holdings) * adapts)
        )

    def checkpoint_for(self, output: Path) -> Path:
        """Named after all that shapes the run, so that another run never resumes from it."""
        plan, material = self.plan, self.material
        samples = [(sample.file, sample.text) for sample in (*material.glyphs, *material.words)]
        inputs = plan.words, plan.seed, plan.start and plan.start.version, material.sources, material.names
        digest = hashlib.sha256(repr((inputs, samples)).encode())
        return output.with_name(f"{output.name}.{digest.hexdigest()[:8]}.checkpoint")

    def run(self) -> Model:
        model, start = train(self.material, self.plan), self.plan.start
        if start is not None and adapting.adapts(start, self.holdings, self.plan.engine):
            return adapting.with_line_reader_of(start, adapting.steadied(model, start, self.holdings))
        return model

    def old_model(self) -> Model | None:
        """What the new one would replace."""
        script, start = self.holdings.alphabet.script, self.plan.start
        if start is not None and start.alphabet.script == script:
            return start
        path = bundled_path(script, self.plan.engine)
        return load_model(path) if path.exists() else None


def starting_model(name: str, engine: str) -> Model:
    """`name` is a file, or a script that has a bundled model."""
    path = Path(name)
    if name in SCRIPTS and not path.is_file():
        path = bundled_path(name, engine)
        if not path.exists():
            raise ModelError(f"the {engine} engine has no bundled {name} model. Leave out --from")
    elif not path.exists():
        raise ModelError(f"--from {name} is neither a file nor one of {', '.join(SCRIPTS)}")
    model = load_model(path)
    for part in parts_of(engine):
        model.part(part)  # a missing one is better met now than an hour from now
    return model


def lines_of(files: Sequence[Path]) -> list[str]:
    """The names of a lexicon, or the lines of a text. A line of prose is taken word by word."""
    lines: list[str] = []
    for file in files:
        if file.suffix.lower() in TABLE_SUFFIXES:
            lines += [name for place in load_lexicon(file, "text").places for name in place.names]
        else:
            for words in map(str.split, read_text(file).splitlines()):
                lines += words if len(words) > 3 else [" ".join(words)]
    return [line for line in lines if script_of(line)]
