import itertools
import math

import numpy as np
import pytest

from thapal.engines.neural.ctc import log_probability
from thapal.lexicon.trie import build_trie
from thapal.recognition.lines.spotting import UNIT_SHARE, WORD_END, spot

CLASSES = 8
BLANK = CLASSES - 1


def frames_saying(classes):
    frames = np.full((CLASSES, len(classes)), 0.001)
    frames[classes, range(len(classes))] = 1
    return frames / frames.sum(axis=0)


def edges_at(frames, *places):
    edges = np.full(frames.shape[1] + 1, 1e-12)
    edges[list(places)] = 1
    return edges


def test_between_two_edges_the_gain_is_the_ctc_probability_over_chance():
    frames = np.random.default_rng(0).dirichlet(np.ones(CLASSES), 12).T.copy()
    spellings = [(0, 1, 2), (0, 1), (3, 3), (4, 0, 4)]
    found, gains = spot(frames, edges_at(frames, 3, 8), build_trie(spellings), -9.0)
    spotted = {
        entry: gain for (entry, *span), gain in zip(found.tolist(), gains, strict=True) if span == [3, 8]
    }
    for entry, spelling in enumerate(spellings):
        whole = log_probability(frames[:, 3:8].copy(), np.array(spelling, np.int32))
        expected = whole + len(spelling) * UNIT_SHARE * math.log(CLASSES) + WORD_END
        assert spotted[entry] == pytest.approx(expected, abs=1e-3)


def test_a_name_written_twice_is_found_twice():
    frames = frames_saying([0, 1, 2, BLANK, 4, 3, BLANK, 0, 1, 2])
    found, _ = spot(frames, edges_at(frames, 0, 3, 7, 10), build_trie([(0, 1, 2)]), 0.0)
    assert found.tolist() == [[0, 0, 3], [0, 7, 10]]


def test_a_name_inside_a_longer_word_is_not_found():
    frames = frames_saying([4, 3, 0, 1, 2])
    assert not len(spot(frames, edges_at(frames, 0, 5), build_trie([(0, 1, 2)]), 0.0)[0])


def test_the_best_find_survives_among_more_than_can_be_kept():
    spellings = list(itertools.product(range(5), repeat=4))
    frames = frames_saying([0, BLANK, 1, BLANK, 0, BLANK, 1]) + 0.2
    found, gains = spot(frames, edges_at(frames, 0, 7), build_trie(spellings), -9.0)
    assert len(found) < len(spellings)
    assert spellings[found[gains.argmax(), 0]] == (0, 1, 0, 1)
