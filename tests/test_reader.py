import csv
import subprocess
import sys

import pytest

from tests.support.needs import REPOSITORY
from tests.support.samples import SAMPLES
from thapal import Reader, ThapalError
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
