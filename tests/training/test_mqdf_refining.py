import numpy as np
import pytest
from scipy.special import logsumexp

from thapal.training.methods import mqdf_refining as refining

FLOOR = 0.3


def loss(spans, labels, values):
    costs = refining._costs(spans, *values[:3], FLOOR)[0]
    logs = np.column_stack([costs, np.full(len(spans), values[3][0])]) / -refining.TEMPERATURE
    truths = np.append(labels, [-1] * (len(spans) - len(labels)))
    entropy = (logsumexp(logs, axis=1) - logs[range(len(spans)), truths]).sum()
    own = costs[range(len(labels)), labels].mean()
    return refining.TEMPERATURE * (entropy + refining.LIKELIHOOD_WEIGHT * len(spans) * own)


def test_the_slopes_are_those_of_the_loss():
    rng = np.random.default_rng(0)
    axes = rng.normal(size=(3, 2, 5))
    axes /= np.linalg.norm(axes, axis=2, keepdims=True)
    values = [rng.normal(size=(3, 5)), axes, rng.normal(size=(3, 2)), np.array([20.0])]
    spans, labels = rng.normal(size=(9, 5)), rng.integers(3, size=6)
    for at, slope in enumerate(refining._slopes(spans, labels, values, FLOOR)):
        step = rng.normal(size=slope.shape) * 1e-6
        if values[at] is axes:
            step -= axes * (step * axes).sum(axis=2, keepdims=True)
        moved = [value + step if place == at else value for place, value in enumerate(values)]
        assert loss(spans, labels, moved) - loss(spans, labels, values) == pytest.approx(
            (slope * step).sum(), rel=1e-3
        )
