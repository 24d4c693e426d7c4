import io
from pathlib import Path

import cv2
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image

from tests.support.image_files import (
    LOSSLESS,
    LOSSY,
    TWO_LEVEL,
    fax,
    ink_on_nothing,
    pages,
    png_by_hand,
    saved,
    tiff_by_hand,
    turned,
    written,
)
from thapal.errors import UnreadableScan
from thapal.image.decode import decode
from thapal.image.decode.png import plain_grey_png

KEPT = Path(__file__).parent / "kept"
WORD = written()
BLANK = np.full_like(WORD, 255)


def difference(grey, other):
    assert grey.shape == other.shape
    return cv2.absdiff(grey, other).mean()


@pytest.mark.parametrize("kind", LOSSLESS)
def test_a_lossless_file_gives_the_very_same_pixels(kind):
    grey = decode(LOSSLESS[kind](WORD))
    assert np.array_equal(grey, WORD)
    assert grey.dtype == np.uint8 and grey.flags.c_contiguous and grey.flags.writeable


@pytest.mark.parametrize("kind", TWO_LEVEL)
def test_a_two_level_file_gives_black_ink_on_white(kind):
    assert np.array_equal(decode(TWO_LEVEL[kind](WORD)), np.where(WORD > 127, 255, 0))


@pytest.mark.parametrize("kind", LOSSY)
def test_a_lossy_file_gives_nearly_the_same_pixels(kind):
    assert difference(decode(LOSSY[kind](WORD)), WORD) < 2


@pytest.mark.parametrize("format", ["JPEG", "TIFF", "WEBP"])
@pytest.mark.parametrize("orientation", range(2, 9))
def test_every_exif_orientation_comes_out_upright(format, orientation):
    assert difference(decode(turned(WORD, format, orientation)), WORD) < 3


def test_broken_exif_does_not_spoil_a_whole_picture():
    assert difference(decode(saved(WORD, "JPEG", exif=b"Exif\0\0II*\0\xff\xff\xff\x7fjunk")), WORD) < 3


@pytest.mark.parametrize("format", ["TIFF", "PNG", "JPEG", "BMP"])
def test_unequal_dpi_is_stretched_to_square_pixels(format):
    assert difference(decode(saved(WORD[::2], format, dpi=(200, 100))), WORD) < 8
    assert difference(decode(saved(WORD[:, ::2], format, dpi=(100, 200))), WORD) < 8


@pytest.mark.parametrize("format", ["TIFF", "JPEG"])
def test_unequal_dpi_turns_with_the_picture(format):
    assert difference(decode(turned(WORD[::2], format, 6, dpi=(100, 200))), WORD) < 8


@pytest.mark.parametrize("dpi", [(204, 196), (300, 1), (0, 0)])
def test_nearly_equal_or_senseless_dpi_is_ignored(dpi):
    assert decode(fax(WORD, "group4", 0, dpi=dpi)).shape == WORD.shape


def test_white_ink_on_transparency_gets_a_dark_ground():
    assert np.array_equal(decode(saved(ink_on_nothing(WORD, 255), "PNG")), ~WORD)


def test_a_cut_out_of_paper_is_surrounded_with_more_of_it():
    paper = np.minimum(WORD, 220)
    alpha = np.pad(BLANK, 20)
    grey = decode(saved(np.dstack([np.pad(paper, 20), alpha]), "PNG"))
    assert np.array_equal(grey, np.pad(paper, 20, constant_values=220))


def test_paper_whose_whitest_grains_are_transparent_stays_white():
    grainy = np.minimum(WORD, np.random.default_rng(0).choice([245, 255], WORD.shape).astype(np.uint8))
    assert np.array_equal(decode(saved(grainy, "PNG", transparency=255)), grainy)


def test_a_wholly_transparent_picture_is_white():
    assert decode(saved(ink_on_nothing(BLANK), "PNG")).min() == 255


def test_a_scanned_blank_page_is_passed_over_despite_grain_specks_and_an_edge():
    shading = np.linspace(200, 240, WORD.shape[1])
    back = (shading + np.random.default_rng(0).normal(0, 4, WORD.shape)).clip(0, 255).astype(np.uint8)
    back[10:12, 30:32] = back[:2] = 0
    assert np.array_equal(decode(pages(back, WORD, back)), WORD)


def test_two_written_pages_are_refused_rather_than_one_dropped():
    with pytest.raises(UnreadableScan, match="2 pages of the file have writing"):
        decode(pages(WORD, written("Kandy")))


def test_a_repeated_page_counts_once_and_blank_pages_alone_stay_blank():
    assert np.array_equal(decode(pages(WORD, WORD)), WORD)
    assert np.array_equal(decode(pages(BLANK, BLANK)), BLANK)


def test_a_thumbnail_is_not_a_page():
    thumbnail = Image.fromarray(WORD[::2, ::2])
    thumbnail.encoderinfo = {"tiffinfo": {254: 1}}
    assert np.array_equal(decode(saved(WORD, "TIFF", save_all=True, append_images=[thumbnail])), WORD)


def test_a_tiff_that_misstates_its_strip_length_still_opens():
    assert np.array_equal(decode(tiff_by_hand(WORD, StripByteCounts=10**6)), WORD)


@pytest.mark.parametrize("format", ["GIF", "PNG", "WEBP"])
def test_an_animation_is_refused(format):
    with pytest.raises(UnreadableScan, match="animation"):
        decode(saved(WORD, format, save_all=True, append_images=[Image.fromarray(written("Kandy"))]))


@settings(max_examples=60, deadline=None, derandomize=True)
@given(st.integers(1, 12), st.lists(st.integers(0, 4), min_size=1, max_size=8), st.sampled_from([3, 256]))
def test_the_quick_png_decoder_agrees_with_pillow_under_every_filter(width, filters, levels):
    differences = np.random.default_rng(width).integers(0, levels, (len(filters), width))
    data = png_by_hand(width, len(filters), np.c_[filters, differences].astype(np.uint8).tobytes())
    assert np.array_equal(plain_grey_png(data), Image.open(io.BytesIO(data)))


@pytest.mark.parametrize("file", sorted(KEPT.iterdir()), ids=lambda file: file.name)
def test_files_written_by_earlier_codecs_still_decode(file):
    clean = np.array(Image.open(KEPT / "clean.png"))
    assert difference(decode(file.read_bytes()), clean) <= (2 if file.suffix == ".jpg" else 0)
