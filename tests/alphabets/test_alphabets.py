import hashlib
import pickle
import re
import unicodedata
from contextlib import suppress
from unittest.mock import patch

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from thapal.alphabets import SCRIPTS, Alphabet, UnspellableText, alphabet_for, normalise, script_of, tamil
from thapal.errors import ModelError

quick = settings(max_examples=100, deadline=None, derandomize=True)
TAMIL_SYLLABLES = [
    consonant + sign for consonant in "கஙசஞடணதநபமயரலவழளறனஜஹ" for sign in ("", *"ாிீுூெேை\u0bca\u0bcb\u0bcc்")
]
BLOCKS = "".join(map(chr, [*range(0xA01, 0xA76), *range(0xB82, 0xBD8)]))
SIGNS = "ரகஶஒாிீெேௗ்ਅੲਸਾਿੰੱ਼੍"
any_text = st.text(BLOCKS + "aZé1 .\u200d\xa0", max_size=10) | st.text(SIGNS + " ", max_size=6)


def units(text):
    alphabet = alphabet_for(script_of(text))
    return " ".join(alphabet.units[index] for index in alphabet.spell(text))


@pytest.mark.parametrize(
    ("script", "count", "digest"),
    [("tamil", 156, "f7f4d6a7"), ("latin", 26, "58cba4bf"), ("gurmukhi", 50, "b7e04ee6")],
)
def test_the_units_and_their_order_are_those_the_models_were_trained_on(script, count, digest):
    alphabet = alphabet_for(script)
    assert len(alphabet) == count
    assert hashlib.sha256(" ".join(alphabet.units).encode()).hexdigest()[:8] == digest


@pytest.mark.parametrize(
    ("text", "written"),
    [
        ("கொழும்பு", "ெ க ா ழு ம் பு"),
        ("கோவை", "ே க ா ை வ"),
        ("மௌனம்", "ெ ம ள ன ம்"),
        ("ஸ்ரீரங்கம்", "ஸ்ரீ ர ங் க ம்"),
        ("லக்ஷ்மி", "ல க்ஷ் மி"),
        ("ஜா-எல 2.", "ஜ ா எ ல"),
        ("ਬਠਿੰਡਾ", "ਬ ਿ ਠ ੰ ਡ ਾ"),
        ("ਅੰਮ੍ਰਿਤਸਰ", "ਅ ੰ ਿ ਮ ੍ਰ ਤ ਸ ਰ"),
        ("ਇੱਕ", "ਿ ੲ ੱ ਕ"),
        ("St. Müßig", "s t m u s s i g"),
    ],
)
def test_a_name_is_spelled_in_the_order_it_is_written(text, written):
    assert units(text) == written


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("ஶ்ரீரங்கம்", "ஸ்ரீரங்கம்"),
        ("க\u0bc6\u0bbeழும்பு", "க\u0bcaழும்பு"),
        ("க\u0bbe\u0bc6ழும்பு", "க\u0bcaழும்பு"),
        ("கண்\u200cடி\u200d", "கண்டி"),
        (" நுவர\xa0 எலியா", "நுவர எலியா"),
        ("வேலூா்", "வேலூர்"),
        ("அாியலூர்", "அரியலூர்"),
        ("ப\u0bcb்", "பேர்"),
        ("கண்்டி", "கண்டி"),
        ("\u0a05\u0a3eਦਮਪੁਰ", "ਆਦਮਪੁਰ"),
        ("\u0a36ਹਿਰ", "\u0a38\u0a3cਹਿਰ"),
    ],
)
def test_texts_that_look_alike_become_one(typed, meant):
    assert typed != meant
    assert normalise(typed) == meant


def test_a_name_is_the_same_with_or_without_its_nuktas():
    assert units("ਫ਼ਿਰੋਜ਼ਪੁਰ") == units("ਫਿਰੋਜਪੁਰ")


@pytest.mark.parametrize("script", ["tamil", "latin", "gurmukhi"])  # a reph or a rakaransaya needs a letter
def test_each_unit_alone_is_spelled_as_itself(script):
    alphabet = alphabet_for(script)
    assert [alphabet.spell(unit) for unit in alphabet.units] == [(index,) for index in range(len(alphabet))]


def test_a_letter_with_no_unit_is_named_and_never_dropped():
    with pytest.raises(UnspellableText, match=r"U\+0049"):
        alphabet_for("tamil").spell("பியகம IPZ")
    with pytest.raises(UnspellableText, match="'c'"):
        Alphabet("latin", ("a", "b")).spell("cab")


def test_a_model_numbers_its_own_units():
    alphabet = pickle.loads(pickle.dumps(Alphabet("latin", ("b", "a"))))
    assert alphabet.spell("Abba") == (1, 0, 0, 1)


@pytest.mark.parametrize(("script", "listed"), [("runic", ("a",)), ("latin", ()), ("latin", ("a", "a"))])
def test_an_alphabet_checks_itself(script, listed):
    with pytest.raises(ModelError):
        Alphabet(script, listed)


def test_a_text_is_in_the_script_of_most_of_its_letters():
    texts = ["கட்டுநாயக்க FTZ", "Kandy க", "ਮੋਗਾ", "කොළඹ", "আগরতলা", "12"]
    assert list(map(script_of, texts)) == ["tamil", "latin", "gurmukhi", "sinhala", None, None]


@quick
@given(
    st.lists(st.sampled_from(TAMIL_SYLLABLES), min_size=1, max_size=8),
    st.sampled_from(["", " ", "-", "\u200d"]),
)
def test_tamil_is_spelled_syllable_by_syllable_however_it_is_encoded(syllables, gap):
    alphabet = alphabet_for("tamil")
    typed = unicodedata.normalize("NFD", gap.join(syllables))
    assert alphabet.spell(typed) == sum(map(alphabet.spell, syllables), ())


@settings(quick, max_examples=300)
@given(any_text)
def test_normalising_twice_changes_nothing_more(text):
    once = normalise(text)
    assert normalise(once) == once == unicodedata.normalize("NFC", once)


@quick
@given(any_text)
def test_the_short_cut_for_sound_tamil_agrees_with_the_long_way(text):
    with patch.object(tamil, "SOUND", re.compile("(?!)")):
        long_way = normalise(text)
    assert normalise(text) == long_way


@quick
@given(any_text | st.text(max_size=8), st.sampled_from(SCRIPTS))
def test_any_text_is_spelled_in_known_units_or_refused(text, script):
    alphabet = alphabet_for(script)
    with suppress(UnspellableText):
        assert all(0 <= index < len(alphabet) for index in alphabet.spell(text))
