"""Floors under the figures in docs/accuracy.md, on real handwriting."""

import pytest

from benchmarks.real_words import names_of, real_words, small_lexicon, with_every_place
from thapal import Reader
from thapal.evaluation.outcomes import AnswerKey
from thapal.evaluation.tables import top_1
from thapal.lexicon import bundled_lexicon

pytestmark = pytest.mark.shared


def read(scans, lexicon, engine=None):
    reader, key = Reader(lexicon=lexicon, engine=engine), AnswerKey(lexicon)
    return [key.mark(scan.text, reader.read(scan.png)) for scan in scans]


@pytest.mark.parametrize(
    ("engine", "kind", "least"),
    [
        ("fused", "regular", 0.995),
        ("fused", "cursive", 0.93),
        ("fused", "degraded", 0.6),
        ("mqdf", "regular", 0.96),
    ],
)
def test_real_words_are_read_and_none_is_missorted(shared_data, engine, kind, least):
    outcomes = read(real_words(shared_data, kind), small_lexicon(shared_data), engine)
    assert top_1(outcomes).share >= least
    assert not [outcome.text for outcome in outcomes if outcome.missorted]


def test_nearly_all_regular_words_are_accepted(shared_data):
    outcomes = read(real_words(shared_data, "regular"), small_lexicon(shared_data))
    assert sum(outcome.verdict.accepted for outcome in outcomes) >= 0.97 * len(outcomes)


def test_real_words_are_found_among_every_place_in_tamil_nadu(shared_data):
    lexicon = with_every_place(names_of(small_lexicon(shared_data)), shared_data)
    assert top_1(read(real_words(shared_data, "regular"), lexicon)).share >= 0.985


def test_words_that_are_no_town_are_not_accepted(shared_data):
    outcomes = read(real_words(shared_data), bundled_lexicon("in-tn"))
    assert sum(outcome.missorted for outcome in outcomes) <= 0.01 * len(outcomes)
