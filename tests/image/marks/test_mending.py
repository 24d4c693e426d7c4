import cv2
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.blocks import block
from tests.support.marks import TOWNS, boxed, dotted, streaked, word
from tests.support.print import png
from thapal import Reader
from thapal.image.marks.boxes import without_boxes
from thapal.image.marks.gaps import with_dots_joined, with_streaks_filled
from thapal.image.marks.strikes import struck_spans
from thapal.image.marks.views import other_views


def pieces(grey):
    return cv2.connectedComponents((grey < 128).view(np.uint8))[0] - 1


@pytest.mark.parametrize("style", ["squares", "grid", "comb"])
def test_the_digits_of_a_boxed_postcode_are_all_that_is_left(style):
    assert pieces(without_boxes(boxed("6 4 1 0 1 7", style, empty=0))) == 6


def test_a_stroke_that_crosses_a_wall_stays_whole():
    form = cv2.line(boxed("1 1 1 1", "grid"), (240, 40), (300, 80), 0, 3)
    assert pieces(without_boxes(form)) == 5


@pytest.mark.parametrize("upright", [False, True])
def test_streaked_letters_are_made_whole(upright):
    plain = word("CHENNAI")
    assert pieces(streaked(plain, upright)) > 14
    assert pieces(with_streaks_filled(streaked(plain, upright))) <= 7


def test_a_whole_dotted_address_can_be_joined_and_read():
    dots = dotted(block("Mr. K. Arulmani / 14, Temple Street / Karaikudi - 630001", 76, 48))
    assert Reader("in-tn").read(png(with_dots_joined(dots)), layout="address").place.route == "Sivaganga"


@pytest.mark.parametrize("town", TOWNS)
def test_plain_print_has_no_dots_streaks_or_boxes(town):
    assert with_streaks_filled(word(town)) is None
    assert with_dots_joined(word(town)) is None
    assert without_boxes(word(town)) is None


@settings(max_examples=150, deadline=None, derandomize=True)
@given(st.integers(1, 70), st.integers(1, 200), st.floats(0, 1), st.integers(1, 12), st.integers(1, 12))
def test_any_pattern_of_any_size_is_taken(height, width, density, across, down):
    ink = np.random.default_rng(width).random((height, width)) < density**3
    ink[::down], ink[:, ::across] = down % 2, across % 2
    grey = np.where(ink, 0, 255).astype(np.uint8)
    for step in (without_boxes, with_dots_joined, with_streaks_filled):
        assert (mended := step(grey)) is None or (mended.shape, mended.dtype) == (grey.shape, np.uint8)
    assert all(view.grey.size for view in other_views(grey))
    assert all(0 <= first < end <= width for first, end in struck_spans(grey))
