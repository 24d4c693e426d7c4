import numpy as np
import pytest

from thapal.engines.lines import bundled_networks
from thapal.engines.lines.classes import STRUCK, classes_of
from thapal.recognition.lines.transcript import Transcript
from thapal.training.lines.paper import on_paper
from thapal.training.lines.wording import Fragments
from thapal.training.lines.writers import Boxed, WrittenLines, struck
from thapal.training.synthesis.latin_hands import by_copybook

WORDING = Fragments(["Omalur", "Karaikudi"], ["Salem"], ["636455", "630001"])


def test_case_accents_and_punctuation_are_not_classes():
    assert classes_of(" Köln, - (M.P.) 45 ") == classes_of("koln m p 45")


@pytest.mark.parametrize(
    "source", [WrittenLines(WORDING.code, by_copybook), Boxed(WORDING, [by_copybook])], ids=["plain", "boxed"]
)
def test_the_bundled_network_reads_what_the_generator_labels(source):
    rng = np.random.default_rng(0)
    inks = [source(rng) for _ in range(40)]
    read = [
        Transcript(bundled_networks().read(on_paper(ink, ink.darkness, rng))).classes.tolist() for ink in inks
    ]
    assert sum(classes == ink.classes for classes, ink in zip(read, inks, strict=True)) >= 16


@pytest.mark.slow
def test_training_learns_and_resumes(tmp_path, monkeypatch):
    pytest.importorskip("torch").manual_seed(0)
    from thapal.training.lines import fitting
    from thapal.training.network.layers import LineNetwork

    monkeypatch.setattr(fitting, "ROUND", 100)
    source, losses = struck(WrittenLines(WORDING.code, by_copybook)), {}
    assert source(np.random.default_rng(0)).classes == [STRUCK]
    fitting.fit(LineNetwork(), fitting.LineCourse(source), 2, tmp_path / "lines.pt", losses.__setitem__)
    first = dict(losses)
    fitting.fit(LineNetwork(), fitting.LineCourse(source), 5, tmp_path / "lines.pt", losses.__setitem__)
    assert [losses[done] for done in first] == list(first.values())
    assert losses[5] < losses[1] / 2
