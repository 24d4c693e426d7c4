import pytest

from benchmarks.words import hindi, twins
from thapal.alphabets import alphabet_for
from thapal.labelled import open_labelled

TAMIL = alphabet_for("tamil")


@pytest.mark.parametrize("change", [twins.any_unit, twins.look_alike])
def test_a_twin_is_a_new_name_one_unit_from_a_written_word(change):
    listed, written = ["மாலை", "மாளை", "காடு"], TAMIL.spell("மாலை")
    names = [place.name for place in twins.with_twins(listed, ["மாலை"], change).places]
    assert names[:3] == listed and len(set(map(TAMIL.spell, names))) == len(names) > 6
    for twin in names[3:]:
        assert sum(one != other for one, other in zip(TAMIL.spell(twin), written, strict=True)) == 1


def test_the_held_out_hindi_words_are_those_of_every_fifth_form(shared_data):
    forms = {f"form{number}" for number in (5, 10, 15, 30, 35, 45, 50)}
    held = [s.read() for s in open_labelled(shared_data / "devanagari-words.zip") if s.writer in forms]
    assert sorted(image for image, _ in hindi.held_out(shared_data)[0]) == sorted(held)
