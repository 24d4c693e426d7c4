from dataclasses import replace

import numpy as np
import pytest

from tests.support.labelled_sets import TAMIL_TOWNS, labelled_set
from tests.support.print import png, printed
from tests.support.samples import SAMPLES, sample
from thapal import Reader
from thapal.alphabets import alphabet_for
from thapal.engines import load_engine
from thapal.engines.glyphs import letter_glyph
from thapal.errors import ModelError, SettingsError
from thapal.image.word import prepare
from thapal.labelled import open_labelled
from thapal.lexicon import lexicon_of
from thapal.model import bundled_path, load_model
from thapal.training.examples import ExampleStream
from thapal.training.material import Material
from thapal.training.plan import TrainingPlan
from thapal.training.run import train
from thapal.training.synthesis.sources import Example

TAMIL = alphabet_for("tamil")
LETTERS = ("அ", "க", "ட", "ப", "ம", "ழ", "தி", "ம்")

each_engine = pytest.mark.parametrize("engine", ["puzzle", "som"])


def first_names(reader, texts, size=72):
    return tuple(reader.read(png(printed(text, size))).candidates[0].name for text in texts)


def printed_town(rng):
    town = TAMIL_TOWNS[rng.integers(len(TAMIL_TOWNS))]
    return Example(printed(town), [TAMIL.units[unit] for unit in TAMIL.spell(town)])


@each_engine
def test_the_bundled_model_reads_town_names(engine):
    reader = Reader("lk", engine=engine)
    names = [reader.read(SAMPLES / file).candidates[0].name for file in ("jaffna.png", "trincomalee.png")]
    assert names == ["யாழ்ப்பாணம்", "திருகோணமலை"]
    assert reader.read(SAMPLES / "scribble.png").place is None


@each_engine
def test_a_list_of_letters_is_read_letter_by_letter(engine):
    assert first_names(Reader(lexicon=lexicon_of(LETTERS), engine=engine), LETTERS) == LETTERS


@each_engine
def test_a_letter_is_accepted_only_if_it_is_listed(engine):
    reader = Reader(lexicon=lexicon_of(LETTERS), engine=engine, max_error_rate=0.05)
    assert reader.read(png(printed("அ", 72))).place.name == "அ"
    assert reader.read(png(printed("ண", 72))).place is None


@each_engine
def test_letters_of_one_unit_and_of_several_may_share_a_list(engine):
    letters = ("க", "கா", "கை", "கோ", "ம", "மா")
    assert first_names(Reader(lexicon=lexicon_of(letters), engine=engine), letters) == letters


def test_a_letter_keeps_its_dot_and_loses_a_speck():
    scan = printed("ம்", 96, margin=40)
    specked = scan.copy()
    specked[2, 2] = 0
    assert np.array_equal(letter_glyph(specked), letter_glyph(scan))
    assert len(letter_glyph(scan)) > 1.2 * len(letter_glyph(printed("ம", 96)))


@each_engine
@pytest.mark.slow
@pytest.mark.parametrize("variant", ["improved", "paper"])
def test_a_model_is_trained_from_letters_and_words(engine, variant, tmp_path):
    course = ExampleStream(TAMIL, printed_town, severity=0)
    glyphs = open_labelled(labelled_set(tmp_path / "letters", LETTERS))
    material = Material(course, course, course, TAMIL_TOWNS, ("test",), glyphs=glyphs)
    model = train(material, TrainingPlan(engine, 50, variant=variant))
    assert bool(model.part(engine)["paper"]) == (variant == "paper")
    assert (
        first_names(Reader(lexicon=lexicon_of(TAMIL_TOWNS), engine=engine, models=[model]), TAMIL_TOWNS, 48)
        == TAMIL_TOWNS
    )


def test_an_unknown_variant_is_refused_with_the_choices():
    with pytest.raises(SettingsError, match="Choose from improved, paper"):
        TrainingPlan("som", 50, variant="best").choose(("improved", "paper"))


@each_engine
def test_a_model_whose_arrays_do_not_fit_is_refused(engine):
    model = load_model(bundled_path("tamil", engine))
    part = model.part(engine)
    with pytest.raises(ModelError, match="damaged"):
        load_engine(engine, replace(model, parts={engine: {**part, "units": part["units"][::-1]}}))


@pytest.mark.parametrize("engine", ["puzzle", "som", "holistic"])
def test_each_engine_shows_what_it_sees(engine):
    loaded = load_engine(engine, load_model(bundled_path("tamil", engine)))
    pictures = loaded.pictures(prepare(sample("jaffna.png")))
    assert len(pictures) == 2
    assert all(
        picture.dtype == np.uint8 and picture.min() < 60 < 200 < picture.max() for _, picture in pictures
    )
