from functools import cache

import numpy as np
import pytest

from tests.support.blocks import block
from tests.support.marks import NOT_STRIKES, STRIKES, TOWNS, boxed, dotted, streaked, word
from tests.support.print import turned
from thapal import Cause, Reader, Reason
from thapal.image.marks import strikes
from thapal.recognition.layouts import name
from thapal.recognition.recogniser import Recogniser

reader = cache(Reader)

MISSED = {("ਲੁਧਿਆਣਾ", "slash")}
MENDED = {
    "squares": lambda text, letters: boxed(letters, "squares"),
    "grid": lambda text, letters: boxed(letters, "grid"),
    "comb": lambda text, letters: boxed(letters, "comb"),
    "tilted grid": lambda text, letters: turned(boxed(letters, "grid"), 2),
    "grid on its side": lambda text, letters: np.rot90(boxed(letters, "grid")),
    "dots": lambda text, letters: dotted(word(text)),
    "fine dots": lambda text, letters: dotted(word(text), 2, 4, 1),
    "dots on their head": lambda text, letters: np.rot90(dotted(word(text)), 2),
    "white dots on black": lambda text, letters: 255 - dotted(word(text)),
    "upright streaks": lambda text, letters: streaked(word(text), upright=True),
    "level streaks": lambda text, letters: streaked(word(text), upright=False),
}


def read(town, grey):
    verdict = reader(TOWNS[town][0]).read(grey)
    return verdict, verdict.place.route if verdict.accepted else verdict.detail


@pytest.mark.parametrize("strike", STRIKES)
@pytest.mark.parametrize("town", TOWNS)
def test_a_struck_out_name_is_rejected_and_not_offered(town, strike, request):
    if (town, strike) in MISSED:
        request.applymarker(pytest.mark.xfail(reason="the strike network is not sure enough of it"))
    verdict, _ = read(town, STRIKES[strike](word(town)))
    assert (verdict.reason, verdict.cause, verdict.candidates) == (Reason.UNKNOWN_NAME, Cause.STRUCK_OUT, ())


@pytest.mark.parametrize("quarters", [1, 2, 3])
@pytest.mark.parametrize("town", TOWNS)
def test_turning_a_struck_out_name_does_not_get_it_accepted(town, quarters):
    assert not read(town, np.rot90(STRIKES["rising"](word(town)), quarters))[0].accepted


@pytest.mark.parametrize("mark", NOT_STRIKES)
@pytest.mark.parametrize("town", TOWNS)
def test_a_name_beside_other_lines_is_read(town, mark):
    assert read(town, NOT_STRIKES[mark](word(town)))[1] == TOWNS[town][1]


@pytest.mark.parametrize("quarters", [0, 1, 2, 3])
@pytest.mark.parametrize("town", TOWNS)
def test_a_turned_name_is_read_and_its_turn_makes_it_upright(town, quarters):
    verdict, route = read(town, np.rot90(word(town), -quarters))
    assert (route, verdict.turn) == (TOWNS[town][1], 90 * quarters)


@pytest.mark.parametrize("mark", MENDED)
@pytest.mark.parametrize("town", TOWNS)
def test_a_boxed_dotted_or_streaked_name_is_read(town, mark):
    assert read(town, MENDED[mark](town, TOWNS[town][2]))[1] == TOWNS[town][1]


@pytest.mark.parametrize("mark", MENDED)
def test_mending_gets_no_unlisted_word_accepted(mark):
    for text, letters in (("Mysuru", "M Y S U R U"), ("வணக்கம்", "வ ண க் க ம்")):
        assert not reader("in-tn").read(MENDED[mark](text, letters)).accepted


@pytest.mark.parametrize("change", [np.array, dotted, np.rot90, lambda grey: streaked(grey, upright=False)])
@pytest.mark.parametrize("pitch", [52, 62])
def test_no_view_takes_one_line_of_two_for_the_whole_name(change, pitch):
    assert not reader("in-tn").read(change(block("புது / சேலம்", pitch, 40))).accepted


@pytest.mark.parametrize("town", TOWNS)
def test_a_struck_name_beside_its_plain_postcode_is_not_accepted(town):
    line = np.hstack([STRIKES["rising"](word(town))[:, :-20], word("630001")[:, 20:]])
    assert not read(town, line)[0].accepted


def test_an_empty_form_is_not_accepted_and_has_no_turn():
    verdict = reader("in-tn").read(boxed(". . . .", "grid"))
    assert (verdict.accepted, verdict.turn) == (False, None)


def test_a_clear_name_is_read_once_and_not_looked_at_again(monkeypatch):
    reads, read_word = [], Recogniser.read
    monkeypatch.setattr(Recogniser, "read", lambda *arguments: reads.append(1) or read_word(*arguments))
    monkeypatch.setattr(name, "other_views", None)
    monkeypatch.setattr(strikes, "_network", None)
    assert reader("in-tn").read(word("பொள்ளாச்சி")).accepted
    assert len(reads) == 1
