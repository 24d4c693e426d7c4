"""Trains the CTC network, from nothing or on from another model's."""

from itertools import pairwise

import numpy as np
import torch

from thapal.arrays import Floats
from thapal.engines.neural.classes import EXTRA_CLASSES
from thapal.model import Part
from thapal.training.material import Material
from thapal.training.network import fitting
from thapal.training.network.export import from_part, to_part
from thapal.training.network.layers import Network
from thapal.training.plan import TrainingPlan

ADAPTING_RATE = 4e-4  # a fifth of the usual, so that what the model knows is kept
RANGE_LINES = 200
UNSEEN_COUNT, BORROWED_PAIRS, UNIGRAM_SHARE = 5, 20, 0.05


def fit(material: Material, plan: TrainingPlan) -> Part:
    torch.manual_seed(plan.seed)
    classes = len(material.alphabet) + len(EXTRA_CLASSES)
    network, rate = Network(classes), fitting.RATE
    if plan.start is not None:
        adapting = plan.start.alphabet == material.alphabet
        network = from_part(plan.start.part("neural"), classes, keep_head=adapting)
        rate = ADAPTING_RATE if adapting else rate
    schedule = fitting.Schedule(plan.words, plan.seed, rate, plan.checkpoint)

    def report(done: int, loss: float) -> None:
        plan.progress("Network", done, schedule.rounds, f"loss {loss:.2f}")

    before = {name: value.clone() for name, value in network.state_dict().items()}
    fitting.fit(network, material.course, schedule, report)
    for name, value in network.state_dict().items():
        if value.is_floating_point():  # averaging with the start follows Wortsman and others (2022)
            value.lerp_(before[name], plan.kept)
    return pack(network, material, plan)


def pack(network: Network, material: Material, plan: TrainingPlan) -> Part:
    lines = [word.line for word, _ in material.course.examples(RANGE_LINES, (plan.seed, 0, 3))]
    if plan.start is not None and plan.start.alphabet == material.alphabet:
        return {**to_part(network, lines), "surprisals": plan.start.part("neural")["surprisals"]}
    return {**to_part(network, lines), "surprisals": _surprisals(material)}


def _surprisals(material: Material) -> Floats:
    """A bigram model of names, smoothed toward the units' own frequencies."""
    edge = len(material.alphabet)
    pairs = np.array(
        [pair for spelling in material.spellings for pair in pairwise((edge, *spelling, edge))], int
    )
    counts = np.zeros((edge + 1, edge + 1))
    np.add.at(counts, tuple(pairs.reshape(-1, 2).T), 1)
    alone = counts.sum(axis=0) + UNSEEN_COUNT
    alone /= alone.sum()
    following = (counts + BORROWED_PAIRS * alone) / (counts.sum(axis=1, keepdims=True) + BORROWED_PAIRS)
    return np.asarray(-np.log((1 - UNIGRAM_SHARE) * following + UNIGRAM_SHARE * alone), np.float16)
