import math
from collections import Counter

import cv2
import numpy as np
import pytest

from thapal.engines.puzzle import fuzzy
from thapal.engines.puzzle.matching import NO_MATCH, Database, exact_matches
from thapal.engines.puzzle.strings import (
    label,
    memberships,
    piece_counts,
    primitive_string,
    puzzle_pieces,
    segments,
    skeleton,
    slope_of,
)

# The paper's worked example: its input KA, and the entries of its Table 1 whose strings are legible.
KA = "hvlhrvhvhvh"
TABLE = {"KA": "hvlhrvhrvhvh", "CHA": "hvlrvhvh", "TA": "vh", "YA": "vrhvhv"}


def database(strings):
    return Database(piece_counts(strings), np.arange(len(strings)), len(strings), paper=True)


def drawn(*corners, size=60, pen=3):
    points = (np.array(corners) * (size - 1)).astype(np.int32)
    return cv2.polylines(np.zeros((size, size), np.uint8), [points], False, 1, pen)


def test_ka_is_cut_into_the_papers_pieces():
    assert ",".join(puzzle_pieces(KA)) == "$hv,hvl,vlh,lhr,hrv,rvh,vhv,hvh,vhv,hvh,vh$"


def test_ka_matches_the_papers_table_with_nine_of_its_eleven_pieces():
    stored = database(list(TABLE.values()))
    # The paper prints 8 for KA and 0 for TA, but its own pieces give 9, and TA ends in vh$ too.
    assert stored.probabilities(piece_counts([KA]))[0] * 11 == pytest.approx([9, 6, 1, 2])
    assert stored.probable_units(piece_counts([KA])).tolist() == [0]


def test_a_match_must_be_above_seven_tenths():
    written = piece_counts(["hvlrhlvrvh"])
    assert database(["hvlrhlvr"]).probabilities(written)[0, 0] == pytest.approx(0.7)
    assert database(["hvlrhlvr"]).probable_units(written).tolist() == [NO_MATCH]
    assert database(["hvlrhlvrv"]).probable_units(written).tolist() == [0]


def test_of_equal_matches_the_letter_with_fewest_pieces_left_over_wins():
    assert database(["vhvlrlvhv", "vhv"]).probable_units(piece_counts(["vhv"])).tolist() == [1]


def test_matching_agrees_with_intersecting_the_multisets():
    rng = np.random.default_rng(0)
    strings = ["".join(rng.choice(list("hvl"), length)) for length in rng.integers(1, 30, 12)]
    bags = [Counter(puzzle_pieces(string)) for string in strings]
    expected = [[(one & other).total() / one.total() for other in bags] for one in bags]
    assert database(strings).probabilities(piece_counts(strings)) == pytest.approx(np.array(expected))


def test_exact_matching_gives_a_string_its_commonest_unit():
    assert exact_matches(["vh", "vh", "vh", "hv"], [4, 7, 7, 2]) == {"vh": 7, "hv": 2}


def test_memberships_follow_equations_one_to_three():
    assert memberships(0.5) == pytest.approx((0.5, 0, 26.565 / 45), abs=1e-4)
    assert memberships(-4) == pytest.approx((0, 0.75, 1 - 30.964 / 45), abs=1e-4)


def test_a_stroke_takes_the_label_of_its_largest_membership():
    slopes = [math.tan(math.radians(angle)) for angle in (0, 24, 25, 65, 66, 90, -66, -45, -24)]
    assert "".join(map(label, slopes)) == "hhrrvvvlh"


def test_the_slope_is_that_of_least_squares():
    points = np.array([(0, 0), (1, 1), (2, 1), (3, 1), (4, 2), (5, 3)], np.int64)
    assert slope_of(points) == pytest.approx(np.polyfit(*points.T, 1)[0])
    assert slope_of(np.array([(2, 0), (2, 1), (2, 2)], np.int64)) == math.inf


def test_ta_is_traced_down_and_then_along_as_in_the_papers_table():
    assert primitive_string(drawn((0, 0), (0, 1), (1, 1))) == "vvvhhh"


def test_a_ring_is_traced_once_and_clockwise():
    sides = segments(skeleton(drawn((0.5, 0), (1, 0.5), (0.5, 1), (0, 0.5), (0.5, 0))))
    x, y = (np.array([side.mean(axis=0) for side in sides]) - 9.5).T
    turns = np.diff(np.unwrap(np.arctan2(y, x)))
    assert turns.min() > 0 and np.pi < turns.sum() < 2 * np.pi


def test_fuzzy_pieces_tell_letters_apart_whatever_the_size_and_pen():
    ta, pa = [(0, 0), (0, 1), (1, 1)], [(0, 0), (0, 1), (1, 1), (1, 0)]
    stored = Database(fuzzy.fuzzy_counts([drawn(*ta), drawn(*pa)]), np.arange(2), 2, paper=False)
    written = fuzzy.fuzzy_counts([drawn(*shape, size=150, pen=9) for shape in (ta, pa)])
    probabilities = stored.probabilities(written)
    assert probabilities.diagonal().min() > 0.85
    assert probabilities[[0, 1], [1, 0]].max() < 0.65


def test_each_step_of_the_walk_is_shared_out_as_one_whole_piece():
    glyph = drawn((0, 0.2), (0.8, 0), (0.3, 1), (1, 0.7))
    counts = (fuzzy.fuzzy_counts([glyph]) / fuzzy.LEVELS) ** 2
    assert counts.sum() == pytest.approx(len(fuzzy.walk(glyph)[0]), rel=0.02)


def test_a_single_dot_has_pieces():
    assert fuzzy.fuzzy_counts([np.ones((1, 1), np.uint8)]).any()
