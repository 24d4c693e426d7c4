"""Moves an MQDF's means, axes and eigenvalues so that it tells units apart, and letters from scraps.

Fitting each unit alone only says what its letters are like. Half a letter, or parts of two, may then fit some
unit as well as a whole letter does, and a wrong name is cut out of the word.
"""

import numpy as np
from scipy.special import softmax

from thapal.arrays import Floats, Ints
from thapal.model import Part

LETTERS_A_STEP, SCRAPS_A_STEP = 256, 180
MOST_STEPS, LETTERS_FOR_A_STEP = 700, 250  # few letters would be learnt by heart
EXACT_SHARE = 0.08  # of the costs; the linear estimate is further from a refined classifier
TEMPERATURE = 6.0  # of cost, to one nat
LIKELIHOOD_WEIGHT = 0.015  # keeps each unit near its own letters
MEAN_RATE, AXIS_RATE, VALUE_RATE, LEVEL_RATE = 0.02, 0.003, 0.05, 0.1  # Adam's; a mean's is in units of h


def refined(part: Part, letters: Floats, labels: Ints, scraps: Floats) -> Part:
    """The features of `letters` and `scraps` are rows."""
    floor, rng = float(part["floor"]), np.random.default_rng(0)
    means, axes = (part[name].astype(np.float32) for name in ("means", "axes"))
    log_values = np.log(np.maximum(part["eigenvalues"], 1e-9)).astype(np.float32)
    # The cost above which a span is likelier a scrap. It starts at a letter's usual cost.
    some = rng.integers(len(letters), size=LETTERS_A_STEP)
    level = np.median(
        _costs(letters[some], means, axes, log_values, floor)[0][range(len(some)), labels[some]]
    )
    values = [means, axes, log_values, np.array([level], np.float32)]
    rates = MEAN_RATE * floor**0.5, AXIS_RATE, VALUE_RATE, LEVEL_RATE
    moments = [np.zeros((2, *value.shape), np.float32) for value in values]
    steps = min(MOST_STEPS, len(letters) // LETTERS_FOR_A_STEP) if len(scraps) else 0
    for step in range(steps):
        some = rng.integers(len(letters), size=LETTERS_A_STEP)
        spans = np.vstack([letters[some], scraps[rng.integers(len(scraps), size=SCRAPS_A_STEP)]])
        slopes = _slopes(spans, labels[some], values, floor)
        for value, slope, (mean, square), rate in zip(values, slopes, moments, rates, strict=True):
            mean += 0.1 * (slope - mean)
            square += 0.01 * (slope**2 - square)
            unbiased = (1 - 0.99 ** (step + 1)) ** 0.5 / (1 - 0.9 ** (step + 1))
            value -= rate * (1 - step / steps) * unbiased * mean / (np.sqrt(square) + 1e-8)
        axes /= np.linalg.norm(axes, axis=2, keepdims=True)
    moved: Part = {"means": means, "axes": axes.astype(np.float16), "eigenvalues": np.exp(log_values)}
    return {**part, **moved, "exact_share": np.array(EXACT_SHARE, np.float32)}


def _costs(
    spans: Floats, means: Floats, axes: Floats, log_values: Floats, floor: float
) -> tuple[Floats, Floats]:
    """g as [span, unit], and each span's distance along each axis as [span, unit, axis]."""
    values = np.exp(log_values)
    along = (spans @ axes.reshape(-1, spans.shape[1]).T).reshape(len(spans), *values.shape)
    along -= np.einsum("uaf,uf->ua", axes, means)
    squares = (spans**2).sum(axis=1)[:, None] - 2 * spans @ means.T + (means**2).sum(axis=1)
    explained = np.einsum("sua,sua,ua->su", along, along, values / (values + floor))
    return (squares - explained) / floor + np.log1p(values / floor).sum(axis=1), along


def _slopes(spans: Floats, labels: Ints, values: list[Floats], floor: float) -> list[Floats]:
    """Of the cross-entropy over the units and "a scrap". The spans after the labelled ones are scraps."""
    means, axes, log_values, level = values
    costs, along = _costs(spans, means, axes, log_values, floor)
    pulls = -softmax(np.column_stack([costs, np.full(len(spans), level[0])]) / -TEMPERATURE, axis=1)
    pulls[range(len(labels)), labels] += 1 + LIKELIHOOD_WEIGHT * TEMPERATURE * len(spans) / len(labels)
    pulls[len(labels) :, -1] += 1
    pulls, of_level = pulls[:, :-1], pulls[:, -1].sum(keepdims=True)

    shares = np.exp(log_values) / (np.exp(log_values) + floor)
    pulled = pulls[:, :, None] * along
    totals, pulled_totals = pulls.sum(axis=0)[:, None], pulled.sum(axis=0)
    of_means = totals * means - pulls.T @ spans + np.einsum("ua,uaf->uf", shares * pulled_totals, axes)
    outer = (pulled.reshape(len(spans), -1).T @ spans).reshape(axes.shape)
    of_axes = shares[:, :, None] * (pulled_totals[:, :, None] * means[:, None] - outer)
    of_axes -= axes * (of_axes * axes).sum(axis=2, keepdims=True)  # an axis keeps its length
    of_values = shares * (totals - (1 - shares) / floor * np.einsum("sua,sua->ua", pulled, along))
    return [2 / floor * of_means, 2 / floor * of_axes, of_values, of_level]
