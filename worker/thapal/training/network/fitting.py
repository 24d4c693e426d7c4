"""Trains the network on fresh examples. It is seeded, and resumes from the checkpoint of its last round."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import cv2
import numpy as np
import torch
from torch import Tensor
from torch.nn import functional
from torch.utils.data import DataLoader, Dataset

from thapal.errors import DataError
from thapal.image.word_geometry import PLAIN
from thapal.training.examples import ExampleStream
from thapal.training.network.layers import Network
from thapal.training.network.muon import Muon

ROUND = 2048  # examples made, sorted by width and learnt between checkpoints
BATCH = 32
RATE = 2e-3
WIDTH_STEP = 16  # few distinct widths keep oneDNN's compiled kernels in its cache
WIDEST_LINE = 448
WARM_UP_STEPS = 100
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


Batch = tuple[Tensor, Tensor, Tensor]  # lines, their classes end to end, how many classes each has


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
    matrices = [weights for weights in network.parameters() if weights.ndim == 2]
    others = [weights for weights in network.parameters() if weights.ndim != 2]
    optimisers = [
        Muon(matrices),
        torch.optim.AdamW(others, betas=(0.9, 0.98), weight_decay=0.01, fused=True),
    ]
    done = _resume(network, optimisers, schedule)
    network.train()
    for number, batches in enumerate(_rounds(course, schedule, done), done):
        losses = []
        for step, batch in enumerate(batches):
            progress = (number + step / len(batches)) / schedule.rounds
            warmth = (number * len(batches) + step + 1) / WARM_UP_STEPS
            rate = schedule.rate * min(1.0, warmth, (1 - progress) / DECAY_SHARE)
            losses.append(_learn(network, optimisers, batch, rate))
        _save(network, optimisers, schedule, number + 1)
        report(number + 1, float(np.mean(losses)))
    network.eval()


def _rounds(course: ExampleStream, schedule: Schedule, done: int) -> Iterator[list[Batch]]:
    cv2.setNumThreads(1)  # before the fork: a child that inherits OpenCV's pool of threads hangs
    numbers = range(done, schedule.rounds)
    yield from DataLoader(Rounds(course, schedule.seed), batch_size=None, sampler=numbers, num_workers=1)


def _learn(network: Network, optimisers: list[torch.optim.Optimizer], batch: Batch, rate: float) -> float:
    lines, targets, lengths = batch
    # Without the instructions for it, bfloat16 is slower than float32.
    with torch.autocast("cpu", torch.bfloat16, enabled=torch.cpu._is_avx512_bf16_supported()):
        scores = network((lines / 255).contiguous(memory_format=torch.channels_last))
    frames = scores.float().permute(2, 0, 1).log_softmax(2)
    spans = torch.full_like(lengths, len(frames))
    blank = frames.shape[2] - 1
    loss = functional.ctc_loss(frames, targets, spans, lengths, blank, "sum", zero_infinity=True) / len(lines)
    network.zero_grad()
    loss.backward()
    torch.nn.utils.clip_grad_norm_(network.parameters(), 20.0)
    for optimiser in optimisers:
        optimiser.param_groups[0]["lr"] = rate
        optimiser.step()
    return loss.item()


def _save(network: Network, optimisers: list[torch.optim.Optimizer], schedule: Schedule, done: int) -> None:
    if schedule.checkpoint is not None:
        states = [network.state_dict(), *(optimiser.state_dict() for optimiser in optimisers)]
        partial = schedule.checkpoint.with_suffix(".partial")
        torch.save({"done": done, "seed": schedule.seed, "states": states}, partial)
        partial.replace(schedule.checkpoint)


def _resume(network: Network, optimisers: list[torch.optim.Optimizer], schedule: Schedule) -> int:
    if schedule.checkpoint is None or not schedule.checkpoint.exists():
        return 0
    try:
        saved = torch.load(schedule.checkpoint, weights_only=True)
        if saved["seed"] != schedule.seed:
            raise ValueError(f"it was made with seed {saved['seed']}")
        network.load_state_dict(saved["states"][0])
        for optimiser, state in zip(optimisers, saved["states"][1:], strict=True):
            optimiser.load_state_dict(state)
    except Exception as error:
        raise DataError(
            f"cannot resume from {schedule.checkpoint}: {error}. Delete it to start again"
        ) from error
    return int(saved["done"])
