import json
import shutil

import pytest
from click.testing import CliRunner

from tests.support.samples import SAMPLES
from thapal.cli import main
from thapal.evaluation.rates import Rate

LABELS = """file\ttext\twriter
jaffna.png\tJaffna\ta
trincomalee.png\tதிருகோணமலை\ta
colombo-7.png\tகொழும்பு 7\ta
vavuniya.png\tகண்டி\tb
greeting.png\t<b>வாழ்த்துக்கள்\tb
cut-short.png\tகண்டி\tb
"""


@pytest.fixture
def labelled(tmp_path):
    folder = shutil.copytree(SAMPLES, tmp_path / "set")
    (folder / "labels.tsv").write_text(LABELS, "utf-8")
    return folder


def evaluate(*arguments):
    return CliRunner().invoke(main, ["evaluate", *map(str, arguments)])


def test_it_counts_right_wrong_unlisted_and_unreadable_words(labelled):
    tables = json.loads(evaluate(labelled, "--region", "lk", "--by", "writer", "--json").stdout)
    everyone, first, second = tables["summary"]
    assert (everyone["words"], everyone["unlisted"], everyone["missorted"]) == (6, 1, 1)
    assert (everyone["top_1"]["count"], everyone["top_1"]["total"], everyone["accepted"]["count"]) == (
        3,
        5,
        4,
    )
    assert (first["top_1"]["share"], second["top_1"]["share"]) == (1, 0)
    assert tables["confusions"] == [{"written": "கண்டி", "read_as": "வவுனியா", "times": 1, "missorted": 1}]
    assert [row["top"] for row in tables["by_choices"]] == [1, 2, 3, 4, 5, 6]
    assert [row["top_1"]["total"] for row in tables["by_lexicon_size"]] == [5] * 5
    assert sum(row["words"] for row in tables["by_length"]) == 5
    (as_set,) = (row for row in tables["by_error_rate"] if row["max_error_rate"] == 0.001)
    assert (as_set["reliability"]["share"], as_set["rejection"]["count"]) == (0.75, 2)


def test_with_no_lexicon_the_labels_are_the_names(labelled):
    result = evaluate(labelled, "--where", "file=trincomalee.png,colombo-7.png")
    assert result.exit_code == 0
    assert "2 images, lexicon labels-" in result.stdout
    for title in (
        "By number of choices",
        "By lexicon size",
        "By name length",
        "Reliability against rejection",
    ):
        assert title in result.stdout


def test_the_report_shows_plots_and_mistakes_and_keeps_labels_as_text(labelled, tmp_path):
    (labelled / "labels.tsv").write_text(LABELS + "batticaloa.jpg\t<script>\tb\n", "utf-8")
    assert evaluate(labelled, "--region", "lk", "--report", tmp_path / "page.html").exit_code == 0
    page = (tmp_path / "page.html").read_text("utf-8")
    assert page.count("data:image/svg+xml") == 2
    assert page.count("data:image/png") == 2
    assert "&lt;script&gt;" in page
    assert "<script>" not in page


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--by", "colour"], "no column 'colour'"),
        (["--where", "writer=z"], "no sample"),
        (["--where", "x"], "like"),
    ],
)
def test_a_bad_selection_says_why(labelled, flags, cause):
    result = evaluate(labelled, *flags)
    assert result.exit_code != 0
    assert cause in result.stderr


def test_intervals_are_wilsons():
    assert Rate(81, 263).interval == pytest.approx((0.2553, 0.3662), abs=1e-4)  # Newcombe's example, 1998
    assert Rate(0, 20).interval == pytest.approx((0, 0.1611), abs=1e-4)


def test_a_label_may_be_a_postcode_or_a_route(labelled):
    rows = (
        "jaffna.png\t40000\t\ntrincomalee.png\t\tTRINCOMALEE\nvavuniya.png\t20000\t\ncut-short.png\t20000\t\n"
    )
    (labelled / "labels.tsv").write_text("file\tPIN\troute\n" + rows)
    tables = json.loads(evaluate(labelled, "--region", "lk", "--json").stdout)
    (routes,), (codes,) = tables["by_route"], tables["by_postcode"]
    assert (routes["pieces"], routes["routed_rightly"]["count"], routes["routed_wrongly"]["count"]) == (
        4,
        2,
        1,
    )
    assert (codes["postcode_right"]["count"], codes["postcode_right"]["total"], codes["postcode_wrong"]) == (
        1,
        3,
        1,
    )
    assert tables["missorts"] == [{"label": "20000", "sent_to": "Vavuniya", "pieces": 1}]
    assert "--region or --lexicon" in evaluate(labelled).stderr
