from dataclasses import replace

import cv2
import numpy as np
import pytest

from tests.support.print import png, printed, turned
from thapal import Reader
from thapal.engines import load_engine
from thapal.engines.edm.skew import straightened
from thapal.errors import ModelError
from thapal.image.word import prepare
from thapal.lexicon import lexicon_of
from thapal.model import BUNDLED, bundled_path, load_model

MODEL = load_model(bundled_path("tamil", "edm"))
SAMPLES = BUNDLED.parent / "samples"


@pytest.fixture(scope="module")
def engine():
    return load_engine("edm", MODEL)


@pytest.fixture(scope="module")
def reader():
    return Reader("lk", engine="edm")


def letter_by_letter(units, gap):
    """The letters' ink set `gap` columns apart, or overlapping if that is negative."""
    line, left = np.full((96, 600), 255, np.uint8), 10
    for unit in units:
        letter = printed(unit)
        letter = letter[:, (letter < 128).any(axis=0)]
        place = line[:, left : left + letter.shape[1]]
        np.minimum(place, letter, out=place)
        left += letter.shape[1] + gap
    return line[:, : left + 20]


@pytest.mark.parametrize("text", ["அன்பே சிவம்", "பணியே சக்தி"])
@pytest.mark.parametrize("points", [6, 12, 36])
def test_the_papers_specimens_are_read_with_no_lexicon(engine, text, points):
    assert engine.transcribe(prepare(printed(text, points * 300 // 72))) == MODEL.alphabet.spell(text)


@pytest.mark.parametrize("degrees", [-7, 4])
def test_the_skew_check_levels_a_word(engine, degrees):
    level, askew = prepare(printed("மட்டக்களப்பு")), prepare(turned(printed("மட்டக்களப்பு"), degrees))

    (_, _, wide, tall), (_, _, width, height) = (
        cv2.boundingRect(straightened(word)) for word in (level, askew)
    )

    assert height / width == pytest.approx(tall / wide, rel=0.08)
    assert engine.transcribe(askew) == MODEL.alphabet.spell("மட்டக்களப்பு")


def test_touching_letters_are_cut_apart(engine):
    units = ["வ", "ண", "க்", "க", "ம்"]
    word = prepare(letter_by_letter(units, gap=-1))

    assert len(engine.parting(word).slices.gaps) - 1 <= 3
    assert engine.transcribe(word) == MODEL.alphabet.spell("".join(units))


def broken(units):
    """With a crack down each letter."""
    line = letter_by_letter(units, gap=8)
    for left, right in np.flatnonzero(np.diff((line < 128).any(axis=0))).reshape(-1, 2):
        line[:, (left + 2 * right) // 3 :][:, :2] = 255
    return line


def test_broken_letters_are_merged(engine):
    word = prepare(broken(["ப", "ல", "ம்"]))

    assert len(engine.parting(word).slices.gaps) - 1 >= 6
    assert engine.transcribe(word) == MODEL.alphabet.spell("பலம்")


def test_the_lexicon_rejoins_a_letter_whose_halves_are_letters_too():
    reader = Reader(lexicon=lexicon_of(["பலம்", "பணம்", "பாலம்", "பனை"]), engine="edm")

    assert reader.read(png(broken(["ப", "ண", "ம்"]))).candidates[0].name == "பணம்"


def test_a_printed_town_is_accepted_and_an_unlisted_word_is_not(reader):
    assert reader.read(png(printed("யாழ்ப்பாணம்"))).place.name_en == "Jaffna"
    assert not reader.read(png(printed("வாழ்த்துக்கள்"))).accepted


@pytest.mark.parametrize("file", ["scribble.png", "blank.png", "greeting.png"])
def test_what_is_no_town_is_rejected(reader, file):
    assert not reader.read(SAMPLES / file).accepted


def test_single_letters_are_read_when_the_lexicon_lists_letters():
    letters = [*"அகசடபமழஞ", "கு", "தி", "ன்"]
    reader = Reader(lexicon=lexicon_of(letters), engine="edm")

    assert [reader.read(png(printed(letter))).candidates[0].name for letter in letters] == letters


def test_the_pictures_show_the_projection_and_a_card_for_each_letter(engine):
    (_, projection), (_, three) = engine.pictures(prepare(printed("கண்டி")))
    _, (_, six) = engine.pictures(prepare(printed("கண்டிகண்டி")))

    assert (projection[-1] == 0).any()
    assert six.shape[1] == 2 * three.shape[1]


@pytest.mark.parametrize("damage", [{"codes": lambda codes: codes + 20}, {"units": lambda units: units[1:]}])
def test_a_damaged_table_is_refused(damage):
    part = {name: damage.get(name, np.array)(array) for name, array in MODEL.part("edm").items()}

    with pytest.raises(ModelError, match="damaged"):
        load_engine("edm", replace(MODEL, parts={"edm": part}))
