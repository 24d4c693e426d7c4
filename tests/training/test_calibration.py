import numpy as np
import pytest

from tests.support.needs import need_module
from thapal.recognition.recogniser import log_prior


def test_the_fit_recovers_the_weights_that_made_the_outcomes():
    need_module("scipy")
    from thapal.training.calibration import Trial, fit_weights

    rng, weights, trials = np.random.default_rng(0), np.array([1.5, -0.7, 4.0]), []
    for _ in range(4000):
        names, rows = rng.choice((30, 265, 5000)), rng.integers(1, 9)
        measures = np.column_stack([rng.normal(0, 2, (rows, 2)), np.ones(rows)])
        odds = np.append(np.exp(measures @ weights + log_prior(names, 0.5)), 1)
        truth = rng.choice(rows + 1, p=odds / odds.sum())
        trials.append(Trial(measures, truth if truth < rows else -1, names))
    assert fit_weights(trials) == pytest.approx(weights, rel=0.06)
