"""The Muon optimiser (Jordan and others, 2024): momentum, made orthogonal before each step.

PyTorch's own works in bfloat16, which takes longer than the whole training step on most processors.
"""

from collections.abc import Sequence
from typing import Any

import torch
from torch import Tensor

MOMENTUM = 0.95
WEIGHT_DECAY = 0.05
ADAM_STEP_SIZE = 0.2  # the root mean square of AdamW's steps, matched so that both take one rate
NEWTON_SCHULZ = (3.4445, -4.7750, 2.0315)
ITERATIONS = 5


class Muon(torch.optim.Optimizer):
    def __init__(self, matrices: Sequence[Tensor], bfloat16: bool = False) -> None:
        super().__init__(matrices, {"lr": 0.0})
        self._precision = torch.bfloat16 if bfloat16 else torch.float32

    def step(self, closure: Any = None) -> Any:
        (group,) = self.param_groups
        for matrix in group["params"]:
            velocity = self.state[matrix].setdefault("velocity", torch.zeros_like(matrix))
            velocity.lerp_(matrix.grad, 1 - MOMENTUM)
            direction = _orthogonal(matrix.grad.lerp(velocity, MOMENTUM).to(self._precision))
            matrix.data.mul_(1 - group["lr"] * WEIGHT_DECAY)
            matrix.data.sub_(direction, alpha=group["lr"] * ADAM_STEP_SIZE * max(matrix.shape) ** 0.5)


def _orthogonal(matrix: Tensor) -> Tensor:
    linear, cubic, quintic = NEWTON_SCHULZ
    matrix = matrix / (matrix.norm() + 1e-7)
    for _ in range(ITERATIONS):
        gram = matrix @ matrix.T
        matrix = linear * matrix + (cubic * gram + quintic * gram @ gram) @ matrix
    return matrix
