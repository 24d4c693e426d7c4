import numpy as np
import pytest
from click.testing import CliRunner
from PIL import Image

from tests.support.samples import SAMPLES
from thapal.cli import main
from thapal.explanation.sheet import ACCENT, CAPTION_WIDTH, COLOURS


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
