"""Kohonen's two kinds of learning (1990): the self-organising map, and learning vector quantisation."""

import numpy as np

from thapal.arrays import Floats, Ints
from thapal.engines.som.neurons import squared_distances

FIRST_RATE, LAST_RATE = 0.5, 0.02  # the paper's alpha
LAST_WIDTH = 0.3  # its sigma, in neurons; the first is a quarter of the map's side
LARGEST_BATCH = 256
FAINTEST_PULL = 30.0  # in the exponent; denormal numbers are slow
TUNING_RATE = 0.15
BORDER_SHARPNESS = 12.0


def organise(vectors: Floats, shape: tuple[int, int], epochs: int, rng: np.random.Generator) -> Floats:
    """The weights of a map of `shape` neurons, row after row. They start as vectors drawn at random."""
    places = np.indices(shape).reshape(2, -1).T
    apart = ((places[:, None] - places) ** 2).sum(axis=2).astype(np.float32)
    weights = vectors[rng.integers(len(vectors), size=len(places))]
    batch, first_width = min(2 * len(places), LARGEST_BATCH), max(max(shape) / 4, LAST_WIDTH)
    steps = max(epochs * len(vectors) // batch, 20)
    for step in range(steps):
        rate = FIRST_RATE * (LAST_RATE / FIRST_RATE) ** (step / steps)
        width = first_width * (LAST_WIDTH / first_width) ** (step / steps)
        pull(weights, vectors[rng.integers(len(vectors), size=batch)], apart, rate, width)
    return weights


def pull(weights: Floats, vectors: Floats, apart: Floats, rate: float, width: float) -> None:
    """The Kohonen rule: each vector draws its winner and the winner's neighbours toward itself.

    `apart` holds the squared distances between neurons on the map. Pulls add, up to the vectors' mean.
    """
    winners = squared_distances(vectors, weights).argmin(axis=1)
    pulls = rate * np.exp(-np.minimum(apart[winners] / (2 * width * width), FAINTEST_PULL))
    totals = pulls.sum(axis=0)[:, None]
    weights += (pulls.T @ vectors - totals * weights) / np.maximum(totals, 1)


def majority_labels(weights: Floats, vectors: Floats, units: Ints) -> Ints:
    """For each neuron, the commonest unit among the vectors that it wins; -1 if it wins none."""
    votes = np.zeros((len(weights), units.max() + 1), np.int64)
    for start in range(0, len(vectors), LARGEST_BATCH):
        batch = slice(start, start + LARGEST_BATCH)
        np.add.at(votes, (squared_distances(vectors[batch], weights).argmin(axis=1), units[batch]), 1)
    return np.where(votes.any(axis=1), votes.argmax(axis=1), -1)


def tune(
    weights: Floats, labels: Ints, vectors: Floats, units: Ints, epochs: int, rng: np.random.Generator
) -> None:
    """LVQ2 with a soft window: a vector near a border draws its own nearest neuron and repels the rival."""
    if len(np.unique(labels)) < 2:
        return
    batch = min(LARGEST_BATCH, len(weights) // 4 + 1)
    steps, rows = epochs * len(vectors) // batch, np.arange(batch)
    for step in range(steps):
        chosen = rng.integers(len(vectors), size=batch)
        distances, own = squared_distances(vectors[chosen], weights), labels == units[chosen, None]
        friend = np.where(own, distances, np.inf).argmin(axis=1)
        rival = np.where(own, np.inf, distances).argmin(axis=1)
        near, far = distances[rows, friend], distances[rows, rival]
        window = np.cosh(BORDER_SHARPNESS / 2 * np.clip((near - far) / (near + far + 1e-6), -1, 1)) ** -2
        rates = (TUNING_RATE * (1 - step / steps) * window)[:, None]
        # A neuron that is named twice in a batch moves once, which is the gentler choice.
        weights[friend] += rates * (vectors[chosen] - weights[friend])
        weights[rival] -= rates * (vectors[chosen] - weights[rival])
