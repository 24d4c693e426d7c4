from dataclasses import replace

import numpy as np
import pytest

from tests.support.blocks import block, ruled, shadowed
from thapal.image.page.blobs import Course, lies_on
from thapal.image.page.unread import unread_spots

GREY = block("To / Anil Verma / 12 Palace Colony / Bhopal 462001")


def line(number, height=36.0):
    top = 50 + 54 * number
    columns = np.flatnonzero(GREY[top : top + 44].min(axis=0) < 128)
    return Course(np.array([(columns[0] - 4, top + 23), (columns[-1] + 4, top + 23)], float), height)


LINES = [line(number) for number in range(4)]


@pytest.mark.parametrize("paper", [np.copy, ruled, shadowed])
def test_rules_and_shadows_are_not_writing_but_each_missed_line_is(paper):
    grey = paper(GREY)
    assert not unread_spots(grey, LINES)
    for missed in LINES:
        assert lies_on(unread_spots(grey, [one for one in LINES if one is not missed])[0], missed)


def test_two_lines_taken_for_one_are_not_read():
    both = Course(LINES[1].points - (0, 27), 90.0)
    assert unread_spots(GREY, [both, *LINES[2:]])


def test_a_tangled_blob_hides_nothing():
    assert unread_spots(GREY, LINES[:3], [replace(LINES[3], scatter=1.5)])


def test_only_the_given_places_count():
    lower = np.array([(0, 160), (GREY.shape[1], 160), GREY.shape[::-1], (0, len(GREY))], float)
    assert not unread_spots(GREY, LINES[2:], places=[lower])
    assert unread_spots(GREY, LINES[3:], places=[lower])
    assert not unread_spots(GREY, LINES[3:], LINES[2:3], [lower])
