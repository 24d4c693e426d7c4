import cv2
import numpy as np
import pytest

from tests.support.blocks import (
    MARGIN,
    block,
    bowed,
    from_afar,
    on_cloth,
    postmarked,
    ruled,
    ruled_across,
    shadowed,
)
from tests.support.print import turned
from thapal.errors import UnreadableScan
from thapal.image.decode import decode
from thapal.image.page.lines import find_lines
from thapal.image.page.ruling import rule_lengths

TEXT = "Meena  Raghavan / 27  Temple  Gate  Road / Kumbakonam  612001 / Tamil  Nadu"
WORDS = [2, 4, 2, 2]
HARDSHIPS = {
    "none": lambda grey: grey,
    "ruled": ruled,
    "ruled across": ruled_across,
    "postmark": postmarked,
    "shadow": shadowed,
    "cloth": on_cloth,
    "far": from_afar,
    "bowed": bowed,
    "skewed and ruled": lambda grey: turned(ruled(grey), 17),
    "on its side": lambda grey: turned(grey, 90),
    "light on dark": cv2.bitwise_not,
}


def word_counts(grey):
    return [len(line.words) for line in find_lines(grey)]


@pytest.mark.parametrize("hardship", HARDSHIPS)
def test_every_line_and_word_is_found(hardship):
    assert word_counts(HARDSHIPS[hardship](block(TEXT))) == WORDS


def test_lines_that_touch_are_parted():
    grey = block("jaggery  paying  guppy / Hill  Hall  Child / gypsy  pygmy  jetty", pitch=34)
    pieces = cv2.connectedComponentsWithStats((grey < 128).astype(np.uint8))[2][1:]
    assert pieces[:, cv2.CC_STAT_HEIGHT].max() > 45
    assert word_counts(grey) == [3, 3, 3]


@pytest.mark.parametrize("change", [from_afar, lambda grey: turned(grey, -20), lambda grey: turned(grey, 90)])
def test_a_box_is_in_the_pixels_of_the_image_given(change):
    grey = block(TEXT)
    town = np.full_like(grey, 255)
    alone = block("Kumbakonam")[MARGIN:-MARGIN]
    town[MARGIN + 108 : MARGIN + 162, : alone.shape[1]] = alone
    line = find_lines(change(grey))[2]
    expected = cv2.boundingRect((change(town) < 128).astype(np.uint8))
    assert line.box(line.words[0]) == pytest.approx(expected, abs=6)


def test_a_rule_is_traced_but_not_where_a_stroke_crosses_it():
    darkness = np.zeros((60, 300), np.uint8)
    darkness[30:32] = 120
    darkness[15:45, 100:104] = 255
    level, upright = rule_lengths(darkness)
    assert level[30, 50] == level[31, 250] == 300
    assert not level[:, 100:104].any()
    assert not upright.any()


def test_a_headline_is_kept_only_when_asked():
    grey = np.full((120, 400), 255, np.uint8)
    grey[40:43, 50:330] = 0
    for x in range(65, 330, 36):
        cv2.ellipse(grey, (x, 58), (11, 15), 0, 0, 360, 0, 3)
    kept, lost = (find_lines(grey, headline=headline)[0] for headline in (True, False))
    assert len(kept.clusters.lefts) == 1
    assert len(lost.clusters.lefts) > 4


@pytest.mark.parametrize(
    "grey", [np.full((300, 400), 200, np.uint8), ruled(np.full((300, 400), 255, np.uint8))]
)
def test_paper_with_no_writing_is_blank(grey):
    with pytest.raises(UnreadableScan) as refusal:
        find_lines(grey)
    assert refusal.value.reason == "blank"


@pytest.mark.shared
@pytest.mark.parametrize(("page", "lines", "words"), [("p01.png", 10, 35), ("p08.jpg", 6, 21)])
def test_real_pages_give_their_lines_and_words(shared_data, page, lines, words):
    counts = word_counts(decode((shared_data / "tamil-pages" / page).read_bytes()))
    assert len(counts) == pytest.approx(lines, abs=1)
    assert sum(counts) == pytest.approx(words, abs=3)
