import numpy as np
import pytest

from tests.support.print import printed
from thapal.image.word import prepare


def tight(grey):
    rows, columns = np.nonzero(grey < 200)
    return np.ascontiguousarray(grey[rows.min() : rows.max() + 1, columns.min() : columns.max() + 1])


def kept_share(scan, headline):
    return prepare(scan, headline=headline).ink.sum() / (scan < 128).sum()


def test_the_headline_is_not_taken_for_a_ruled_line():
    scan = printed("ਕਰਤਾਰਨਗਰ")
    assert kept_share(scan, headline=True) > 0.97
    assert kept_share(scan, headline=False) < 0.9


def test_a_ruled_line_under_the_word_still_goes():
    scan = printed("ਕਰਤਾਰਨਗਰ")
    scan[66:68] = 0
    assert not prepare(scan, headline=True).ink[66:68].any()


@pytest.mark.parametrize("text", ["ਲੁਧਿਆਣਾ", "ਦਿਨ", "ਸੰਗਰੂਰ"])
def test_stems_and_signs_at_the_edge_of_a_tight_crop_stay(text):
    assert kept_share(tight(printed(text)), headline=True) > 0.97


def test_letters_are_cut_apart_through_the_headline():
    word = prepare(printed("ਕਰਤਾਰਨਗਰ"), headline=True)
    boxes = word.primitives.boxes
    assert len(boxes) >= 8
    assert (boxes[:, 2] - boxes[:, 0]).max() < word.primitives.ink.shape[1] / 6


def test_a_sign_above_the_headline_is_a_primitive_that_follows_its_letter():
    boxes = prepare(printed("ਟੇਕਰਨ"), headline=True).primitives.boxes
    sign = int(np.argmin(boxes[:, 1]))
    assert boxes[sign, 3] <= np.delete(boxes, sign, axis=0)[:, 1].min()
    assert 0 < sign < len(boxes) / 2
