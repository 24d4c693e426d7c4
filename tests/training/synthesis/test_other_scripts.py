import string

import numpy as np
import pytest

from tests.support.print import printed
from thapal.alphabets import alphabet_for
from thapal.engines import mqdf
from thapal.engines.neural.classes import NUMBER
from thapal.model import bundled_path, load_model
from thapal.training.own.composers import bundled_font, composed
from thapal.training.own.recipe import region_names
from thapal.training.synthesis import copybook
from thapal.training.synthesis.aligned_letters import aligned_hand
from thapal.training.synthesis.cuttings import first_capitals, words_in
from thapal.training.synthesis.phrases import Phrases
from thapal.training.synthesis.real import Real, tokens_of
from thapal.training.synthesis.sources import Example
from thapal.training.synthesis.splines import STEPS, through
from thapal.training.synthesis.strokes import path
from thapal.training.synthesis.texts import Texts


@pytest.mark.parametrize(
    ("text", "tokens"),
    [
        ("Dhar-452 009", [*"dhar", NUMBER]),
        ("12/3, Kö Rd", [NUMBER, *"kord"]),
        ("A1b", ["a", NUMBER, "b"]),
        ("P.O.", [*"po"]),
    ],
)
def test_each_run_of_digits_is_one_token(text, tokens):
    assert tokens_of(text, alphabet_for("latin")) == tokens


def test_the_copybook_can_write_whatever_a_phrase_holds():
    phrases, rng = Phrases.of(region_names("latin"), context=0.7, misspelt=0.5), np.random.default_rng(0)
    used = {character for _ in range(2000) for character in phrases.pick(rng)} - {" "}
    assert used >= set(string.ascii_letters + string.digits)
    assert all(copybook.forms_of(character) for character in used)


def test_a_spline_passes_through_its_points_and_overshoots_no_sharp_turn():
    points = path([(0, 0), (1, 2), (1.2, 0), (3, 0)])
    smooth, sharp = (through(points, np.full(4, turn, np.float32)) for turn in (0, 1))
    assert smooth[::STEPS] == pytest.approx(points, abs=1e-5)
    assert smooth[:, 1].min() < -0.05 < sharp[:, 1].min()


def test_a_name_is_cut_only_at_spaces_that_are_plain_to_see():
    assert [text for _, text in words_in(printed("Navi   Mumbai"), "Navi Mumbai")] == ["Navi", "Mumbai"]
    assert [text for _, text in words_in(printed("NaviMumbai"), "Navi Mumbai")] == ["Navi Mumbai"]


def test_only_capitals_that_stand_clear_are_cut_out():
    joined = printed("Delhi")
    joined[48:51, 20:120] = 0
    assert set(first_capitals([(printed("Kandy"), "Kandy"), (joined, "Delhi"), (printed("ab"), "ab")])) == {
        "K"
    }


def test_letters_cut_from_words_stand_on_the_baseline_in_x_heights():
    words = [(printed(text), text) for text in ("madurai", "salem", "erode", "karur", "namakkal") * 2]
    hand = aligned_hand(words, mqdf.load(load_model(bundled_path("latin", "mqdf"))))
    short, tall = (hand[letter][0].body[:, 1] for letter in "ad")
    assert (short.min(), short.max()) == pytest.approx((-1, 0), abs=0.25)
    assert tall.min() < short.min() - 0.25


def test_a_real_word_is_never_shown_the_same_way_twice():
    real, rng = Real([Example(printed("Kandy"), "kandy")]), np.random.default_rng(0)
    shown = [real(rng) for _ in range(10)]
    assert len({scan.tobytes() for scan, _ in shown}) == 10
    assert all(tokens == "kandy" and 0.02 < np.mean(scan < 128) < 0.3 for scan, tokens in shown)


@pytest.mark.parametrize("script", ["latin", "gurmukhi"])
def test_a_seed_fixes_the_composed_words(script):
    source = composed((), bundled_font(script), Texts.of(region_names(script), alphabet_for(script)), 0.5)
    runs = [[source(rng).scan.tobytes() for _ in range(40)] for rng in map(np.random.default_rng, (1, 1, 2))]
    assert runs[0] == runs[1] != runs[2]
