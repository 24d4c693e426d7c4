import numpy as np
import pytest

from thapal.engines.edm.codes import BandedCurves, WholeCurve, as_text, curve_codes, direction_codes
from thapal.engines.edm.tree import FLOOR, MARGIN, CodeTree


def similarity(one, other, weights):
    """Section 9 of the paper, word for word."""
    return sum(
        weight * (1 if f == g else min(f, g) / max(f, g))
        for f, g, weight in zip(one, other, weights, strict=True)
    )


def test_the_papers_angles_give_its_code_1479B():
    assert as_text(direction_codes(np.array([-88, -36, 14, 53, 86]))) == "1479B"


def test_an_angle_on_a_border_of_table_1_takes_the_lower_code():
    borders = np.arange(-81, 82, 18)

    assert as_text(direction_codes(borders)) == "123456789A"
    assert as_text(direction_codes(borders + 0.01)) == "23456789AB"


def test_whole_pixel_counts_never_give_codes_4_5_7_or_9_until_they_are_scaled():
    moves = np.array([(0, rise) for rise in range(-40, 41)])

    assert set(as_text(curve_codes(moves).ravel())) == set("12368AB")
    assert set(as_text(curve_codes(moves / 2, WholeCurve().step).ravel())) == set("123456789AB")


def test_a_cup_falls_off_one_stem_runs_level_and_climbs_the_other():
    cup = np.ones((40, 40), np.uint8)
    cup[:36, 4:36] = 0

    assert as_text(WholeCurve().codes(cup)) == "666" + "1" + "6" * 31 + "B" + "666"
    assert np.array_equal(
        WholeCurve().codes(np.kron(cup, np.ones((3, 3), np.uint8))), WholeCurve().codes(cup)
    )


def test_only_the_banded_curves_tell_a_cup_from_a_cap():
    cup = np.ones((40, 40), np.uint8)
    cup[:36, 4:36] = 0

    assert np.array_equal(WholeCurve().codes(cup), WholeCurve().codes(cup[::-1]))
    assert not np.array_equal(BandedCurves().codes(cup), BandedCurves().codes(cup[::-1]))


@pytest.mark.parametrize("matched", [66, 60, 50])
def test_each_of_66_matched_codes_is_worth_the_papers_1_515_points(matched):
    tree = CodeTree.of(np.full((1, 66), 11), np.array([0]), np.full(66, 1 / 66), 1)
    query = np.array([11] * matched + [1] * (66 - matched), np.uint8)

    (found,) = tree.similarities(query)

    assert 100 * found == pytest.approx(1.515 * (matched + (66 - matched) / 11), abs=0.02)


@pytest.mark.parametrize("seed", range(5))
def test_the_tree_finds_what_comparing_every_template_finds(seed):
    rng = np.random.default_rng(seed)
    codes, units = rng.integers(1, 12, (200, 39), np.uint8), rng.integers(0, 25, 200)
    for row in range(1, 200):  # long shared beginnings, so that branches are really shared
        shared = rng.integers(40)
        codes[row, :shared] = codes[rng.integers(row), :shared]
    weights = rng.dirichlet(np.full(39, 5))
    query = np.where(rng.random(39) < 0.8, codes[rng.integers(200)], 6).astype(np.uint8)
    every = np.array([similarity(query.tolist(), row, weights) for row in codes.tolist()])
    expected = np.array([every[units == unit].max(initial=0) for unit in range(25)])

    found = CodeTree.of(codes, units, weights, 25).similarities(query)

    assert found == pytest.approx(expected.clip(max(FLOOR, every.max() - MARGIN)), abs=1e-4)
