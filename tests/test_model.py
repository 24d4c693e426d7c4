import io
import json
import zipfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from tests.support.samples import SAMPLES
from thapal import Reader
from thapal.alphabets import script_of
from thapal.errors import ModelError
from thapal.image.decode import decode
from thapal.image.word import prepare
from thapal.image.word_geometry import WordGeometry
from thapal.lexicon import bundled_lexicon, lexicon_of
from thapal.model import BUNDLED, bundled_path, load_model
from thapal.recognition.recogniser import Recogniser
from thapal.recognition.trace import Trace

TAMIL = bundled_path("tamil", "fused")
FORMAT_1 = Path(__file__).parent / "kept" / "model-1.thapal"
FORMAT_2 = FORMAT_1.with_name("model-2.thapal")


def rewritten(target, change, original=FORMAT_1):
    with zipfile.ZipFile(original) as source, zipfile.ZipFile(target, "w") as archive:
        for name in source.namelist():
            archive.writestr(name, change(name, source.read(name)))
    return target


# The two best names of each of three samples, as the release that wrote format 1 gave them.
FORMAT_1_LOG_ODDS = {
    "fused": [[17.78, 10.49], [17.18, 11.47], [-27.37, -31.94]],
    "neural": [[16.28, 7.49], [15.57, 8.59], [-27.8, -33.46]],
    "mqdf": [[15.5, -0.03], [9.33, 5.89], [-7.22, -7.53]],
}


TOWNS = [name for place in bundled_lexicon("lk").listed for name in place.names]


def log_odds(model, engine="fused"):
    recogniser = Recogniser.of(
        model, engine, lexicon_of([name for name in TOWNS if script_of(name) == "tamil"])
    )
    scans = [decode((SAMPLES / f"{name}.png").read_bytes()) for name in ("trincomalee", "jaffna", "greeting")]
    return [
        [m.log_odds for m in recogniser.matches(prepare(scan, recogniser.geometry))[:2]] for scan in scans
    ]


def with_manifest(target, change):
    """The kept model of format 1, saved in today's format, with its manifest changed in place."""

    def changed(name, content):
        if name != "manifest.json":
            return content
        change(manifest := json.loads(content))
        return json.dumps(manifest)

    load_model(FORMAT_1).save(source := target.with_suffix(".source"))
    return rewritten(target, changed, source)


@pytest.mark.parametrize("engine", FORMAT_1_LOG_ODDS)
def test_a_model_of_format_1_keeps_its_version_and_its_log_odds(engine):
    model = load_model(FORMAT_1)
    assert model.version == "tamil-f628ab"
    for found, pinned in zip(log_odds(model, engine), FORMAT_1_LOG_ODDS[engine], strict=True):
        assert found == pytest.approx(pinned, abs=0.3)  # processors differ in the network's 8-bit sums


def test_a_model_of_format_2_opens_whole():
    model = load_model(FORMAT_2)
    assert (model.version, model.alphabet.units) == ("latin-c4213a", ("a", "b"))
    assert model.word_geometry == WordGeometry(line_margin=12)
    assert model.geometry["digits"] == {"height": 32}
    assert model.weights("digits", ["bias", "score"]).tolist() == [-1.5, 2.0]
    assert model.part("digits")["table"].tolist() == [1, 2, 3]


def test_a_calibration_is_read_by_name_in_any_order(tmp_path):
    def reverse(manifest):
        manifest["calibrations"]["fused"] = dict(reversed(manifest["calibrations"]["fused"].items()))

    model, kept = load_model(with_manifest(tmp_path / "reversed", reverse)), load_model(FORMAT_1)
    assert (model.version, log_odds(model)) == (kept.version, log_odds(kept))


def test_words_are_prepared_with_the_geometry_in_the_file(tmp_path):
    path = with_manifest(tmp_path / "wide", lambda manifest: manifest["geometry"]["word"].update(stretch=1.5))
    widths = []
    for model in (FORMAT_1, path):
        Reader("lk", models=[model]).pipeline.read(
            SAMPLES / "trincomalee.png", "name", None, trace := Trace()
        )
        widths.append(trace.steps[-1].word.line.shape[1])
    assert widths[1] / widths[0] == pytest.approx(1.5, abs=0.1)
    assert load_model(path).version != load_model(FORMAT_1).version


@pytest.mark.parametrize(
    "change",
    [
        lambda manifest: manifest["geometry"].pop("word"),
        lambda manifest: manifest["geometry"]["word"].pop("line_spread"),
        lambda manifest: manifest["geometry"]["word"].update(line_spread=0),
        lambda manifest: manifest["geometry"]["word"].update(line_height=40.5),
        lambda manifest: manifest["geometry"]["word"].update(curl=1),
        lambda manifest: manifest["calibrations"]["fused"].update(bias=float("nan")),
        lambda manifest: manifest["calibrations"]["fused"].update(bias="1"),
    ],
)
def test_a_manifest_with_an_impossible_number_is_refused(tmp_path, change):
    with pytest.raises(ModelError, match="damaged"):
        load_model(with_manifest(tmp_path / "odd", change))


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
    assert path.stat().st_size < 10_000_000
    assert load_model(path).provenance["sources"]


def test_a_later_format_asks_for_an_upgrade(tmp_path):
    def later(name, content):
        return json.dumps({**json.loads(content), "format": 3}) if name == "manifest.json" else content

    with pytest.raises(ModelError, match=r"format is 3.*Upgrade"):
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
    with pytest.raises(ModelError, match="holds mqdf, neural, strips but no puzzle"):
        Reader("lk", engine="puzzle", models=[TAMIL])


def test_a_calibration_with_other_columns_names_them():
    model = load_model(TAMIL)
    with pytest.raises(ModelError, match="in the columns luck"):
        Reader(
            "lk",
            models=[replace(model, calibrations={"fused": {**model.calibrations["fused"], "luck": 1.0}})],
        )
