import json
import os
import shutil

from tests.support.commands import thapal
from tests.support.schemas import valid_verdict
from thapal.demo.sorting import SAMPLES


def test_json_gives_one_valid_verdict_a_file_in_order_and_a_rejection_is_no_error():
    paths = [SAMPLES / name for name in ("jaffna.png", "blank.png", "cut-short.png", "jaffna.png")]
    lines = thapal("read", *paths, "--region", "lk", "--json").stdout.splitlines()
    verdicts = [valid_verdict(json.loads(line)) for line in lines]
    assert [verdict["id"] for verdict in verdicts] == list(map(str, paths))
    assert [verdict["reason"] for verdict in verdicts] == [None, "blank", "bad_image", None]


def test_a_lexicon_of_ones_own_needs_no_region(tmp_path):
    (lexicon := tmp_path / "mine.csv").write_text("name,route\nயாழ்ப்பாணம்,North\nகண்டி,Hills\n", "utf-8")
    assert "-> North" in thapal("read", SAMPLES / "jaffna.png", "--lexicon", lexicon).stdout


def test_a_file_name_cannot_drive_the_terminal(tmp_path):
    path = shutil.copy(SAMPLES / "blank.png", tmp_path / os.fsdecode(b"a\x1b[2J\n.png"))
    (line,) = thapal("read", path, "--region", "lk").stdout.splitlines()
    assert "a\\x1b[2J\\n.png" in line


def test_mistakes_are_named():
    assert "nothing.png" in thapal("read", "nothing.png", "--region", "lk", status=2).stderr
    assert "--region lk" in thapal("read", SAMPLES / "jaffna.png", status=1).stderr
    assert "in-tn" in thapal("read", SAMPLES / "jaffna.png", "--region", "atlantis", status=1).stderr
