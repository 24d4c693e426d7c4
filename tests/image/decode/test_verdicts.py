"""However a scan was saved, the piece goes where a clean PNG would send it."""

from importlib.resources import files

import pytest

from tests.support.image_files import LOSSLESS, LOSSY, RESTYLED, TWO_LEVEL
from thapal import Reader
from thapal.image.decode import decode

EVERY_KIND = LOSSLESS | TWO_LEVEL | LOSSY | RESTYLED


@pytest.fixture(scope="module")
def reader():
    return Reader("lk")


@pytest.fixture(scope="module")
def jaffna():
    return decode((files("thapal") / "data/samples/jaffna.png").read_bytes())


@pytest.mark.parametrize("kind", EVERY_KIND)
def test_each_format_gives_the_verdict_of_a_clean_png(kind, reader, jaffna):
    verdict = reader.read(EVERY_KIND[kind](jaffna))
    assert verdict.accepted, verdict.detail
    assert (verdict.place.name, verdict.place.postcode) == ("யாழ்ப்பாணம்", "40000")
