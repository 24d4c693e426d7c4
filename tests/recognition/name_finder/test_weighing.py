from dataclasses import replace

import numpy as np
import pytest

from tests.support.samples import SAMPLES
from thapal import Reader
from thapal.errors import ModelError
from thapal.recognition import pipeline
from thapal.recognition.name_finder.weighing import WEIGHTS_FILE, bundled_weights, load_weights


def test_other_weights_change_the_version_in_a_verdict(monkeypatch):
    before = Reader("lk").read(SAMPLES / "jaffna.png", layout="address").model
    other = replace(bundled_weights(), outer=bundled_weights().outer * 1.01)
    monkeypatch.setattr(pipeline, "bundled_weights", lambda: other)
    reader = Reader("lk")
    after = reader.read(SAMPLES / "jaffna.png", layout="address").model
    assert before != after
    assert after in reader.model_versions


def test_saved_weights_keep_their_version(tmp_path):
    bundled_weights().save(tmp_path / "copy.npz")
    assert load_weights(tmp_path / "copy.npz").version == bundled_weights().version


def test_a_later_format_and_a_damaged_file_are_named(tmp_path):
    np.savez(tmp_path / "later.npz", format=2)
    with pytest.raises(ModelError, match="has format 2"):
        load_weights(tmp_path / "later.npz")
    (tmp_path / "short.npz").write_bytes(WEIGHTS_FILE.read_bytes()[:900])
    with pytest.raises(ModelError, match="damaged"):
        load_weights(tmp_path / "short.npz")
