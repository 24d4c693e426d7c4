"""Trains the network on fresh examples. It is seeded, and resumes from the checkpoint of its last round."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import cv2
import numpy as np
import torch
from torch.utils.data import DataLoader, Dataset

from thapal.image.word_geometry import PLAIN
from thapal.training.examples import ExampleStream
from thapal.training.network.layers import Network
from thapal.training.network.trainer import Batch, Trainer

ROUND = 2048  # examples made, sorted by width and learnt between checkpoints
BATCH = 32
RATE = 2e-3
WIDTH_STEP = 16  # few distinct widths keep oneDNN's compiled kernels in its cache
WIDEST_LINE = 448
WARM_UP_STEPS = 100
STEEPEST = 20.0
DECAY_SHARE = 0.45  # the rate is level, then falls to nothing over this last part of the run


@dataclass(frozen=True)
class Schedule:
    words: int
    seed: int = 0
    rate: float = RATE
    checkpoint: Path | None = None

    @property
    def rounds(self) -> int:
        return max(1, round(self.words / ROUND))


class Rounds(Dataset[list[Batch]]):
    def __init__(self, course: ExampleStream, seed: int) -> None:
        self.course, self.seed = course, seed

    def __getitem__(self, number: int) -> list[Batch]:
        examples = [
            (word.line, classes)
            for word, classes in self.course.examples(ROUND, (self.seed, number))
            if word.geometry.frame_width * len(classes) < word.line_width <= WIDEST_LINE
        ]
        rng = np.random.default_rng((self.seed, number, 1))
        # Loosely sorted: little padding, yet a batch's statistics do not give its words' length away.
        examples.sort(key=lambda example: example[0].shape[1] * rng.uniform(0.93, 1.07))
        batches = []
        for part in np.array_split(np.arange(len(examples)), max(1, round(len(examples) / BATCH))):
            chosen = [examples[index] for index in part]
            width = -(-max(line.shape[1] for line, _ in chosen) // WIDTH_STEP) * WIDTH_STEP
            lines = np.zeros((len(chosen), 1, PLAIN.line_height, width), np.uint8)
            for row, (line, _) in zip(lines, chosen, strict=True):
                left = rng.choice((0, width - line.shape[1]))  # in service both ends meet the edge
                row[0, :, left : left + line.shape[1]] = line
            targets = torch.tensor([index for _, classes in chosen for index in classes])
            batches.append((torch.from_numpy(lines), targets, torch.tensor([len(c) for _, c in chosen])))
        return [batches[index] for index in rng.permutation(len(batches))]


def fit(
    network: Network, course: ExampleStream, schedule: Schedule, report: Callable[[int, float], None]
) -> None:
    """Calls `report` after each round, with the rounds done and that round's loss a word."""
    torch.set_num_threads(max(1, torch.get_num_threads() - 1))  # one core makes the examples
    trainer = Trainer(network, STEEPEST, schedule.seed)
    done = trainer.resume(schedule.checkpoint)
    for number, batches in enumerate(_rounds(course, schedule, done), done):
        losses = []
        for step, batch in enumerate(batches):
            progress = (number + step / len(batches)) / schedule.rounds
            warmth = (number * len(batches) + step + 1) / WARM_UP_STEPS
            rate = schedule.rate * min(1.0, warmth, (1 - progress) / DECAY_SHARE)
            losses.append(trainer.step(trainer.reading_loss(batch) / len(batch[0]), rate))
        trainer.save(schedule.checkpoint, number + 1)
        report(number + 1, float(np.mean(losses)))
    network.eval()


def _rounds(course: ExampleStream, schedule: Schedule, done: int) -> Iterator[list[Batch]]:
    cv2.setNumThreads(1)  # before the fork: a child that inherits OpenCV's pool of threads hangs
    numbers = range(done, schedule.rounds)
    yield from DataLoader(Rounds(course, schedule.seed), batch_size=None, sampler=numbers, num_workers=1)
