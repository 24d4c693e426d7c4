"""Builds the three bundled files that read whole addresses."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import torch

from thapal.alphabets import alphabet_for
from thapal.engines.lines import DETECTOR, GEOMETRY, READER, SECOND_OPINION, LineNetworks
from thapal.model import Model, load_model
from thapal.training.lines import paddle
from thapal.training.lines.calibration import calibrate
from thapal.training.lines.fitting import LineCourse, fit
from thapal.training.lines.recipe import LatinLines
from thapal.training.lines.wording import indian_wording
from thapal.training.network.export import to_part
from thapal.training.network.layers import LineNetwork
from thapal.training.plan import Progress
from thapal.training.recipes.library import Library

ROUNDS = 240
RANGE_LINES = 200  # from which the range of each layer's output is taken


def build(library: Library, folder: Path, checkpoint: Path, progress: Progress, rounds: int = ROUNDS) -> Path:
    alphabet, lines = alphabet_for("latin"), LatinLines.of(library)
    torch.manual_seed(0)
    network, course = LineNetwork(), LineCourse(lines.everything())
    samples = [~strip for strip in course.strips(RANGE_LINES, np.random.default_rng(0))]
    for name, part in ((DETECTOR, paddle.detector()), (SECOND_OPINION, paddle.recogniser(samples))):
        Model(alphabet, {name: part}, provenance={"sources": [paddle.SOURCE]}).save(folder / f"{name}.thapal")
    fit(
        network,
        course,
        rounds,
        checkpoint,
        lambda done, loss: progress("Lines", done, rounds, f"loss {loss:.3f}"),
    )
    part = to_part(network, course.strips(RANGE_LINES, np.random.default_rng(rounds)))
    model = Model(alphabet, {READER: part}, geometry={READER: GEOMETRY})
    replace(model, provenance={"sources": library.sources}).save(folder / f"{READER}.thapal")
    return join_to_word_model(library, folder)


def join_to_word_model(library: Library, folder: Path) -> Path:
    """Fits the weights with which the two read a cut-out name together."""
    model, words = load_model(target := folder / f"{READER}.thapal"), load_model(folder / "latin.thapal")
    calibrations = calibrate(LineNetworks(model), words, library, indian_wording().offices)
    replace(model, calibrations=calibrations).save(target)
    return target
