"""The bundled Latin and Gurmukhi models, beside the Tamil one."""

import pytest

from tests.support.print import png, printed
from thapal import Reader
from thapal.evaluation.outcomes import AnswerKey, letters_of
from thapal.labelled import open_labelled
from thapal.lexicon import lexicon_of


@pytest.mark.parametrize(
    ("region", "texts", "place", "script"),
    [
        ("lk", ["யாழ்ப்பாணம்"], "Jaffna", "tamil"),
        ("lk", ["Jaffna", "JAFFNA", "Jaffna 40000"], "Jaffna", "latin"),
        ("in-tn", ["Trichy", "TIRUCHIRAPPALLI - 620001"], "Tiruchirappalli", "latin"),
        ("in-tn", ["Madras"], "Chennai", "latin"),
        ("in-pb", ["ਲੁਧਿਆਣਾ"], "Ludhiana", "gurmukhi"),
        ("in-pb", ["ਅੰਮ੍ਰਿਤਸਰ"], "Amritsar", "gurmukhi"),
        ("in-pb", ["LUDHIANA"], "Ludhiana", "latin"),
    ],
)
def test_a_place_is_read_in_any_of_its_scripts_with_no_hint(region, texts, place, script):
    reader = Reader(region)
    for text in texts:
        verdict = reader.read(png(printed(text)))
        assert verdict.accepted, (text, verdict.detail)
        assert (verdict.place.name_en, verdict.model.split("-")[0]) == (place, script)


@pytest.mark.parametrize("text", ["Birthday", "600028", "வாழ்த்துக்கள்", "ਕਿਤਾਬ"])
@pytest.mark.parametrize("region", ["lk", "in-pb"])
def test_a_word_that_names_no_place_is_rejected_whatever_its_script(region, text):
    assert not Reader(region).read(png(printed(text))).accepted


@pytest.mark.shared
@pytest.mark.parametrize(
    ("name", "step", "first", "accepted"),
    [("latin-places-dev.zip", 4, 0.97, 0.88), ("latin-capitals-dev.zip", 2, 0.98, 0.92)],
)
def test_real_words_are_read(shared_data, name, step, first, accepted):
    samples = open_labelled(shared_data / name)
    lexicon = lexicon_of({letters_of(sample.text): sample.text for sample in samples}.values())
    reader, key = Reader(lexicon=lexicon), AnswerKey(lexicon)
    verdicts = [(sample.text, reader.read(sample.read())) for sample in samples[::step]]
    right = [verdict for text, verdict in verdicts if key.mark(text, verdict).rank == 1]
    assert len(right) >= first * len(verdicts)
    assert sum(verdict.accepted for verdict in right) >= accepted * len(verdicts)


@pytest.mark.shared
def test_real_tamil_is_never_taken_for_an_english_town(shared_data):
    towns = {place.name_en for place in Reader("in-tn").lexicon.places}
    reader = Reader(lexicon=lexicon_of(towns))
    assert not any(reader.read(s.read()).accepted for s in open_labelled(shared_data / "tamil-words"))
