"""Trains a network on fresh strips, on one core, and resumes from the checkpoint of its last round."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import torch

from thapal.arrays import Grey, Ints
from thapal.engines.lines.classes import BREAK, CLASSES, OTHER
from thapal.training.lines.ink import Ink
from thapal.training.lines.paper import LATIN_STRIP, StripShape, on_paper
from thapal.training.lines.writers import Source
from thapal.training.network.layers import FrameNetwork
from thapal.training.network.trainer import Batch, Trainer
from thapal.training.synthesis.strokes import Random

ROUND = 2000  # lines written for a round; each is also worn anew in the next round
BATCH_ROWS, ROW_WIDTH = 8, 896
GAP = 8  # pixels between the strips of a row
RATE, STEEPEST = 1.4e-3, 2.0
DECAY_SHARE = 0.85  # the rate is level, then falls to nothing over this last part of the run


@dataclass(frozen=True)
class LineCourse:
    source: Source
    shape: StripShape = LATIN_STRIP
    outputs: Ints = field(
        default_factory=lambda: np.arange(CLASSES)
    )  # the network's, for each class of `Ink`

    def strips(self, count: int, rng: Random) -> list[Grey]:
        return [on_paper(ink := self.source(rng), ink.darkness, rng, self.shape) for _ in range(count)]


def fit(
    network: FrameNetwork,
    course: LineCourse,
    rounds: int,
    checkpoint: Path | None,
    report: Callable[[int, float], None],
) -> None:
    """Calls `report` after each round, with the rounds done and that round's loss a character."""
    trainer, inks = Trainer(network, STEEPEST), list[Ink]()
    for number in range(trainer.resume(checkpoint), rounds):
        rng = np.random.default_rng(number)
        inks = inks[-ROUND:] + [course.source(rng) for _ in range(ROUND)]
        strips = [on_paper(ink, inks[at - 1].darkness, rng, course.shape) for at, ink in enumerate(inks)]
        batches, losses = _batches(strips, [ink.classes for ink in inks], course.outputs, rng), []
        for step, batch in enumerate(batches):
            progress = number + (step + 1) / len(batches)
            rate = RATE * min(1.0, progress, (1 - progress / rounds) / DECAY_SHARE)
            losses.append(trainer.step(trainer.reading_loss(batch) / len(batch[1]), rate))
        trainer.save(checkpoint, number + 1)
        report(number + 1, float(np.mean(losses)))
    network.eval()


def packed(strips: list[Grey], rng: Random) -> tuple[Grey, list[list[tuple[int, int]]]]:
    """Strips set end to end in rows, so that every batch has every kind of line and little padding.

    Also gives, for each row, the index and first column of each of its strips.
    """
    rows = np.zeros((len(strips), 1, len(strips[0]), ROW_WIDTH), np.uint8)
    contents: list[list[tuple[int, int]]] = [[] for _ in strips]
    used = np.zeros(len(strips), int)
    for index in rng.permutation(len(strips)).tolist():
        if (width := strips[index].shape[1]) <= ROW_WIDTH:
            row = int(np.argmax(used + width <= ROW_WIDTH))
            rows[row, 0, :, used[row] : used[row] + width] = strips[index]
            contents[row].append((index, int(used[row])))
            used[row] += width + GAP
    count = np.count_nonzero(used)
    return rows[:count], contents[:count]


def in_batches(count: int, rng: Random) -> Ints:
    """[batch, row]"""
    return rng.permutation(count)[: count // BATCH_ROWS * BATCH_ROWS].reshape(-1, BATCH_ROWS)


def _batches(strips: list[Grey], classes: list[list[int]], outputs: Ints, rng: Random) -> list[Batch]:
    rows, contents = packed(strips, rng)
    batches = []
    for chosen in in_batches(len(rows), rng):
        texts = (
            [one for index, _ in contents[row] for one in (BREAK, *classes[index])][1:] for row in chosen
        )
        targets = [outputs[_one_foreign_run(text)] for text in texts]
        lengths = torch.tensor([len(target) for target in targets])
        batches.append((torch.from_numpy(rows[chosen]), torch.from_numpy(np.concatenate(targets)), lengths))
    return batches


def _one_foreign_run(classes: list[int]) -> Ints:
    """Foreign words are not counted: any run of them is one class."""
    text, other = bytes(classes), re.escape(bytes([OTHER]))
    text = re.sub(other + b"(?:" + re.escape(bytes([BREAK])) + other + b")+", bytes([OTHER]), text)
    return np.array(list(text))
