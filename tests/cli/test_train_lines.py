"""`thapal train` on keyed pieces."""

import csv
import shutil
from pathlib import Path

import pytest

from tests.support.commands import thapal
from tests.support.labelled_sets import TAMIL_TOWNS, labelled_set
from tests.support.needs import need_module
from thapal import Reader
from thapal.cli import train
from thapal.engines.lines import READER, bundled_line_model
from thapal.model import load_model
from thapal.training.own.holdings import NOT_A_NAME, gather

MAIL = Path(__file__).parents[1] / "recognition" / "mail"


@pytest.fixture(autouse=True)
def in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def export(folder, kinds, **changes):
    """So many of each kind of sample, labelled as the desk labels them."""
    with (MAIL / "labels.tsv").open(encoding="utf-8") as file:
        known = list(csv.DictReader(file, delimiter="\t"))
    rows = []
    folder.mkdir()
    for kind, count in kinds.items():
        for row in [row for row in known if row["file"].startswith(f"{kind}-")][:count]:
            shutil.copy(MAIL / row["file"], folder)
            layout, day = "piece" if kind == "face" else "address", f"2026-03-0{1 + len(rows) % 5}"
            label = {name: row[name] for name in ("file", "text", "postcode", "route")}
            rows.append(label | {"layout": layout, "day": day, "region": "in", "source": "keyed"} | changes)
    with (folder / "labels.tsv").open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]), delimiter="\t")
        writer.writeheader()
        writer.writerows(rows)
    return folder


@pytest.mark.slow
def test_an_export_makes_a_line_model_that_is_compared_on_its_last_day(tmp_path):
    need_module("torch")
    keyed = export(tmp_path / "keyed", {"hand": 16, "tamil": 3, "face": 1})
    (keyed / "hand-01.jpg").write_bytes(b"not an image")
    names = labelled_set(tmp_path / "names", ["Indore"], ["a"])
    said = thapal("train", keyed, names, "--region", "in", "--words", 100).stdout
    assert "1 are cut-out names" in said
    assert "17 (2026-03-01 to 2026-03-04) to learn from, 4 (2026-03-05) held out" in said
    assert "Left out 1: its image is unreadable" in said
    assert "Do not roll the new model out" in said  # four pieces can show nothing
    old, new = bundled_line_model(READER), load_model("lines.thapal")
    assert new.provenance["from"]["version"] == old.version != new.version
    verdict = Reader("in", models=[new]).read(MAIL / "print-00.jpg", layout="address")
    assert verdict.accepted
    assert f"new {verdict.model[:12]}" in said


@pytest.mark.slow
def test_labels_that_are_not_of_the_images_teach_nothing(tmp_path):
    need_module("torch")
    keyed = export(tmp_path / "keyed", {"print": 5}, text="Kohima", postcode="797001", route="797")
    assert "found on only 0 of the 4 pieces" in thapal("train", keyed, status=1).stderr
    assert not Path("lines.thapal").exists()


@pytest.mark.slow
@pytest.mark.parametrize(("region", "said"), [("", "name no region"), ("ours", "'ours' is not bundled")])
def test_the_places_must_be_known(tmp_path, region, said):
    need_module("torch")
    assert said in thapal("train", export(tmp_path / "keyed", {"print": 2}, region=region), status=1).stderr


def test_options_of_word_models_are_refused_for_a_line_model(tmp_path, monkeypatch):
    monkeypatch.setattr(train, "_check_installed", lambda engine: None)
    keyed = export(tmp_path / "keyed", {"print": 2})
    assert (
        "not for a line model"
        in thapal("train", keyed, "--from", "lines", "--engine", "edm", status=2).stderr
    )


def test_a_word_model_leaves_whole_addresses_out_and_says_how_to_use_them(tmp_path):
    data = [labelled_set(tmp_path / "names", TAMIL_TOWNS), export(tmp_path / "keyed", {"print": 2})]
    found = gather(data, [], [], None)
    assert (len(found.examples), found.left_out) == (18, {NOT_A_NAME: 2})
