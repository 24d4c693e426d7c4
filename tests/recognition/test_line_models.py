"""A line model that the user gives replaces the bundled one, in every layout."""

from dataclasses import replace

import numpy as np
import pytest

from thapal import Reader
from thapal.engines.lines import READER, bundled_line_model
from thapal.errors import ModelError, SettingsError
from thapal.lexicon import lexicon_of
from thapal.model import bundled_path
from thapal.recognition.layouts import LAYOUTS
from thapal.recognition.warm_up import printed_block, scrawl

TOWNS = lexicon_of(["Indore", "Jaffna"])


def line_model(**arrays):
    bundled = bundled_line_model(READER)
    return replace(bundled, parts={READER: {**bundled.parts[READER], **arrays}})


def scan_for(layout):
    return printed_block() if layout in ("address", "piece") else scrawl()


@pytest.mark.parametrize("layout", LAYOUTS)
def test_verdicts_name_the_given_line_model(layout, tmp_path):
    line_model(more=np.zeros(1)).save(path := tmp_path / "lines.thapal")
    old, new = (
        Reader(lexicon=TOWNS, models=models).read(scan_for(layout), layout=layout) for models in ([], [path])
    )
    assert old.model != new.model
    assert (old.accepted, old.candidates) == (new.accepted, new.candidates)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_it_is_the_given_network_that_runs(layout):
    reader = Reader(lexicon=TOWNS, models=[line_model(graph=np.zeros(9, np.uint8))])
    with pytest.raises(ModelError, match="cannot run"):
        reader.read(scan_for(layout), layout=layout)


def test_a_line_model_and_a_latin_word_model_may_both_be_given():
    latin = bundled_path("latin", "fused")
    alone, both = (Reader(lexicon=TOWNS, models=m) for m in ([latin], [line_model(more=np.zeros(1)), latin]))
    assert alone.model_versions[0] == both.model_versions[0]
    assert alone.model_versions[-1] != both.model_versions[-1]


def test_two_line_models_are_refused():
    with pytest.raises(SettingsError, match="two line models"):
        Reader(lexicon=TOWNS, models=[line_model(), line_model(more=np.zeros(1))])
