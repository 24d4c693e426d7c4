"""Trains the network that chooses a line's script. It sees cut-out names and strips of addresses alike."""

from collections.abc import Callable, Sequence
from contextlib import suppress

import cv2
import numpy as np
import torch
from torch.nn import functional

from thapal.alphabets import SCRIPTS, alphabet_for
from thapal.arrays import Grey
from thapal.engines.chooser import CHOOSER, DIGITS, FRAME_WIDTH, TURNED
from thapal.errors import UnreadableScan
from thapal.image.page.contrast import STRIP_ROWS
from thapal.image.word import prepare
from thapal.model import Model
from thapal.training.lines.fitting import ROW_WIDTH, in_batches, packed
from thapal.training.lines.ink import Ink, cleaned, sized
from thapal.training.lines.paper import on_paper
from thapal.training.lines.recipe import LatinLines
from thapal.training.network.export import to_part
from thapal.training.network.layers import ChooserNetwork
from thapal.training.network.trainer import Trainer
from thapal.training.plan import Progress
from thapal.training.recipes import material_for
from thapal.training.recipes.library import Library
from thapal.training.synthesis.augment import augmented
from thapal.training.synthesis.chance import Mixture
from thapal.training.synthesis.sources import Rendered
from thapal.training.synthesis.strokes import Random
from thapal.training.synthesis.texts import Texts

KINDS = (*SCRIPTS, DIGITS, TURNED)
WORDS_A_KIND = 700  # in a round
PASSES, RATE, STEEPEST = 3, 3e-3, 2.0  # each round is learnt with those before it, up to so many
PIXELS_A_CLASS = 25  # `on_paper` keeps a strip's width in step with its classes
UNLABELLED = -100


def fit(library: Library, rounds: int, progress: Progress) -> Model:
    torch.manual_seed(0)
    latin = LatinLines.of(library)
    writers = {script: _writer(library, script) for script in SCRIPTS if script != "latin"}
    writers["latin"] = lambda rng: 255 - latin.words(rng).darkness
    writers[DIGITS] = lambda rng: (
        255 - (latin.numbers if rng.random() < 0.8 else latin.printed_numbers)(rng).darkness
    )
    network, examples = ChooserNetwork(len(KINDS)), list[tuple[Grey, int]]()
    trainer = Trainer(network, STEEPEST)
    for number in range(rounds):
        rng = np.random.default_rng(number)
        fresh = [
            example for kind, write in writers.items() for _ in range(WORDS_A_KIND)
            for example in _views(write(rng), KINDS.index(kind), rng)
        ]  # fmt: skip
        examples = examples[-(PASSES - 1) * len(fresh) :] + fresh
        rows, labels = _labelled_rows(examples, rng)
        batches, losses = in_batches(len(rows), rng), []
        for step, chosen in enumerate(batches):
            done = number + (step + 1) / len(batches)
            loss = functional.cross_entropy(trainer.scores(rows[chosen]), labels[chosen])
            losses.append(trainer.step(loss, RATE * min(1.0, 2 * done, 1.5 * (1 - done / rounds))))
        progress("Chooser", number + 1, rounds, f"loss {np.mean(losses):.3f}")
    graph = to_part(network.eval(), [line for line, _ in examples[:: len(examples) // 200]])["graph"]
    part = {"graph": graph, "kinds": np.frombuffer(" ".join(KINDS).encode(), np.uint8)}
    return Model(alphabet_for("latin"), {CHOOSER: part}, provenance={"sources": library.sources})


def _writer(library: Library, script: str) -> Callable[[Random], Grey]:
    material = material_for(script, library)
    assert material.pen is not None
    texts = Texts.of(material.names, material.alphabet)
    source = Mixture([(material.pen(texts), 3), (Rendered(material.fonts, texts, penned=0.4), 1)])
    return lambda rng: source(rng).scan


def _views(scan: Grey, kind: int, rng: Random) -> list[tuple[Grey, int]]:
    """As a strip, sometimes on its head too, and as a cleaned name."""
    darkness = sized(cleaned(scan), by_edges=True)
    ink = Ink(darkness, [0] * max(1, darkness.shape[1] // PIXELS_A_CLASS))
    views = [(on_paper(ink, darkness, rng), kind)]
    if KINDS[kind] != DIGITS and rng.random() < 0.35:
        views.append((cv2.flip(on_paper(ink, darkness, rng), -1), KINDS.index(TURNED)))
    if rng.random() < 0.6 and min(scan.shape) > 2:
        with suppress(UnreadableScan):
            line = prepare(augmented(scan, rng, 0.5)).line
            views.append((cv2.resize(line, (line.shape[1] * STRIP_ROWS // len(line), STRIP_ROWS)), kind))
    return views


def _labelled_rows(examples: Sequence[tuple[Grey, int]], rng: Random) -> tuple[torch.Tensor, torch.Tensor]:
    rows, contents = packed([line for line, _ in examples], rng)
    labels = np.full((len(rows), ROW_WIDTH // FRAME_WIDTH), UNLABELLED)
    for row, content in zip(labels, contents, strict=True):
        for index, left in content:
            line, kind = examples[index]
            row[left // FRAME_WIDTH + 1 : (left + line.shape[1]) // FRAME_WIDTH - 1] = kind
    return torch.from_numpy(rows), torch.from_numpy(labels)
