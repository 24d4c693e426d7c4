"""Builds the three bundled files that read whole addresses."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from thapal.alphabets import alphabet_for
from thapal.engines.lines import DETECTOR, GEOMETRY, READER, SECOND_OPINION, LineNetworks
from thapal.lexicon.directory import INDIA, bundled_directory
from thapal.lexicon.office_names import Kind
from thapal.model import BUNDLED, Model
from thapal.training.lines import paddle
from thapal.training.lines.calibration import calibrate
from thapal.training.lines.fitting import fit
from thapal.training.lines.paper import on_paper
from thapal.training.lines.recipe import SOURCES, lines_to_learn
from thapal.training.lines.wording import Fragments
from thapal.training.network.export import to_part
from thapal.training.plan import Progress
from thapal.training.recipes.library import Library

ROUNDS = 240
RANGE_LINES = 200  # from which the range of each layer's output is taken
_WRITABLE = re.compile(r"[A-Za-z][A-Za-z .]{1,17}[a-z]")


def build(library: Library, checkpoint: Path, progress: Progress) -> Path:
    alphabet, wording = alphabet_for("latin"), _indian_wording()
    for name, part in ((DETECTOR, paddle.detector), (SECOND_OPINION, paddle.recogniser)):
        Model(alphabet, {name: part()}, provenance={"sources": [paddle.SOURCE]}).save(
            BUNDLED / f"{name}.thapal"
        )
    source, rng = lines_to_learn(library, wording), np.random.default_rng(ROUNDS)
    network = fit(
        source, ROUNDS, checkpoint, lambda done, loss: progress("Lines", done, ROUNDS, f"loss {loss:.3f}")
    )
    strips = [on_paper(ink := source(rng), ink.darkness, rng) for _ in range(RANGE_LINES)]
    model = Model(alphabet, {READER: to_part(network, strips)}, {}, {"sources": SOURCES}, {READER: GEOMETRY})
    model = replace(model, calibrations=calibrate(LineNetworks(model), library, wording.offices))
    model.save(target := BUNDLED / f"{READER}.thapal")
    return target


def _indian_wording() -> Fragments:
    india = bundled_directory(INDIA)
    kinds = zip(india.name, india.kind.tolist(), strict=True)
    offices = [name for name, kind in kinds for _ in range(1 if kind == Kind.BRANCH else 3)]
    heads = [india.name[row] for row in np.flatnonzero(india.kind == Kind.HEAD).tolist()]
    areas = [*sorted({*india.districts, *heads}), *list(india.states) * 8]
    return Fragments(
        list(filter(_WRITABLE.fullmatch, offices)), list(filter(_WRITABLE.fullmatch, areas)), india.postcodes
    )
