import cv2
import numpy as np
import pytest

from tests.support.samples import png, sample
from thapal import Reader
from thapal.image.word import prepare


@pytest.fixture(scope="module")
def reader():
    return Reader("lk")


@pytest.fixture
def clean():
    return cv2.resize(sample("colombo-7.png"), None, fx=0.9, fy=0.9, interpolation=cv2.INTER_AREA)


def test_rules_box_edges_and_specks_are_taken_out_of_the_ink(clean):
    marked = cv2.rectangle(clean.copy(), (2, 2), (clean.shape[1] - 3, len(clean) - 3), 0, 2)
    marked[8, 20::15] = 0
    before, after = prepare(clean).ink, prepare(marked).ink
    assert np.count_nonzero((marked < 128) != (clean < 128)) > 0.3 * before.sum()
    assert np.count_nonzero(before != after) < 0.04 * before.sum()


def test_uneven_light_leaves_the_ink_as_it_was(clean):
    shaded = (clean * np.linspace(0.25, 1, clean.shape[1])).astype(np.uint8)
    before, after = prepare(clean).ink, prepare(shaded).ink
    assert np.count_nonzero(before != after) < 0.04 * before.sum()


def margins(grey, size):
    return cv2.copyMakeBorder(grey, size, size // 2, 2 * size, size, cv2.BORDER_REPLICATE)


CHANGES = {
    "light on dark": lambda grey: 255 - grey,
    "pale ink": lambda grey: 215 + grey // 7,
    "wide margins": lambda grey: margins(grey, 900),
    "light on dark in wide margins": lambda grey: 255 - margins(grey, 700),
    "100 dpi": lambda grey: cv2.resize(grey, None, fx=0.35, fy=0.35, interpolation=cv2.INTER_AREA),
    "600 dpi": lambda grey: cv2.resize(grey, None, fx=4, fy=4, interpolation=cv2.INTER_CUBIC),
}


@pytest.mark.parametrize("change", CHANGES)
def test_the_verdict_does_not_depend_on_polarity_contrast_margins_or_resolution(reader, change):
    verdict = reader.read(png(CHANGES[change](sample("trincomalee.png"))))
    assert verdict.place.name_en == "Trincomalee"


@pytest.mark.parametrize("level", [0, 128, 255])
@pytest.mark.parametrize("shape", [(1, 1), (1, 500), (500, 1), (80, 300), (1200, 1600)])
def test_an_even_sheet_of_any_shape_is_blank(reader, shape, level):
    assert reader.read(png(np.full(shape, level, np.uint8))).reason == "blank"


@pytest.mark.parametrize("shape", [(2, 2), (3, 700), (700, 3), (80, 300), (800, 1000), (40, 20_000)])
def test_noise_of_any_shape_is_rejected(reader, shape):
    noise = np.random.default_rng(0).integers(0, 256, shape, np.uint8)
    assert not reader.read(png(noise)).accepted


@pytest.mark.parametrize("scale", [0.6, 0.8, 1.0])
@pytest.mark.parametrize("gap", [0, 30])
def test_a_name_under_another_line_is_not_taken_for_the_whole(reader, scale, gap):
    name, above = sample("trincomalee.png"), cv2.resize(sample("greeting.png"), None, fx=scale, fy=scale)
    above = cv2.copyMakeBorder(
        above, 0, gap, 0, name.shape[1] - above.shape[1], cv2.BORDER_CONSTANT, value=255
    )
    assert not reader.read(png(np.vstack([above, name]))).accepted
