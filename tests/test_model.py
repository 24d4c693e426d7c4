import io
import json
import zipfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from tests.support.samples import SAMPLES
from thapal import Reader
from thapal.errors import ModelError
from thapal.model import BUNDLED, bundled_path, load_model

TAMIL = bundled_path("tamil", "fused")
FORMAT_1 = Path(__file__).parent / "kept" / "model-1.thapal"


def rewritten(target, change):
    with zipfile.ZipFile(FORMAT_1) as source, zipfile.ZipFile(target, "w") as archive:
        for name in source.namelist():
            archive.writestr(name, change(name, source.read(name)))
    return target


@pytest.mark.parametrize("engine", ["fused", "neural", "mqdf"])
def test_a_model_of_format_1_still_reads(engine):
    reader = Reader("lk", engine=engine, models=[FORMAT_1], max_error_rate=0.05)
    assert reader.read(SAMPLES / "trincomalee.png").place.name_en == "Trincomalee"


def test_saving_keeps_everything_and_gives_the_same_bytes_each_time(tmp_path):
    model = load_model(FORMAT_1)
    model.save(tmp_path / "copy")
    copy = load_model(tmp_path / "copy")
    copy.save(tmp_path / "again")
    assert (copy.version, copy.provenance, copy.alphabet) == (model.version, model.provenance, model.alphabet)
    assert (tmp_path / "copy").read_bytes() == (tmp_path / "again").read_bytes()
    assert replace(model, calibrations={}).version != model.version


@pytest.mark.parametrize("path", sorted(BUNDLED.glob("*.thapal")), ids=lambda path: path.name)
def test_a_bundled_model_is_small_and_names_its_sources(path):
    assert path.stat().st_size < 5_000_000
    assert load_model(path).provenance["sources"]


def test_a_later_format_asks_for_an_upgrade(tmp_path):
    def later(name, content):
        return json.dumps({**json.loads(content), "format": 2}) if name == "manifest.json" else content

    with pytest.raises(ModelError, match=r"format is 2.*Upgrade"):
        load_model(rewritten(tmp_path / "later", later))


def test_a_pickled_array_is_refused(tmp_path):
    np.save(pickled := io.BytesIO(), np.array([{}], object), allow_pickle=True)
    path = rewritten(
        tmp_path / "pickled", lambda name, content: pickled.getvalue() if "floor" in name else content
    )
    with pytest.raises(ModelError, match="damaged"):
        load_model(path)


@pytest.mark.parametrize("kept", [0, 100, -100])
def test_a_file_cut_short_is_named_as_damaged(tmp_path, kept):
    (tmp_path / "short").write_bytes(TAMIL.read_bytes()[:kept])
    with pytest.raises(ModelError, match="short is damaged"):
        load_model(tmp_path / "short")


def test_a_model_that_lacks_the_engine_says_which_it_has():
    with pytest.raises(ModelError, match="holds mqdf, neural but no puzzle"):
        Reader("lk", engine="puzzle", models=[TAMIL])


def test_a_calibration_of_the_wrong_size_fails_while_warming_up():
    with pytest.raises(ModelError, match="calibration"):
        Reader("lk", models=[replace(load_model(TAMIL), calibrations={"fused": [1.0, 2.0]})]).warm_up()
