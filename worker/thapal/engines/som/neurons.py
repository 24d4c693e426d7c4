"""A trained Kohonen map as a classifier: a unit is as near as the nearest neuron that bears its label."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from thapal.arrays import Floats, Ints, Mask
from thapal.engines.letterwise import least_by_unit
from thapal.engines.som.features import features_of

PAPER_COST = 30.0  # of a squared distance of 1
POOLED_COST = 100.0


@dataclass(frozen=True)
class Neurons:
    weights: Floats  # float32 [neuron, feature]
    units: Ints  # [neuron], sorted
    unit_count: int
    paper: bool  # whether the features are the paper's

    def costs(self, glyphs: Sequence[Mask]) -> Floats:
        distances = squared_distances(features_of(glyphs, self.paper), self.weights)
        distances *= PAPER_COST if self.paper else POOLED_COST
        return least_by_unit(distances, self.units, self.unit_count)


def squared_distances(vectors: Floats, weights: Floats) -> Floats:
    """[vector, neuron]"""
    distances: Floats = (-2 * vectors) @ weights.T
    distances += np.einsum("nf,nf->n", weights, weights)
    distances += np.einsum("vf,vf->v", vectors, vectors)[:, None]
    return distances
