import re
from importlib.util import find_spec

import numpy as np
import pytest

from tests.support.commands import thapal
from tests.support.labelled_sets import ENGLISH_TOWNS, TAMIL_TOWNS, labelled_set
from tests.support.needs import need_module
from tests.support.print import png, printed
from thapal import Reader
from thapal.cli import train
from thapal.lexicon import lexicon_of
from thapal.model import bundled_path, load_model
from thapal.presentation.typeface import FONTS

TAMIL_FONT = ("--fonts", FONTS / "tamil.woff")


@pytest.fixture(autouse=True)
def in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def mail(tmp_path):
    return labelled_set(tmp_path / "mail", TAMIL_TOWNS)


@pytest.fixture
def short_rounds(monkeypatch):
    need_module("torch")
    fitting = need_module("thapal.training.network.fitting")
    monkeypatch.setattr(fitting, "ROUND", 32)
    return fitting


def best_names(model, engine, texts):
    reader = Reader(lexicon=lexicon_of(texts), engine=engine, models=[model])
    return tuple(reader.read(png(printed(text, 42))).candidates[0].name for text in texts)


@pytest.mark.slow
def test_words_with_no_boxes_make_a_model_from_nothing(tmp_path):
    mail = labelled_set(tmp_path / "english", ENGLISH_TOWNS)
    said = thapal("train", mail, "--engine", "mqdf", "--words", 200).stdout
    assert "Latin words: 12 by 2 writers to learn from, 6 by 1 writer held out." in said
    assert f"new {load_model('latin.thapal').version}" in said
    assert best_names("latin.thapal", "mqdf", ENGLISH_TOWNS) == ENGLISH_TOWNS


@pytest.mark.slow
def test_adapting_on_a_few_words_keeps_the_calibration_and_the_other_names(mail):
    old = load_model(bundled_path("tamil", "mqdf"))
    said = thapal("train", mail, "--from", "tamil", "--engine", "mqdf", "--words", 200, *TAMIL_FONT).stdout
    new = load_model("tamil.thapal")
    assert f"old {old.version}" in said
    assert new.provenance["from"]["version"] == old.version != new.version
    before, after = (np.array([*model.calibrations["mqdf"].values()]) for model in (old, new))
    assert np.linalg.norm(after - before) < 0.2 * np.linalg.norm(before)
    others = ("திருச்சி", "யாழ்ப்பாணம்", "தஞ்சாவூர்", "கொழும்பு")
    assert best_names(new, "mqdf", others) == others


@pytest.mark.slow
def test_an_interrupted_run_resumes_to_the_same_model(mail, tmp_path, short_rounds, monkeypatch):
    arguments = ("train", mail, "--from", "tamil", "--words", 64, *TAMIL_FONT, "--output")
    save = short_rounds.Trainer.save

    def save_and_stop(*state):
        save(*state)
        raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(short_rounds.Trainer, "save", save_and_stop)
        thapal(*arguments, "resumed.thapal", status=1)
    assert "Resuming" in thapal(*arguments, "resumed.thapal").stderr
    assert "Resuming" not in thapal(*arguments, "straight.thapal").stderr
    assert load_model("resumed.thapal").version == load_model("straight.thapal").version
    assert not list(tmp_path.glob("*.checkpoint"))
    assert best_names("resumed.thapal", "fused", TAMIL_TOWNS) == TAMIL_TOWNS


@pytest.mark.slow
@pytest.mark.parametrize("engine", ["holistic", "puzzle", "som", "edm"])
def test_every_other_engine_can_be_trained(mail, engine):
    thapal("train", mail, "--engine", engine, "--words", 200, *TAMIL_FONT)
    read = best_names(f"tamil-{engine}.thapal", engine, TAMIL_TOWNS)
    assert sum(name == town for name, town in zip(read, TAMIL_TOWNS, strict=True)) >= 5


@pytest.mark.slow
def test_a_model_for_print_is_compared_on_print():
    said = thapal("train", "--engine", "edm", "--words", 200, *TAMIL_FONT).stdout
    assert "words printed in the fonts just learnt" in said
    assert float(re.search(r"^new \S+ +([\d.]+)%", said, re.MULTILINE)[1]) > 85


@pytest.mark.slow
@pytest.mark.parametrize("letters", ["கஙசடணதநபமய", "abcdeABCDE", "ਸਹਕਖਗਘਚਛਜਟ"])
def test_glyphs_alone_are_enough(tmp_path, letters):
    glyphs = labelled_set(tmp_path / "glyphs", letters)
    said = thapal("train", glyphs, "--engine", "mqdf", "--words", 200).stdout
    assert "glyphs: 20 by 2 writers to learn from" in said
    assert "words composed from held-out glyphs" in said


def test_a_missing_extra_is_named(mail, monkeypatch):
    monkeypatch.setattr(train, "find_spec", lambda name: name != "torch" and find_spec(name))
    assert "pip install '.[train]'" in thapal("train", mail, status=1).stderr


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("--from", "telugu"), "neither a file nor one of tamil"),
        (("--output", "absent/new.thapal"), "cannot write"),
        (("--fonts", FONTS / "latin.woff"), "draws tamil"),
    ],
)
def test_a_mistake_is_met_before_the_training(mail, arguments, message):
    assert message in thapal("train", mail, "--engine", "mqdf", *arguments, status=1).stderr


def test_a_model_is_not_replaced_unless_it_is_named(mail, tmp_path):
    (tmp_path / "tamil.thapal").write_bytes(b"in service")
    assert "--output" in thapal("train", mail, "--engine", "mqdf", status=1).stderr
    assert (tmp_path / "tamil.thapal").read_bytes() == b"in service"
