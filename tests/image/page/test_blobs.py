import cv2
import numpy as np
import pytest

from thapal.image.page.blobs import Cores, core_inset, courses_in, in_rows

SAME_PIXELS = np.eye(2, 3)


def cores(*lines, degrees=0):
    """Each line is its centre, length and height."""
    chances = np.zeros((400, 400), np.float32)
    for centre, length, height in lines:
        size = np.array([length, height]) - 2 * core_inset(length, height) - 1
        cv2.fillConvexPoly(chances, cv2.boxPoints((centre, size, degrees)).round().astype(np.int32), 1.0)
    return chances


@pytest.mark.parametrize("degrees", [0, 30, 90])
def test_a_line_comes_back_from_its_core(degrees):
    (course,) = courses_in(cores(((200, 190), 300, 40), degrees=degrees), SAME_PIXELS, Cores(0.2, 0.5))
    assert (course.length, course.height) == pytest.approx((300, 40), abs=4)
    assert course.centre == pytest.approx((200, 190), abs=1)
    assert abs(course.along[1]) == pytest.approx(np.sin(np.radians(degrees)), abs=0.01)


def test_words_join_along_a_row_and_no_farther_than_the_gap():
    words = cores(((60, 50), 100, 20), ((190, 52), 100, 20), ((350, 50), 60, 20), ((60, 90), 100, 20))
    rows = in_rows(courses_in(words, SAME_PIXELS, Cores(0.2, 0.5)), 2.0)
    assert sorted(round(row.length, -1) for row in rows) == [60, 100, 230]


def test_two_lines_that_touch_are_tangled_and_one_is_not():
    chances = cores(((200, 100), 300, 20), ((170, 120), 240, 20), ((200, 200), 300, 20))
    chances[100:120, 150:154] = 1
    assert [course.is_tangled for course in courses_in(chances, SAME_PIXELS, Cores(0.2, 0.5))] == [
        True,
        False,
    ]


def test_a_blob_that_is_only_half_marked_is_dropped():
    chances = 0.6 * cores(((200, 100), 300, 20)) + cores(((200, 200), 300, 20))
    assert [round(c.centre[1]) for c in courses_in(chances, SAME_PIXELS, Cores(0.45, 0.7, 0.1))] == [200]
