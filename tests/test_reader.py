import csv
import io
import subprocess
import sys
import time
import tomllib
from dataclasses import replace

import cv2
import numpy as np
import pytest
from PIL import Image

import thapal
from tests.support.needs import REPOSITORY
from tests.support.samples import SAMPLES
from thapal import Candidate, Destination, Reader, ThapalError
from thapal.evaluation.outcomes import AnswerKey

LABELS = list(csv.DictReader((SAMPLES / "labels.tsv").read_text("utf-8").splitlines(), delimiter="\t"))


@pytest.mark.parametrize("row", LABELS, ids=lambda row: row["file"])
def test_each_sample_gets_the_verdict_in_its_label(row):
    reader = Reader(row["region"])
    verdict = reader.read(SAMPLES / row["file"])
    assert (verdict.reason or verdict.status) == row["expect"]
    assert not AnswerKey(reader.lexicon).mark(row["text"], verdict).missorted


@pytest.mark.parametrize("engine", ["fused", "neural", "mqdf"])
def test_each_engine_reads_a_name(engine):
    verdict = Reader("lk", engine=engine).read((SAMPLES / "trincomalee.png").read_bytes())
    assert verdict.candidates[0].name == "திருகோணமலை"
    assert verdict.model.startswith("tamil-")
    assert verdict.lexicon.startswith("lk-")
    assert set(verdict.stage_seconds) == {"decode", "clean", "recognise", "decide"}


def test_colombo_7_never_gets_colombo_1s_postcode():
    place = Reader("lk").read(SAMPLES / "colombo-7.png", postcode="00100").place
    assert (place.route, place.postcode) == ("Colombo", None)


def test_a_users_own_names_need_no_training_and_the_unspellable_are_reported(tmp_path):
    (tmp_path / "wishes.csv").write_text("name\nவணக்கம்\nМосква\nவாழ்த்துக்கள்\nகண்டிq\n", "utf-8")
    reader = Reader(lexicon=tmp_path / "wishes.csv")
    assert reader.read(SAMPLES / "greeting.png").place.name == "வாழ்த்துக்கள்"
    assert [problem.line for problem in reader.problems] == [3, 5]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({}, "give a region"),
        ({"region": "mars"}, "no region 'mars'"),
        ({"region": "lk", "engine": "ouija"}, "no engine 'ouija'"),
        ({"region": "lk", "max_error_rate": 5}, "max_error_rate"),
        ({"region": "lk", "models": [SAMPLES / "blank.png"]}, "not a model"),
    ],
)
def test_bad_arguments_fail_at_construction(arguments, cause):
    with pytest.raises(ThapalError, match=cause):
        Reader(**arguments)


def test_a_missing_file_is_an_error_and_a_bad_one_a_rejection(tmp_path):
    reader = Reader("lk")
    with pytest.raises(ThapalError, match="cannot read"):
        reader.read(tmp_path / "absent.png")
    assert reader.read(b"").reason == "bad_image"


@pytest.fixture(scope="module")
def reader():
    return Reader("lk")


@pytest.mark.parametrize(
    "held",
    [
        lambda grey: grey,
        lambda grey: np.asfortranarray(grey),
        lambda grey: grey[..., None],
        lambda grey: np.dstack([grey] * 3),
        lambda grey: np.dstack([0 * grey] * 3 + [255 - grey]),  # black ink on nothing
        lambda grey: grey / 255,
        lambda grey: grey.astype(np.float32),
        lambda grey: grey.astype(np.int64),
        lambda grey: grey.astype(np.uint16) * 257,
        lambda grey: np.dstack([grey.astype(np.uint16) * 16] * 3),
        lambda grey: grey > 128,
        lambda grey: cv2.imencode(".png", grey)[1],
        lambda grey: bytearray(cv2.imencode(".png", grey)[1]),
        lambda grey: Image.fromarray(grey),
        lambda grey: Image.fromarray(grey).convert("CMYK"),
        lambda grey: Image.fromarray(grey).convert("P"),
    ],
)
def test_it_reads_an_array_or_a_pillow_image(reader, held):
    assert reader.read(held(np.array(Image.open(SAMPLES / "trincomalee.png")))).place.name_en == "Trincomalee"


def test_a_pillow_image_is_turned_by_its_exif_and_left_as_it_was(reader):
    (exif := Image.Exif())[0x0112] = 6
    sideways = Image.open(SAMPLES / "jaffna.png").convert("RGB").rotate(90, expand=True)
    sideways.save(file := io.BytesIO(), "JPEG", exif=exif)
    image = Image.open(file)
    assert reader.read(image).candidates == reader.read(file.getvalue()).candidates != ()
    assert (image.mode, image.size) == ("RGB", sideways.size)


@pytest.mark.parametrize(
    "thing", [None, 7, [1, 2], io.BytesIO(), "a\0b", np.zeros((3, 40, 90)), np.zeros(9), np.array([["a"]])]
)
def test_what_is_no_image_at_all_is_an_error(reader, thing):
    with pytest.raises(ThapalError, match=r"Give|not a path"):
        reader.read(thing)


def test_bad_pixels_are_a_rejection(reader):
    assert reader.read(np.zeros((0, 9), np.uint8)).reason == "bad_image"
    assert reader.read(Image.open(SAMPLES / "cut-short.png")).reason == "bad_image"
    assert reader.read(np.broadcast_to(np.float64(1), (20_000, 20_000))).reason == "too_large"
    assert reader.read(np.full((40, 90), np.nan)).reason == "blank"


def test_two_readings_are_equal_whenever_they_were_made(reader):
    start = time.time()
    one, other = (replace(reader.read(SAMPLES / "jaffna.png"), elapsed_ms=0) for _ in range(2))
    assert start - 0.001 <= one.unix_ms / 1000 <= time.time()
    assert one == replace(other, unix_ms=0)
    assert one.place == Destination("யாழ்ப்பாணம்", "Jaffna", "40000", "Jaffna", "Jaffna", "jaffna")
    assert one.candidates[0] == Candidate("யாழ்ப்பாணம்", "40000", "Jaffna", one.candidates[0].confidence)


def test_the_version_is_the_projects():
    project = tomllib.loads((REPOSITORY / "pyproject.toml").read_text())["project"]
    assert thapal.__version__ == project["version"]


def test_serving_imports_nothing_of_training():
    program = (
        "import sys, thapal; thapal.Reader('lk').warm_up();"
        "print([name for name in ('torch', 'sklearn', 'thapal.training') if name in sys.modules])"
    )
    assert subprocess.run([sys.executable, "-c", program], capture_output=True, text=True).stdout == "[]\n"


def test_warming_up_compiles_the_loops_that_only_a_postmark_needs():
    program = (
        "import thapal; from thapal.image.page import postmarks; thapal.Reader('lk').warm_up();"
        "print(len(postmarks._best_ring.signatures))"
    )
    assert subprocess.run([sys.executable, "-c", program], capture_output=True, text=True).stdout == "1\n"


def test_the_example_in_the_docs_runs():
    example = (REPOSITORY / "docs/library.md").read_text("utf-8").split("```python")[1].split("```")[0]
    done = subprocess.run([sys.executable, "-c", example], capture_output=True, text=True, cwd=REPOSITORY)
    assert done.stdout == "Jaffna 40000\n"
