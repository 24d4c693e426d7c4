"""Contours, pieces, band, slant and cuts, on drawn shapes and against OpenCV."""

import cv2
import numpy as np
import pytest

from thapal.errors import UnreadableScan
from thapal.image.band import find_band
from thapal.image.contours import trace
from thapal.image.pieces import find_pieces
from thapal.image.primitives import segment, stroke_width
from thapal.image.slant import estimate_slant


def blotches(seed):
    return (np.random.default_rng(seed).random((23, 41)) < 0.15 + 0.1 * seed).astype(np.uint8)


@pytest.mark.parametrize("seed", range(6))
def test_pieces_are_opencvs_connected_components(seed):
    _, _, stats, _ = cv2.connectedComponentsWithStats(blotches(seed))
    expected = [(x, y, x + width, y + height, area) for x, y, width, height, area in stats[1:].tolist()]
    assert sorted(map(tuple, find_pieces(blotches(seed)).boxes.tolist())) == sorted(expected)


@pytest.mark.parametrize("seed", range(6))
def test_contours_pass_through_the_pixels_that_opencvs_do(seed):
    expected, _ = cv2.findContours(blotches(seed), cv2.RETR_LIST, cv2.CHAIN_APPROX_NONE)
    points, ends = trace(blotches(seed))
    assert set(map(tuple, points.tolist())) == {
        tuple(point) for line in expected for point in line[:, 0].tolist()
    }
    assert len(ends) == len(expected)


def fence(slant=0.0, skew=0.0):
    ink = np.zeros((140, 420), np.uint8)
    for x in range(50, 370, 16):
        middle = round(70 + skew * (x - 210))
        cv2.line(ink, (x - round(20 * slant), middle + 20), (x + round(20 * slant), middle - 20), 1, 3)
    return ink


@pytest.mark.parametrize("slant", [-0.4, 0, 0.3, 0.9])
def test_slant_is_found_from_chain_codes(slant):
    assert estimate_slant(trace(fence(slant)), 12) == pytest.approx(slant, abs=0.07)


@pytest.mark.parametrize("skew", [-0.14, 0, 0.08])
def test_the_band_follows_a_skewed_line(skew):
    band = find_band(fence(skew=skew))
    assert band.skew == pytest.approx(skew, abs=0.021)
    assert band.middle + band.skew * 210 == pytest.approx(70, abs=2)
    assert band.spread == pytest.approx(43 / 12**0.5, rel=0.15)


def two_touching_rings():
    ink = np.zeros((60, 100), np.uint8)
    for x in (32, 64):
        cv2.circle(ink, (x, 30), 15, 1, 3)
    return ink


def test_stroke_width_is_the_commonest_run():
    ink = np.zeros((40, 60), np.uint8)
    ink[5:35, 10:14] = ink[5:35, 30:34] = ink[20:22, 40:50] = 1
    assert stroke_width(ink) == 4


def test_touching_letters_are_cut_at_the_deepest_point_between_them():
    primitives = segment(two_touching_rings(), 10)
    assert primitives.cuts.tolist() == pytest.approx([48], abs=1)
    assert primitives.boxes[:, 0].tolist() == pytest.approx([15, 48], abs=1)


def test_ink_in_too_many_primitives_is_refused():
    ink = np.zeros((60, 1000), np.uint8)
    ink[np.ix_(np.arange(60) % 10 < 4, np.arange(1000) % 10 < 4)] = 1
    with pytest.raises(UnreadableScan, match="600 primitives"):
        segment(ink, 10)
