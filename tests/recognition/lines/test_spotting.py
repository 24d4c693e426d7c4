import itertools
import math

import numpy as np
import pytest

from thapal.lexicon.trie import build_trie
from thapal.recognition.lines.spotting import UNIT_SHARE, WORD_END, spot

UNITS = 4
SPELLINGS = [word for length in (2, 3, 4) for word in itertools.product(range(UNITS), repeat=length)]


def slow_gain(frames, edges, spelling):
    """CTC's forward pass with nothing pruned, from any frame to the best end."""
    total, blank = np.array(edges), frames[-1]
    for frame in range(1, len(edges)):
        total[frame] = max(edges[frame], total[frame - 1] * blank[frame - 1])
    on_blank = total
    for unit, previous in zip(spelling, (None, *spelling), strict=False):
        source = on_blank if unit == previous else total
        total, on_blank, on_unit = np.zeros(len(edges)), np.zeros(len(edges)), 0.0
        for frame, heard in enumerate(frames[unit]):
            on_unit = (on_unit + source[frame]) * heard
            on_blank[frame + 1] = total[frame] * blank[frame]
            total[frame + 1] = on_unit + on_blank[frame + 1]
    return math.log((total * edges).max()) + UNIT_SHARE * math.log(len(frames)) * len(spelling) + WORD_END


@pytest.mark.parametrize("seed", range(4))
def test_the_pruned_search_finds_what_the_whole_pass_does(seed):
    rng = np.random.default_rng(seed)
    frames = rng.dirichlet([0.1] * UNITS + [0.3], 14).T + 1e-4
    edges = np.where(rng.random(15) < 0.3, 1.0, 0.01)
    found, gains = spot(frames, edges, build_trie(SPELLINGS), 3.0)
    best = {entry: gains[found[:, 0] == entry].max() for entry in found[:, 0].tolist()}
    wanted = {
        entry: gain for entry, word in enumerate(SPELLINGS) if (gain := slow_gain(frames, edges, word)) > 3
    }
    assert wanted
    assert best == pytest.approx(wanted, abs=0.01)


def test_each_occurrence_is_found_with_its_frames():
    heard = [UNITS, 1, 2, UNITS, 3, UNITS, 1, 2]
    found, _ = spot(0.99 * np.eye(UNITS + 1)[:, heard] + 1e-6, np.ones(9), build_trie([(1, 2)]), 3.0)
    assert [(first, end >= first + 2) for _, first, end in found.tolist()] == [(1, True), (6, True)]
