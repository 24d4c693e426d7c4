"""Trains the glance on fresh pages, on one core, in some minutes."""

from collections import deque
from collections.abc import Callable

import numpy as np
import torch
from torch.nn import functional

from thapal.arrays import Grey
from thapal.training.glance.network import GlanceNetwork
from thapal.training.glance.pages import Inks, composed, photographed
from thapal.training.network.muon import Muon
from thapal.training.network.trainer import has_bfloat16

BATCH, FRESH, KEPT = 12, 2, 1500  # pages in a step; those composed for it; those that may be shown again
RATE, WARM_UP = 4e-3, 40


def fit(inks: Inks, steps: int, report: Callable[[int, float], None]) -> GlanceNetwork:
    """Calls `report` after each step, with the steps done and its loss."""
    torch.manual_seed(0)
    rng, network = np.random.default_rng(0), GlanceNetwork()
    optimisers = [
        Muon([weights for weights in network.parameters() if weights.ndim == 2], has_bfloat16()),
        torch.optim.AdamW([weights for weights in network.parameters() if weights.ndim != 2], fused=True),
    ]
    pages = deque[tuple[Grey, Grey]]((composed(inks, rng) for _ in range(10 * BATCH)), KEPT)
    for step in range(1, steps + 1):
        pages.extend(composed(inks, rng) for _ in range(FRESH))
        shown = np.array([photographed(*pages[at], rng) for at in rng.integers(len(pages), size=BATCH)])
        grey, cores = (torch.from_numpy(shown) / 255).split(1, dim=1)
        with torch.autocast("cpu", torch.bfloat16, enabled=has_bfloat16()):
            log_odds = network((1 - grey).contiguous(memory_format=torch.channels_last)).float()
        loss = functional.binary_cross_entropy_with_logits(log_odds, cores)
        network.zero_grad()
        loss.backward()
        for optimiser in optimisers:
            optimiser.param_groups[0]["lr"] = RATE * min(step / WARM_UP, 1 - step / (steps + 1))
            optimiser.step()
        report(step, loss.item())
    return network.eval()
