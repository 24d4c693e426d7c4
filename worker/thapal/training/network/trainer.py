"""A network with its optimisers: one step of learning, and checkpoints to resume from."""

from pathlib import Path

import torch
from torch import Tensor
from torch.nn import functional

from thapal.errors import DataError
from thapal.training.network.layers import FrameNetwork
from thapal.training.network.muon import Muon

Batch = tuple[Tensor, Tensor, Tensor]  # lines, their classes end to end, how many classes each has


class Trainer:
    def __init__(self, network: FrameNetwork, steepest: float, seed: int = 0) -> None:
        """`steepest` is the norm that gradients are clipped to."""
        self.network, self._steepest, self._seed = network.train(), steepest, seed
        matrices = [weights for weights in network.parameters() if weights.ndim == 2]
        others = [weights for weights in network.parameters() if weights.ndim != 2]
        self._optimisers = [
            Muon(matrices, has_bfloat16()),
            torch.optim.AdamW(others, betas=(0.9, 0.98), weight_decay=0.01, fused=True),
        ]

    def scores(self, lines: Tensor) -> Tensor:
        """(batch, classes, frames), from lines of bytes."""
        with torch.autocast("cpu", torch.bfloat16, enabled=has_bfloat16()):
            scores: Tensor = self.network((lines / 255).contiguous(memory_format=torch.channels_last))
        return scores.float()

    def reading_loss(self, batch: Batch) -> Tensor:
        """CTC's, summed over the batch. The last class is the blank."""
        lines, targets, lengths = batch
        frames = self.scores(lines).permute(2, 0, 1).log_softmax(2)
        spans, blank = torch.full_like(lengths, len(frames)), frames.shape[2] - 1
        return functional.ctc_loss(frames, targets, spans, lengths, blank, "sum", zero_infinity=True)

    def step(self, loss: Tensor, rate: float) -> float:
        self.network.zero_grad()
        loss.backward()
        torch.nn.utils.clip_grad_norm_(self.network.parameters(), self._steepest)
        for optimiser in self._optimisers:
            optimiser.param_groups[0]["lr"] = rate
            optimiser.step()
        return loss.item()

    def save(self, checkpoint: Path | None, done: int) -> None:
        if checkpoint is not None:
            states = [self.network.state_dict(), *(optimiser.state_dict() for optimiser in self._optimisers)]
            partial = checkpoint.with_suffix(".partial")
            torch.save({"done": done, "seed": self._seed, "states": states}, partial)
            partial.replace(checkpoint)

    def resume(self, checkpoint: Path | None) -> int:
        """Returns the rounds that are done."""
        if checkpoint is None or not checkpoint.exists():
            return 0
        try:
            saved = torch.load(checkpoint, weights_only=True)
            if saved["seed"] != self._seed:
                raise ValueError(f"it was made with seed {saved['seed']}")
            self.network.load_state_dict(saved["states"][0])
            for optimiser, state in zip(self._optimisers, saved["states"][1:], strict=True):
                optimiser.load_state_dict(state)
        except Exception as error:
            raise DataError(f"cannot resume from {checkpoint}: {error}. Delete it to start again") from error
        return int(saved["done"])


def has_bfloat16() -> bool:
    """Without the instructions for it, bfloat16 is slower than float32."""
    return bool(torch.cpu._is_avx512_bf16_supported())
