import numpy as np
import pytest

from thapal.engines.som.neurons import squared_distances
from thapal.training.kohonen import majority_labels, organise, pull, tune


def test_one_vector_moves_the_winner_and_its_neighbours_by_the_kohonen_rule():
    before, vector = np.array([[0.0, 0.0], [1.0, 0.0], [4.0, 4.0]]), np.array([1.0, 1.0])
    apart, weights = np.subtract.outer(np.arange(3), np.arange(3)) ** 2, before.copy()
    pull(weights, vector[None], apart, rate=0.5, width=2.0)
    neighbourhood = np.exp(-np.array([[1], [0], [1]]) / 8)
    assert weights == pytest.approx(before + 0.5 * neighbourhood * (vector - before))


def test_a_chain_of_neurons_puts_itself_in_order_along_a_line():
    rng = np.random.default_rng(0)
    weights = organise(rng.random((600, 1)), (1, 10), 10, rng)[:, 0]
    assert abs(np.sign(np.diff(weights)).sum()) == 9
    assert np.ptp(weights) > 0.8


def test_a_neuron_is_named_after_most_of_what_it_wins():
    weights, vectors = np.array([[0.0], [1.0], [9.0]]), np.array([[0.1], [0.2], [0.3], [0.9]])
    assert majority_labels(weights, vectors, np.array([5, 2, 5, 2])).tolist() == [5, 2, -1]


def test_tuning_moves_a_border_to_where_the_units_meet():
    rng = np.random.default_rng(0)
    vectors = rng.random((400, 1))
    units, weights = (vectors[:, 0] > 0.2).astype(int), np.array([[0.1], [0.6]])

    def errors():
        return np.mean(squared_distances(vectors, weights).argmin(axis=1) != units)

    assert errors() > 0.08
    tune(weights, np.arange(2), vectors, units, 3, rng)
    assert errors() < 0.03
