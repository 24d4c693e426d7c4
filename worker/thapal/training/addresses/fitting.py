"""Fits the weights so that each block's right destination, or none, is as likely as can be."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from thapal.recognition.name_finder.links import MentionRole
from thapal.recognition.name_finder.weighing import Weights, tabulated
from thapal.training.addresses.exercises import Exercise

MEMBERS, HIDDEN = 6, 48  # networks whose log odds are averaged, and the units of each
EPOCHS, BATCH, GROUP = 24, 128, 2048
RATE, DECAY, DROPOUT = 6e-3, 0.05, 0.1
NEVER = -1e4  # log odds, for padding


class Tables(NamedTuple):
    """Boards, padded to one size. The first index is the block."""

    measures: Tensor  # [reading, measure]
    log_odds: Tensor  # [reading]
    mention: Tensor  # [reading, mention] 1 where the reading is of that mention
    own: Tensor  # [option] its reading
    shares: Tensor  # [option] as logarithms
    roles: Tensor  # [option, reading]
    right: Tensor  # [option]


def fit(exercises: Sequence[Exercise], seed: int = 0) -> Weights:
    torch.manual_seed(seed)
    names = sorted({name for board, _ in exercises for row in board.measures for name in row})
    # Boards of a size go together, so that little of the work is on padding.
    by_size = sorted(exercises, key=lambda exercise: len(exercise.board.readings))
    starts = range(0, len(by_size), GROUP)
    groups = [tables_of(by_size[start : start + GROUP], names) for start in starts]
    direct, inner, outer = zip(*(_member(groups) for _ in range(MEMBERS)), strict=True)
    arrays = torch.stack(direct).mean(0), torch.cat(inner, 1), torch.cat(outer) / MEMBERS
    return Weights(names, *(array.detach().numpy() for array in arrays))


def option_log_odds(tables: Tables, log_odds: Tensor) -> Tensor:
    """`weighing.option_odds`, for many boards and with gradients."""
    odds = log_odds.clamp(max=60).double().exp()
    aside = 1 + (odds[:, None, :, MentionRole.PASSING] @ tables.mention)
    tied = (odds.mT.gather(1, tables.roles) * (tables.roles != MentionRole.PASSING)) @ tables.mention
    alone = log_odds[..., MentionRole.DESTINATION] - (tables.mention @ aside.mT.log())[..., 0]
    return alone.gather(1, tables.own) + tables.shares + (tied / aside).log1p().sum(2)


def tables_of(exercises: Sequence[Exercise], names: Sequence[str]) -> Tables:
    boards = [exercise.board for exercise in exercises]
    return Tables(
        _padded([tabulated(board.measures, names) for board in boards]),
        _padded([board.log_odds.astype(np.float32) for board in boards], NEVER),
        _padded([np.eye(board.mention[-1] + 1)[board.mention] for board in boards]),
        _padded([np.array([option.reading for option in board.options]) for board in boards]),
        _padded([np.log([option.share for option in board.options]) for board in boards], NEVER),
        _padded([board.roles for board in boards]),
        _padded([np.array(exercise.right) for exercise in exercises]),
    )


def _member(groups: Sequence[Tables]) -> tuple[Tensor, Tensor, Tensor]:
    width = groups[0].measures.shape[2]
    direct = torch.zeros(width, len(MentionRole), requires_grad=True)
    inner = (torch.randn(width, HIDDEN) * 0.15).requires_grad_()
    outer = torch.zeros(HIDDEN, len(MentionRole), requires_grad=True)
    optimiser = torch.optim.AdamW([direct, inner, outer], RATE, weight_decay=DECAY)
    for epoch in range(EPOCHS):
        optimiser.param_groups[0]["lr"] = RATE * min(1.0, 2 * (1 - epoch / EPOCHS))
        batches = [(group, rows) for group in groups for rows in torch.randperm(len(group.own)).split(BATCH)]
        for number in torch.randperm(len(batches)).tolist():
            group, rows = batches[number]
            batch = Tables(*(table[rows] for table in group))
            hidden = functional.dropout((batch.measures @ inner).relu(), DROPOUT)
            log_odds = batch.log_odds[..., None] + batch.measures @ direct + hidden @ outer
            optimiser.zero_grad()
            (_surprisal(batch, option_log_odds(batch, log_odds)) / BATCH).backward()
            optimiser.step()
    return direct, inner, outer


def _surprisal(tables: Tables, log_odds: Tensor) -> Tensor:
    outcomes = functional.pad(log_odds, (0, 1)).log_softmax(1)  # the last is "no listed town"
    right = torch.cat([tables.right, ~tables.right.any(1, keepdim=True)], 1)
    return -outcomes.masked_fill(~right, NEVER).logsumexp(1).sum()


def _padded(arrays: Sequence[np.ndarray], value: float = 0) -> Tensor:
    table = np.full((len(arrays), *np.max([array.shape for array in arrays], axis=0)), value, arrays[0].dtype)
    for row, array in zip(table, arrays, strict=True):
        row[tuple(map(slice, array.shape))] = array
    return torch.from_numpy(table)
