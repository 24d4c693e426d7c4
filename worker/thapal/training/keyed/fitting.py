"""Moves a line network towards the keyed stretches, and holds it to its start everywhere else."""

import copy
from collections.abc import Sequence

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional
from torch.nn.utils.rnn import pad_sequence

from thapal.arrays import Grey
from thapal.engines.lines.classes import BLANK, BREAK, OTHER, STRUCK
from thapal.model import Part
from thapal.training.keyed.batches import KEYED_ROWS, Batch, Target
from thapal.training.network.export import with_weights
from thapal.training.network.layers import LineNetwork
from thapal.training.network.muon import Muon
from thapal.training.network.trainer import has_bfloat16

RATE = 5e-4  # about a third of the rate that the bundled network was trained at
WARMING = 0.04  # of the run; the rate then falls evenly to nothing
# The weights of a frame's divergence from the start, where a taught character's loss weighs 1.
REHEARSED_WEIGHT, STRUCTURE_WEIGHT = 4.0, 0.3
USUAL_CHARACTERS = 100  # in a batch
NEVER = -1e4  # a log probability


class Learner:
    """The network stays in `eval` mode, so that one line's mail does not shift its normalisation."""

    def __init__(self, start: Part) -> None:
        self.network = with_weights(LineNetwork(), start).eval()
        self._start = copy.deepcopy(self.network).requires_grad_(False)
        weights = list(self.network.parameters())
        self._optimisers = [
            Muon([matrix for matrix in weights if matrix.ndim == 2], has_bfloat16()),
            torch.optim.AdamW([w for w in weights if w.ndim != 2], betas=(0.9, 0.98), weight_decay=0),
        ]

    def learn(self, batch: Batch, progress: float) -> float:
        """`progress` is the share of the run that is done. Gives the loss for each taught character."""
        frames, before = (_frames(network, batch.rows) for network in (self.network, self._start))
        taught = _taught_loss(frames, batch.targets)
        structure = _structure_loss(frames[:KEYED_ROWS], before[:KEYED_ROWS], batch.targets)
        rehearsed = functional.kl_div(
            frames[KEYED_ROWS:], before[KEYED_ROWS:], reduction="sum", log_target=True
        )
        loss = taught + STRUCTURE_WEIGHT * structure + REHEARSED_WEIGHT * rehearsed
        self.network.zero_grad()
        torch.autograd.backward(loss / USUAL_CHARACTERS)
        torch.nn.utils.clip_grad_norm_(self.network.parameters(), 2.0)
        for optimiser in self._optimisers:
            optimiser.param_groups[0]["lr"] = RATE * min(progress / WARMING, 1 - progress)
            optimiser.step()
        return taught.item() / max(sum(len(target.classes) for target in batch.targets), 1)

    def averaged(self, kept: float) -> LineNetwork:
        """With that share of the start's weights (Wortsman and others, 2022)."""
        network = copy.deepcopy(self.network).requires_grad_(False)
        for new, old in zip(network.parameters(), self._start.parameters(), strict=True):
            new.lerp_(old, kept)
        return network


def _frames(network: LineNetwork, rows: Grey) -> Tensor:
    """[row, frame, class] log probabilities."""
    strips = (torch.from_numpy(rows) / 255).contiguous(memory_format=torch.channels_last)
    with torch.autocast("cpu", torch.bfloat16, enabled=has_bfloat16()):
        scores: Tensor = network(strips)
    return scores.float().transpose(1, 2).log_softmax(2)


def _taught_loss(frames: Tensor, targets: Sequence[Target]) -> Tensor:
    """CTC on each stretch's own frames. A label does not say where the writer left spaces, so any will do."""
    if not targets:
        return frames.new_zeros(())
    nothing = frames[..., [BLANK, BREAK]].logsumexp(2, keepdim=True)
    merged = torch.cat([frames[..., :BREAK], frames[..., [STRUCK, OTHER]], nothing], 2)
    return functional.ctc_loss(
        pad_sequence([merged[target.row, target.first : target.end] for target in targets]),
        torch.from_numpy(np.concatenate([target.classes for target in targets])),
        torch.tensor([target.end - target.first for target in targets]),
        torch.tensor([len(target.classes) for target in targets]),
        merged.shape[2] - 1,
        "sum",
        zero_infinity=True,
    )


def _structure_loss(frames: Tensor, before: Tensor, targets: Sequence[Target]) -> Tensor:
    """Keeps the breaks, strikes and other scripts that the start saw, but not its letters."""
    new, old = (_by_kind(one) for one in (frames, before))
    for target in targets:
        old[target.row, target.first : target.end, -2:] = NEVER
    return functional.kl_div(new, old.log_softmax(2), reduction="sum", log_target=True)


def _by_kind(frames: Tensor) -> Tensor:
    writing = frames[..., [*range(BREAK), BLANK]].logsumexp(2, keepdim=True)
    return torch.cat([writing, frames[..., [BREAK, STRUCK, OTHER]]], 2)
