"""Engine `som`: the pre-classification and Kohonen map of Indra Gandhi and Iyakutti."""

from dataclasses import dataclass

import numpy as np

from thapal.arrays import Floats, Grey, Ints
from thapal.engines.base import Illustrates
from thapal.engines.letterwise import LetterwiseEngine, check_exemplars, sizes_of
from thapal.engines.som.features import PAPER_FEATURES, POOLED_FEATURES
from thapal.engines.som.layout import Group, groups_of, reference_lines
from thapal.engines.som.neurons import Neurons
from thapal.engines.som.pictures import pictures_of
from thapal.image.primitives import Primitives
from thapal.image.word import Word
from thapal.model import Model


@dataclass(frozen=True)
class SomEngine(LetterwiseEngine, Illustrates):
    group_costs: Floats  # [group, unit]. One word's baselines are too unsure to rule a unit out

    def span_costs(self, primitives: Primitives, spans: Ints) -> Floats:
        return super().span_costs(primitives, spans) + self.group_costs[span_groups(primitives, spans)]

    def pictures(self, word: Word) -> list[tuple[str, Grey]]:
        return pictures_of(word.primitives.ink)


def span_groups(primitives: Primitives, spans: Ints) -> Ints:
    return groups_of(spans[:, 3], spans[:, 5], reference_lines(primitives.ink))


def load(model: Model) -> SomEngine:
    part, count = model.part("som"), len(model.alphabet)
    weights, paper = part["weights"] * np.float32(part["step"]), bool(part["paper"])
    check_exemplars(weights, part["units"], PAPER_FEATURES if paper else POOLED_FEATURES, count)
    group_costs = part["group_costs"].reshape(len(Group), count)
    return SomEngine(Neurons(weights, part["units"], count, paper), sizes_of(part, count), group_costs)
