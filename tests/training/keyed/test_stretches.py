"""What is taught from a line, given what the network read in it and what was keyed."""

import numpy as np
import pytest

from thapal.engines.lines.classes import BLANK, CLASSES, SYMBOLS
from thapal.labelled import Truth
from thapal.lexicon import bundled_lexicon
from thapal.recognition.lines.transcript import LineSpan, Transcript
from thapal.training.keyed.batches import KEYED_ROWS, batches
from thapal.training.keyed.expected import CODE_ODDS, NAME_ODDS, Expected, Ties
from thapal.training.keyed.lessons import CutPiece, Lesson, chances_of, lessons_of
from thapal.training.keyed.lines import KEPT_ROWS, KeptLine
from thapal.training.keyed.stretches import StretchKind, TaughtStretch
from thapal.training.lines.ink import Ink

PITCH = 4  # frames


def frames_of(text):
    """The network is sure of every character but the one after a `!`."""
    characters = text.replace("!", "")
    frames = np.full((PITCH * len(characters) + PITCH, CLASSES), 1e-6)
    frames[:, BLANK] = 1
    for at, symbol in enumerate(characters):
        is_guess = at == text.find("!")
        frames[PITCH * at + 3, [BLANK, SYMBOLS.index(symbol)]] = (0.45, 0.55) if is_guess else (1e-6, 1)
    return frames


def lessons(*pieces, second=None, struck=(), agreed=False):
    """Each piece is one line as it is read, and then what its label expects."""
    opinion = second and Transcript(frames_of(second))
    cut = [
        CutPiece(
            [KeptLine(np.zeros((KEPT_ROWS, 40), np.uint8), opinion, struck)],
            Expected({text: CODE_ODDS if text.isdigit() else NAME_ODDS for text in expected}),
        )
        for _, *expected in pieces
    ]
    readings = (frames_of(read) for read, *_ in pieces)
    return lessons_of(cut, lambda _: next(readings), agreed=agreed)


def taught(*pieces, **how):
    """From the first piece."""
    return [stretch.text for stretch in sorted(lessons(*pieces, **how)[0].stretches)]


def test_the_code_and_the_name_are_found_with_their_own_frames_and_no_others():
    line = "xq indore 452001 zv"
    name, code = sorted(lessons((line, "452001", "indore", "madhyapradesh"))[0].stretches)
    transcript = Transcript(frames_of(line))
    assert [transcript.between(*one.span).strip() for one in (name, code)] == ["indore", "452001"]
    assert (name.kind, code.kind) == (StretchKind.NAME, StretchKind.CODE)


@pytest.mark.parametrize(
    ("read", "wanted"),
    [
        ("452 001", ["452001"]),
        ("4!82001", ["452001"]),  # the network was unsure
        ("482001", []),  # the sender's slip
        ("452016", ["4520"]),  # the operator chose the town
        ("45200", []),
        ("110029", []),
        ("9826012345", []),
    ],
)
def test_the_keyed_code_is_not_taught_where_another_is_plainly_written(read, wanted):
    assert taught((read, "452001")) == wanted


def test_the_digits_before_another_ending_are_taught_without_that_ending():
    (stretch,) = lessons(("452016", "452001"))[0].stretches
    assert Transcript(frames_of("452016")).between(*stretch.span) == "4520"


def test_a_plain_misreading_is_corrected_only_if_it_is_a_habit():
    piece, others = ("470023", "410023"), [(f"21{n}345", f"21{n}345") for n in range(10)] * 3
    assert taught(piece, *others) == []
    assert taught(piece, *others, *[(f"37{n}246", f"31{n}246") for n in range(8)]) == ["410023"]


def test_endings_that_often_differ_from_the_keyed_ones_are_no_habit():
    assert taught(*[("600007", "600001")] * 40) == ["60000"]


def test_the_second_opinion_vouches_for_a_character_and_finds_what_the_first_missed():
    assert taught(("482001", "452001"), second="452001") == ["452001"]
    assert taught(("xqzvwk", "indore"), second="indore") == ["indore"]


def test_a_name_is_taught_as_it_is_spelt_on_the_piece_or_not_at_all():
    assert taught(("bangalore", "bengaluru", "bangalore")) == ["bangalore"]
    assert taught(("jaypur", "jaipur")) == []
    assert taught(("rampur", "kanpur")) == []


def test_a_struck_out_code_is_not_taught():
    assert taught(("452001", "452001"), struck=[LineSpan(0.1, 0.9)]) == []


def test_common_words_are_taught_and_others_only_where_both_networks_agree():
    piece = ("zubin colony 4471", "indore")
    assert taught(piece, second="zubin colony 4477") == ["colony"]
    assert taught(piece, second="zubin colony 4477", agreed=True) == ["zubin", "colony"]


def test_a_line_that_repeats_many_others_is_shown_less():
    chances = chances_of(lessons(("638001", "638001"), *[("600001", "600001")] * 30))
    assert chances[0] > 3 * chances[1]


def test_a_code_or_a_name_alone_brings_what_the_gazetteer_ties_to_it():
    ties = Ties(bundled_lexicon("in"))
    by_code = ties.expected(Truth(postcode="560001"), {}).texts
    assert {"560001", "bengaluru", "bangalore", "karnataka"} <= set(by_code)
    by_name = ties.expected(Truth("Indore"), {}).texts
    assert {"indore", "madhyapradesh"} <= set(by_name)
    assert not any(map(str.isdigit, by_name))  # it has many codes


def test_a_tamil_label_still_expects_its_digits():
    assert "40000" in Ties(bundled_lexicon("lk")).expected(Truth("யாழ்ப்பாணம்"), {}).texts


def test_a_target_stays_on_its_ink_however_the_line_is_bent_and_cut():
    grey = np.full((KEPT_ROWS, 1500), 230, np.uint8)
    grey[14:34, 900:1000:8] = grey[14:34, 901:1000:8] = 20
    stretch = TaughtStretch(LineSpan(885 / 1500, 1010 / 1500), "452001", StretchKind.CODE)
    rehearsed = [Ink(np.zeros((64, 300), np.uint8), [0])]
    batch = next(
        batches([Lesson(0, KeptLine(grey, None, []), [stretch])], rehearsed, np.random.default_rng(0))
    )
    assert len(batch.targets) > 2 * KEYED_ROWS
    for row, first, end, _ in batch.targets:
        middle = batch.rows[row, 0, 12:20].mean(axis=0) > 120
        assert middle[4 * first : 4 * end].sum() > 10
        assert not middle[max(4 * first - 8, 0) : 4 * first].any() | middle[4 * end : 4 * end + 8].any()
