"""The compiled steps of cleaning, against slow and obvious twins."""

import cv2
import numpy as np
import pytest

from thapal.image.paper import _against_paper
from thapal.image.rules import DRIFT_PERIOD, _erase_upright, straight_lengths
from thapal.image.runs import find_runs, with_border

SHAPES = [(1, 1), (3, 62), (7, 63), (12, 64), (40, 130), (70, 5)]


@pytest.fixture(params=SHAPES, ids=str)
def grey(request):
    return np.random.default_rng(0).integers(0, 256, request.param, np.uint8)


@pytest.mark.parametrize("window", [9, 17, 27, 31])
def test_darkness_is_the_scan_divided_by_its_closing(grey, window):
    grey = (grey * np.linspace(0, 1, grey.shape[1])).astype(np.uint8)
    paper = cv2.morphologyEx(grey, cv2.MORPH_CLOSE, np.ones((window, window), np.uint8))
    sheets = np.full((2, (len(grey) + window) * (grey.shape[1] + window)), 255, np.uint8)
    _against_paper(grey, window, *sheets, darkness := np.empty_like(grey))
    assert (darkness == 255 - np.rint((grey | 1) * 255.0 / (paper | 1))).all()


@pytest.mark.parametrize("every", [3, 64, 1000])
def test_runs_end_at_paper_and_at_cuts(grey, every):
    ink, cuts = (grey > 60).view(np.uint8), (np.arange(grey.shape[1]) % every == every - 1).view(np.uint8)
    runs = []
    for y, x in np.argwhere(ink).tolist():
        if x and ink[y, x - 1] and not cuts[x]:
            runs[-1][2] += 1
        else:
            runs.append([y, x, x + 1])
    assert find_runs(with_border(ink), cuts)[:, :3].tolist() == runs


def test_a_path_may_step_sideways_only_now_and_then(grey):
    ink = (grey > 40).view(np.uint8)

    def reach(rows, may_drift):
        lengths, last = np.zeros(ink.shape, int), np.zeros(ink.shape[1], int)
        for y in rows:
            step = int(may_drift(y) % DRIFT_PERIOD == 0)
            for x in np.flatnonzero(ink[y]):
                lengths[y, x] = 1 + last[max(x - step, 0) : x + step + 1].max()
            last = lengths[y]
        return lengths

    expected = reach(range(len(ink)), lambda y: y) + reach(range(len(ink))[::-1], lambda y: y + 1) - ink
    lengths, longest = straight_lengths(ink)
    assert (lengths == expected).all() and longest == expected.max()


def test_a_rule_is_erased_except_where_a_stroke_crosses_it():
    stroke = np.zeros((30, 20), np.uint8)
    stroke[10:13, 2:18] = 1
    ruled = stroke.copy()
    ruled[:, 8:10] = 1
    assert (_erase_upright(ruled, straight_lengths(ruled)[0], 25) == stroke).all()
