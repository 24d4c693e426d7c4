"""Trains the line network on fresh strips, on one core, and resumes from the checkpoint of its last round."""

import re
from collections.abc import Callable
from pathlib import Path

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from thapal.arrays import Grey, Ints
from thapal.engines.lines.classes import BLANK, BREAK, OTHER
from thapal.image.page.contrast import STRIP_ROWS
from thapal.training.lines.ink import Ink
from thapal.training.lines.paper import on_paper
from thapal.training.lines.writers import Source
from thapal.training.network.layers import LineNetwork
from thapal.training.network.muon import Muon
from thapal.training.synthesis.strokes import Random

ROUND = 2000  # lines written for a round; each is also worn anew in the next round
BATCH_ROWS, ROW_WIDTH = 8, 896
GAP = 8  # pixels between the strips of a row
RATE = 1.4e-3
DECAY_SHARE = 0.85  # the rate is level, then falls to nothing over this last part of the run

Batch = tuple[Tensor, Tensor, Tensor]  # strips, their classes end to end, how many classes each has


def fit(source: Source, rounds: int, checkpoint: Path, report: Callable[[int, float], None]) -> LineNetwork:
    """Calls `report` after each round, with the rounds done and that round's loss a character."""
    torch.manual_seed(0)
    network = LineNetwork()
    optimisers = [
        Muon([weights for weights in network.parameters() if weights.ndim == 2], has_bfloat16()),
        torch.optim.AdamW([w for w in network.parameters() if w.ndim != 2], betas=(0.9, 0.98), fused=True),
    ]
    done, inks = 0, list[Ink]()
    if checkpoint.exists():
        done, *states = torch.load(checkpoint, weights_only=True)
        network.load_state_dict(states[0])
        for optimiser, state in zip(optimisers, states[1:], strict=True):
            optimiser.load_state_dict(state)
    for number in range(done, rounds):
        rng = np.random.default_rng(number)
        inks = inks[-ROUND:] + [source(rng) for _ in range(ROUND)]
        strips = [(on_paper(ink, inks[at - 1].darkness, rng), ink.classes) for at, ink in enumerate(inks)]
        batches, losses = _batches(strips, rng), []
        for step, batch in enumerate(batches):
            progress = number + (step + 1) / len(batches)
            rate = RATE * min(1.0, progress, (1 - progress / rounds) / DECAY_SHARE)
            losses.append(_learn(network, optimisers, batch, rate))
        states = [network.state_dict(), *(optimiser.state_dict() for optimiser in optimisers)]
        torch.save([number + 1, *states], partial := checkpoint.with_suffix(".partial"))
        partial.replace(checkpoint)
        report(number + 1, float(np.mean(losses)))
    return network.eval()


def _batches(strips: list[tuple[Grey, list[int]]], rng: Random) -> list[Batch]:
    """Strips are set end to end in rows, so that every batch has every kind of line and little padding."""
    rows = np.zeros((len(strips), 1, STRIP_ROWS, ROW_WIDTH), np.uint8)
    texts: list[list[int]] = [[] for _ in strips]
    used = np.zeros(len(strips), int)
    for index in rng.permutation(len(strips)):
        strip, classes = strips[index]
        if (width := strip.shape[1]) <= ROW_WIDTH:
            row = int(np.argmax(used + width <= ROW_WIDTH))
            rows[row, 0, :, used[row] : used[row] + width] = strip
            used[row] += width + GAP
            texts[row] += [BREAK, *classes] if texts[row] else classes
    order = rng.permutation(np.count_nonzero(used))
    batches = []
    for chosen in order[: len(order) // BATCH_ROWS * BATCH_ROWS].reshape(-1, BATCH_ROWS):
        targets = [_one_foreign_run(texts[row]) for row in chosen]
        lengths = torch.tensor([len(target) for target in targets])
        batches.append((torch.from_numpy(rows[chosen]), torch.from_numpy(np.concatenate(targets)), lengths))
    return batches


def _one_foreign_run(classes: list[int]) -> Ints:
    """Foreign words are not counted: any run of them is one class."""
    text, other = bytes(classes), re.escape(bytes([OTHER]))
    text = re.sub(other + b"(?:" + re.escape(bytes([BREAK])) + other + b")+", bytes([OTHER]), text)
    return np.array(list(text))


def _learn(network: LineNetwork, optimisers: list[torch.optim.Optimizer], batch: Batch, rate: float) -> float:
    strips, targets, lengths = batch
    with torch.autocast("cpu", torch.bfloat16, enabled=has_bfloat16()):
        scores = network((strips / 255).contiguous(memory_format=torch.channels_last))
    frames = scores.float().permute(2, 0, 1).log_softmax(2)
    spans = torch.full_like(lengths, len(frames))
    loss = functional.ctc_loss(frames, targets, spans, lengths, BLANK, "sum", zero_infinity=True) / len(
        targets
    )
    network.zero_grad()
    loss.backward()
    torch.nn.utils.clip_grad_norm_(network.parameters(), 2.0)
    for optimiser in optimisers:
        optimiser.param_groups[0]["lr"] = rate
        optimiser.step()
    return loss.item()


def has_bfloat16() -> bool:
    """Without the instructions for it, bfloat16 is slower than float32."""
    return bool(torch.cpu._is_avx512_bf16_supported())
