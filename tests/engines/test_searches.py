"""The compiled searches against slow twins that try everything."""

import itertools
import math
from collections import defaultdict
from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from thapal.engines import spans
from thapal.engines.neural.ctc import best_path, log_probability, search
from thapal.lexicon.trie import build_trie

UNITS = 3
quick = settings(max_examples=60, deadline=None, derandomize=True)
seeds = st.integers(0, 2**32 - 1)
lexicons = st.lists(
    st.lists(st.integers(0, UNITS - 1), min_size=1, max_size=4).map(tuple),
    min_size=1,
    max_size=14,
    unique=True,
)


def random_lattice(seed, primitives):
    rng = np.random.default_rng(seed)
    costs = rng.uniform(1, 50, (UNITS, spans.LONGEST_SPAN, primitives)).astype(np.float32)
    return spans.Lattice(costs, rng.uniform(5, 40, primitives).astype(np.float32))


def slow_mean_cost(lattice, name):
    primitives = len(lattice.skips)

    @cache
    def rest(used, written):
        if used == primitives:
            return 0.0 if written == len(name) else math.inf
        ways = [lattice.skips[used] + rest(used + 1, written)]
        if written < len(name):
            for size in range(1, primitives - used + 1):
                ways.append(lattice.costs[name[written], size - 1, used] + rest(used + size, written + 1))
        return min(ways)

    return rest(0, 0) / len(name)


@quick
@given(lexicons, seeds, st.integers(1, 7))
def test_the_trie_search_ranks_names_as_trying_every_segmentation_does(names, seed, primitives):
    lattice = random_lattice(seed, primitives)
    costs = [slow_mean_cost(lattice, name) for name in names]
    entries, means = spans.search(lattice, build_trie(names))
    assert means.tolist() == pytest.approx(sorted(filter(math.isfinite, costs))[:8], rel=1e-4)
    assert means.tolist() == pytest.approx([costs[entry] for entry in entries], rel=1e-4)


@quick
@given(lexicons, seeds)
def test_backtracking_gives_spans_that_add_up_to_the_cost(names, seed):
    lattice, name = random_lattice(seed, 6), names[0]
    mean, chosen = spans.align(lattice, name)
    used = [primitive for first, count in chosen for primitive in range(first, first + count)]
    assert used == sorted(set(used))
    total = sum(
        lattice.costs[unit, count - 1, first] for unit, (first, count) in zip(name, chosen, strict=True)
    )
    total += np.delete(lattice.skips, used).sum()
    assert mean == pytest.approx(total / len(name), rel=1e-4) == slow_mean_cost(lattice, name)


def test_ink_at_either_end_is_never_skipped_for_nothing():
    costs = np.full((1, spans.LONGEST_SPAN, 3), 1000, np.float32)
    costs[0, 0, 1] = 2
    assert spans.align(spans.Lattice(costs, np.array([10, 99, 20], np.float32)), (0,))[0] == 32


def test_a_narrow_beam_keeps_the_name_that_fits():
    names = list(itertools.product(range(UNITS), repeat=5))
    lattice = random_lattice(1, 5)
    lattice.costs[:] += 60
    for position, unit in enumerate(names[100]):
        lattice.costs[unit, 0, position] = 1
    assert spans.search(lattice, build_trie(names), beam=3)[0][0] == 100


def random_frames(seed, length):
    return np.ascontiguousarray(np.random.default_rng(seed).dirichlet([0.4] * (UNITS + 3), length).T)


def slow_ctc(frames):
    chances, blank = defaultdict(float), len(frames) - 1
    for path in itertools.product(range(len(frames)), repeat=frames.shape[1]):
        reading = tuple(unit for unit, _ in itertools.groupby(path) if unit != blank)
        chances[reading] += math.prod(frames[unit, frame] for frame, unit in enumerate(path))
    return chances


@quick
@given(lexicons, seeds, st.integers(1, 4))
def test_the_ctc_search_scores_names_as_summing_every_path_does(names, seed, length):
    frames = random_frames(seed, length)
    chances = slow_ctc(frames)
    entries, scores = search(frames, build_trie(names), margin=600)
    expected = sorted((chances[name] for name in names if chances[name] > 0), reverse=True)[:8]
    assert np.exp(scores).tolist() == pytest.approx(expected, rel=1e-6, abs=0)
    assert [chances[names[entry]] for entry in entries] == pytest.approx(expected, rel=1e-6, abs=0)
    for entry, score in zip(entries, scores, strict=True):
        assert log_probability(frames, np.array(names[entry], np.int32)) == pytest.approx(score)


def test_the_best_path_merges_repeats_unless_a_blank_parts_them():
    frames = np.ascontiguousarray(np.eye(UNITS + 3)[[1, 1, -1, 1, 2, 2, -1]].T)
    assert best_path(frames).tolist() == [1, 1, 2]
