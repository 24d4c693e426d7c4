"""Trains the CTC network, from nothing or on from another model's."""

import torch

from thapal.engines.neural.classes import EXTRA_CLASSES
from thapal.model import Part
from thapal.training.material import Material
from thapal.training.network import fitting
from thapal.training.network.export import from_part, to_part
from thapal.training.network.layers import Network
from thapal.training.plan import Plan

ADAPTING_RATE = 4e-4  # a fifth of the usual, so that what the model knows is kept
RANGE_LINES = 200


def fit(material: Material, plan: Plan) -> Part:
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

    fitting.fit(network, material.course, schedule, report)
    return to_part(
        network, [word.line for word, _ in material.course.lessons(RANGE_LINES, (plan.seed, 0, 3))]
    )
