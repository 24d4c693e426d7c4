import json
import shutil

import pytest
from click.testing import CliRunner

from thapal.cli import main
from thapal.model import BUNDLED
from thapal.replay import RecordingWriter
from thapal.verdict import Destination, Verdict

SAMPLES = BUNDLED.parent / "samples"


def search(*arguments):
    return CliRunner().invoke(main, ["search", *map(str, arguments)])


def test_a_folder_is_ranked_best_first_and_a_bad_file_is_reported():
    result = search(SAMPLES, "--text", "வவுனியா", "--min-score", 0, "--top", 3, "--json")

    hits = [json.loads(line) for line in result.stdout.splitlines()]
    assert len(hits) == 3
    assert hits[0]["id"] == str(SAMPLES / "vavuniya.png")
    assert hits[0]["score"] > 0.5 > hits[1]["score"] >= hits[2]["score"]
    assert set(hits[0]["sightings"][0]["box"]) == {"x", "y", "width", "height"}
    assert "cut-short.png: not searched" in result.stderr
    assert result.exit_code == 0


def test_a_zip_is_searched_by_image(tmp_path):
    archive = shutil.make_archive(tmp_path / "scans", "zip", SAMPLES)

    (line,) = search(archive, "--image", SAMPLES / "trincomalee.png").stdout.splitlines()

    assert "scans.zip/trincomalee.png  at " in line


def test_a_missorted_piece_is_found_in_a_recording_with_where_it_went(tmp_path):
    recording = RecordingWriter(tmp_path / "monday.jsonl", "lk")
    verdict = Verdict(region="lk", place=Destination("கண்டி", "Kandy", None, None, "Kandy", "kandy"))
    for id, file in (("L3-1", "vavuniya.png"), ("L3-2", "jaffna.png")):
        recording.add_piece(0, {}, (SAMPLES / file).read_bytes(), verdict.to_dict(id))
    recording.close()

    result = search(tmp_path / "monday.jsonl", "--text", "Jaffna", "--region", "lk")

    (line,) = result.stdout.splitlines()
    assert "  L3-2  " in line
    assert line.endswith("sent to Kandy")
    assert "Found in 1 of 2 scans" in result.stderr


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        ([SAMPLES], "either as --text"),
        ([SAMPLES, "--image", SAMPLES / "cut-short.png"], "cannot search for"),
        ([BUNDLED, "--text", "கண்டி"], "holds no images"),
        ([SAMPLES / "labels.tsv", "--text", "கண்டி"], "no scan could be searched"),
    ],
)
def test_a_search_that_cannot_run_says_why(arguments, complaint):
    result = search(*arguments)

    assert complaint in result.stderr
    assert result.exit_code != 0


def test_a_recording_that_is_cut_short_is_said_to_be(tmp_path):
    recording = RecordingWriter(path := tmp_path / "monday.jsonl", "lk")
    recording.add_piece(0, {}, (SAMPLES / "jaffna.png").read_bytes(), Verdict(region="lk").to_dict("L3-1"))
    recording.close()
    assert "cut short" not in search(path, "--text", "யாழ்ப்பாணம்").stderr
    path.write_bytes(path.read_bytes()[:-20])
    result = search(path, "--text", "யாழ்ப்பாணம்")
    assert "L3-1" in result.stdout and "monday.jsonl is cut short" in result.stderr
