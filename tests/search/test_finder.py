import numpy as np
import pytest

from tests.support.print import png, printed, turned
from thapal.errors import SettingsError, UnreadableScan
from thapal.lexicon import bundled_lexicon
from thapal.model import BUNDLED
from thapal.search import Finder

SAMPLES = BUNDLED.parent / "samples"
JAFFNA = "யாழ்ப்பாணம்"
ADDRESS = [("திரு குமார்", 30, 20), ("கோவில் வீதி", 30, 110), ("நல்லூர்", 30, 200), (JAFFNA, 330, 200)]
both_engines = pytest.mark.parametrize("engine", ["fused", "edm"])


def page_of(words):
    page = np.full((320, 760), 255, np.uint8)
    for text, x, y in words:
        word = printed(text, margin=0)
        page[y : y + len(word), x : x + word.shape[1]] = word
    return page


def ink_box(page):
    ys, xs = np.nonzero(page < 128)
    return pytest.approx((xs.min(), ys.min(), np.ptp(xs), np.ptp(ys)), abs=8)


@both_engines
@pytest.mark.parametrize("pictured", [False, True])
def test_a_printed_word_is_found_and_others_are_not(engine, pictured):
    finder = Finder(png(printed("மாத்தளை", 70)) if pictured else "மாத்தளை", engine=engine)

    found = [text for text in ("கண்டி", "மாத்தளை", "மன்னார்", JAFFNA) if finder.find(png(printed(text)))]

    assert found == ["மாத்தளை"]


@pytest.mark.parametrize("query", [JAFFNA, png(printed(JAFFNA))], ids=["text", "image"])
def test_the_default_engine_finds_a_pen_written_town_among_the_samples(query):
    finder, files = Finder(query), ["jaffna.png", "vavuniya.png", "greeting.png", "scribble.png", "blank.png"]

    assert [file for file in files if finder.find((SAMPLES / file).read_bytes())] == ["jaffna.png"]


@both_engines
def test_the_box_says_where_the_word_is_in_an_address(engine):
    (sighting,) = Finder(JAFFNA, engine=engine).find(png(page_of(ADDRESS)), "address")

    assert sighting.box == ink_box(page_of(ADDRESS[-1:]))


def test_a_word_is_found_each_time_it_occurs():
    sightings = Finder(JAFFNA).find(png(page_of([(JAFFNA, 30, 20), *ADDRESS[1:]])), "address")

    assert sorted(sighting.box.y // 100 for sighting in sightings) == [0, 2]


def test_an_address_fed_upside_down_is_searched_too():
    (sighting,) = Finder(JAFFNA).find(png(turned(page_of(ADDRESS), 180)), "address")

    assert sighting.box == ink_box(turned(page_of(ADDRESS[-1:]), 180))


def test_the_box_of_a_name_is_round_its_ink():
    scan = printed(JAFFNA, margin=60)

    (sighting,) = Finder(JAFFNA).find(png(scan))

    assert sighting.box == ink_box(scan)


def test_with_a_lexicon_a_town_is_found_by_its_english_name():
    assert Finder("jaffna", lexicon=bundled_lexicon("lk")).find(png(printed(JAFFNA)))


def test_with_a_lexicon_a_similar_town_scores_lower():
    matara = png(printed("மாத்தறை"))

    (alone,), (rivalled,) = (
        Finder("மாத்தளை", lexicon=lexicon, engine="edm").find(matara, least=0)
        for lexicon in (None, bundled_lexicon("lk"))
    )

    assert rivalled.score < min(alone.score / 10, 0.5)


@pytest.mark.parametrize(
    ("query", "engine", "error", "complaint"),
    [
        ("600 001", None, SettingsError, "no letters to look for"),
        ((SAMPLES / "blank.png").read_bytes(), None, UnreadableScan, "no writing"),
        ((SAMPLES / "jaffna.png").read_bytes(), "mqdf", SettingsError, "cannot search by image"),
    ],
    ids=["digits", "blank", "no free reading"],
)
def test_a_query_that_cannot_be_used_says_why(query, engine, error, complaint):
    with pytest.raises(error, match=complaint):
        Finder(query, engine=engine)
