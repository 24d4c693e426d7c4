import shutil
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner
from PIL import Image

from tests.support.blocks import block
from tests.support.samples import SAMPLES
from thapal import Reader
from thapal.cli import main
from thapal.engines.lines import LineNetworks
from thapal.explanation.sheet import ACCENT, CAPTION_WIDTH, COLOURS
from thapal.recognition.recogniser import Recogniser
from thapal.recognition.trace import Trace


def explain(name, output, *flags):
    return CliRunner().invoke(
        main, ["explain", str(SAMPLES / name), "--region", "lk", "-o", str(output), *flags]
    )


def pixels_of(colour, path):
    return int((abs(np.asarray(Image.open(path), int)[:, CAPTION_WIDTH:] - colour) < 20).all(axis=2).sum())


@pytest.mark.parametrize("engine", ["fused", "mqdf"])
def test_it_draws_the_removed_underline_and_the_segments(tmp_path, engine):
    result = explain("trincomalee.png", tmp_path / "out.png", "--engine", engine)
    assert result.exit_code == 0
    assert min(pixels_of(colour, tmp_path / "out.png") for colour in (ACCENT, *COLOURS)) > 20


@pytest.mark.parametrize("name", ["blank.png", "cut-short.png"])
def test_an_unreadable_scan_is_drawn_as_far_as_it_got(tmp_path, name):
    assert explain(name, tmp_path / "out.png").stdout.startswith("rejected: ")
    assert pixels_of(COLOURS[1], tmp_path / "out.png") == 0


def test_an_output_that_cannot_be_written_is_named(tmp_path):
    assert "cannot write" in explain("jaffna.png", tmp_path / "absent" / "out.png").stderr


@pytest.mark.parametrize("layout", ["name", "address"])
def test_it_reads_no_more_often_than_a_reader_does(tmp_path, monkeypatch, layout):
    reads = []
    for reader in (Recogniser, LineNetworks):
        monkeypatch.setattr(reader, "read", lambda *given, read=reader.read: reads.append(1) or read(*given))
    Reader("lk").read(SAMPLES / "jaffna.png", layout=layout)
    once = len(reads)
    assert explain("jaffna.png", tmp_path / "out.png", "--layout", layout).exit_code == 0
    assert len(reads) == 2 * once > 0


def test_an_address_is_drawn_with_its_code_and_the_weight_of_each_name(tmp_path):
    Image.fromarray(block("To the Manager / 12 Temple Road / Jaffna 40000")).save(tmp_path / "in.png")
    trace = Trace()
    Reader("lk").pipeline.read(tmp_path / "in.png", "address", None, trace)
    strong = {(factor.kind, factor.text) for factor in trace.steps[-1].factors() if factor.ratio > 5}
    assert strong == {("code", "40000"), ("name", "Jaffna")}
    assert "Jaffna" in explain(tmp_path / "in.png", tmp_path / "out.png", "--layout", "address").stdout
    assert pixels_of(COLOURS[0], tmp_path / "out.png") > 2000  # the code's underline, and the bars


def test_each_line_that_the_name_finder_reads_has_its_colour(tmp_path):
    Image.fromarray(block("திரு கணேசன் / கோவில் வீதி / நல்லூர் / யாழ்ப்பாணம்")).save(tmp_path / "in.png")
    options = "--layout", "address", "--model", Path(__file__).parents[1] / "kept" / "model-1.thapal"
    assert "Jaffna" in explain(tmp_path / "in.png", tmp_path / "out.png", *options).stdout
    assert min(pixels_of(colour, tmp_path / "out.png") for colour in COLOURS) > 200


def test_the_scan_is_never_overwritten(tmp_path):
    scan = shutil.copy(SAMPLES / "jaffna.png", tmp_path)
    (tmp_path / "link.png").symlink_to(scan)
    for output in (scan, tmp_path / "link.png"):
        assert "is the scan itself" in explain(scan, output).stderr
    assert (tmp_path / "jaffna.png").read_bytes() == (SAMPLES / "jaffna.png").read_bytes()
