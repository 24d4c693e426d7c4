import cv2
import numpy as np
import pytest

from tests.support.marks import MARGIN, NOT_STRIKES, STRIKES, TOWNS, word
from thapal.image.marks.strikes import struck_spans


@pytest.mark.parametrize("scale", [0.4, 1, 5])
@pytest.mark.parametrize("town", TOWNS)
def test_only_the_struck_word_of_a_line_is_given_at_any_size(town, scale):
    plain, struck = word(town), STRIKES["rising"](word(town))
    line = cv2.resize(
        np.hstack([plain, struck, plain]), None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA
    )
    (span,) = struck_spans(line)
    width = plain.shape[1]
    assert np.divide(span, scale) == pytest.approx((width + MARGIN, 2 * width - MARGIN), abs=30)


@pytest.mark.parametrize("mark", NOT_STRIKES)
@pytest.mark.parametrize("town", TOWNS)
def test_other_lines_are_no_strike(town, mark):
    assert struck_spans(NOT_STRIKES[mark](word(town))) == []
