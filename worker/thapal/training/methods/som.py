"""Trains the Kohonen map, and learns how often each unit is crux, ascending or descending."""

from collections.abc import Sequence

import numpy as np

from thapal.arrays import Floats, Ints, Mask
from thapal.engines.som import span_groups
from thapal.engines.som.features import features_of
from thapal.engines.som.layout import Group
from thapal.engines.som.neurons import Neurons
from thapal.model import Part
from thapal.training.kohonen import majority_labels, organise, tune
from thapal.training.letters import Cut, calibrate, fit_sizes, gather, in_batches
from thapal.training.material import Material
from thapal.training.plan import TrainingPlan

__all__ = ["VARIANTS", "calibrate", "fit", "neurons_of"]

VARIANTS = ("improved", "paper")
UNIT_MAP = (3, 4)  # the paper's one map is given as many neurons a unit
EPOCHS = 4
TUNING_EPOCHS = 6
STORED_LEVELS = 63  # each side of 0; more make a larger file and no better reading


def fit(material: Material, plan: TrainingPlan) -> Part:
    paper, count = plan.choose(VARIANTS) == "paper", len(material.alphabet)
    letters = gather(material, plan)
    neurons = neurons_of(letters.glyphs, letters.units, count, paper, plan.seed)
    step = np.abs(neurons.weights).max() / STORED_LEVELS
    return {
        "weights": np.rint(neurons.weights / step).astype(np.int8),
        "step": np.array(step, np.float32),
        "units": neurons.units.astype(np.int16),
        "paper": np.array(paper),
        "group_costs": _group_costs(letters.cuts, count),
        **fit_sizes(letters.cuts, count),
    }


def neurons_of(glyphs: Sequence[Mask], units: Ints, count: int, paper: bool, seed: int = 0) -> Neurons:
    vectors, rng = in_batches(lambda batch: features_of(batch, paper), glyphs), np.random.default_rng(seed)
    return Neurons(*(one_map if paper else tuned_maps)(vectors, units, rng), count, paper)


def one_map(vectors: Floats, units: Ints, rng: np.random.Generator) -> tuple[Floats, Ints]:
    """The paper's: it organises itself with no labels, and its neurons are named afterwards."""
    side = round(np.sqrt(len(np.unique(units)) * np.prod(UNIT_MAP)))
    weights = organise(vectors, (side, side), EPOCHS, rng)
    labels = majority_labels(weights, vectors, units)
    order = np.argsort(labels, kind="stable")[np.count_nonzero(labels < 0) :]
    return weights[order], labels[order]


def tuned_maps(vectors: Floats, units: Ints, rng: np.random.Generator) -> tuple[Floats, Ints]:
    """A small map for each unit, so that none is crowded out, and then the borders between them tuned."""
    taught = np.unique(units)
    weights = np.concatenate([organise(vectors[units == unit], UNIT_MAP, EPOCHS, rng) for unit in taught])
    labels = np.repeat(taught, np.prod(UNIT_MAP))
    tune(weights, labels, vectors, units, TUNING_EPOCHS, rng)
    return weights, labels


def _group_costs(cuts: Sequence[Cut], count: int) -> Floats:
    """Minus the log of the chance that a unit is found in each group."""
    seen = np.ones((len(Group), count), np.float32)
    for cut in cuts:
        np.add.at(seen, (span_groups(cut.primitives, cut.spans), cut.units), 1)
    return np.asarray(-np.log(seen / seen.sum(axis=0)))
