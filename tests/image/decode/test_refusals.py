import base64
import io
import struct
from contextlib import suppress

import numpy as np
import pytest
from PIL import Image, ImageFile, TiffImagePlugin
from PIL.ExifTags import Base as Tag

from tests.support.image_files import (
    LOSSLESS,
    LOSSY,
    TWO_LEVEL,
    fax,
    pages,
    png_by_hand,
    saved,
    tiff_by_hand,
    written,
)
from thapal.errors import UnreadableScan
from thapal.image.decode import decode, png
from thapal.image.decode.pages import check_size
from thapal.limits import MAX_BYTES, MAX_PAGES, MAX_SIDE

WORD = written()
EVERY_KIND = LOSSLESS | TWO_LEVEL | LOSSY


def refusal(data):
    with pytest.raises(UnreadableScan) as caught:
        decode(data)
    return caught.value


def patched(data, at, new):
    return data[:at] + new + data[at + len(new) :]


@pytest.fixture
def no_decoding(monkeypatch):
    def fail(*_):
        pytest.fail("pixels were decoded")

    monkeypatch.setattr(ImageFile.ImageFile, "load", fail)
    monkeypatch.setattr(TiffImagePlugin.TiffImageFile, "load", fail)
    monkeypatch.setattr(png, "_inflated", fail)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (b"%PDF-1.7", "PDF"),
        (b"\0\0\0\x18ftypheic", "HEIC"),
        (base64.b64encode(saved(WORD, "PNG")), "base64"),
        (b'{"image": ""}', "application/json"),
        (b"%!PS-Adobe-3.0 EPSF-3.0", "not an image in a known format"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_not_an_image_is_called_what_it_is(data, cause):
    error = refusal(data)
    assert error.reason == "bad_image" and cause in error.detail


@pytest.mark.parametrize("kind", EVERY_KIND)
def test_a_file_cut_short_is_refused_unless_the_whole_picture_is_there(kind, capfd, recwarn):
    data = EVERY_KIND[kind](WORD)
    whole = decode(data)
    assert refusal(data[: len(data) // 2]).reason == "bad_image"
    for length in [*range(1, len(data), len(data) // 12), *range(len(data) - 40, len(data), 3)]:
        with suppress(UnreadableScan):
            assert np.array_equal(decode(data[:length]), whole), f"cut at {length} of {len(data)}"
    assert not capfd.readouterr().err and not recwarn.list


@pytest.mark.parametrize("kind", EVERY_KIND)
def test_a_scrambled_file_raises_nothing_but_a_refusal_and_prints_nothing(kind, capfd, recwarn):
    data, random = EVERY_KIND[kind](WORD), np.random.default_rng(0)
    for at in random.integers(len(data) // 8, len(data), 8):
        with suppress(UnreadableScan):
            assert decode(patched(data, at, random.bytes(4))).dtype == np.uint8
    assert not capfd.readouterr().err and not recwarn.list


@pytest.mark.parametrize("kind", ["png", "png rgb"])
def test_any_changed_byte_of_a_png_is_noticed(kind):
    data = LOSSLESS[kind](WORD)
    for at in range(24, len(data), 23):
        assert refusal(patched(data, at, bytes([data[at] ^ 1]))).reason == "bad_image"


@pytest.mark.parametrize(("colour_type", "channels"), [(0, 1), (2, 3)])
def test_a_well_formed_png_that_lacks_rows_is_refused(colour_type, channels):
    row = b"\0" + b"\xff" * 20 * channels
    assert decode(png_by_hand(20, 10, row * 10, colour_type)).shape == (10, 20)
    assert refusal(png_by_hand(20, 10, row * 6, colour_type)).reason == "bad_image"


def test_a_tiff_that_lacks_strips_is_refused():
    assert refusal(tiff_by_hand(WORD[:32], ImageLength=64)).reason == "bad_image"


@pytest.mark.parametrize("kind", ["jpeg", "jpeg rgb", "jpeg cmyk", "jpeg progressive"])
def test_a_jpeg_with_a_piece_missing_is_refused_though_it_ends_properly(kind):
    data = LOSSY[kind](WORD)
    assert refusal(data[: len(data) * 2 // 3] + b"\xff\xd9").reason == "bad_image"
    assert refusal(data[:-600] + data[-200:]).reason == "bad_image"


def test_a_jpeg_with_padding_or_a_trailer_is_whole():
    data = LOSSY["jpeg"](WORD)
    for quirky in (data[:-2] + bytes(64) + data[-2:], data + b"a motion photo's video"):
        assert np.array_equal(decode(quirky), decode(data))


@pytest.mark.parametrize("compression", ["group3", "group4"])
@pytest.mark.parametrize("share", [0.2, 0.5, 0.8])
def test_a_fax_strip_that_stops_early_is_refused(compression, share):
    data = fax(WORD, compression, 0)
    tags = Image.open(io.BytesIO(data)).tag_v2
    (start,), (length,) = tags[Tag.StripOffsets], tags[Tag.StripByteCounts]
    kept = int(length * share)
    assert refusal(patched(data, start + kept, bytes(length - kept))).reason == "bad_image"


def _jpeg_claiming(side):
    data = saved(WORD, "JPEG")
    return patched(data, data.index(b"\xff\xc0") + 5, struct.pack(">HH", side, side))


TOO_LARGE = {
    "png of 100 megapixels": png_by_hand(10_000, 10_000, b""),
    "png of 40,000 a side": png_by_hand(40_000, 40_000, b""),
    "png one pixel wide": png_by_hand(1, MAX_SIDE + 1, b""),
    "jpeg": _jpeg_claiming(40_000),
    "tiff": tiff_by_hand(WORD, ImageWidth=40_000, ImageLength=40_000),
    "tiff tile": tiff_by_hand(WORD, TileWidth=16_384, TileLength=16_384),
    "tiff pages": pages(*[WORD] * (MAX_PAGES + 1)),
    "bmp": patched(saved(WORD, "BMP"), 18, struct.pack("<II", 40_000, 40_000)),
    "gif": patched(saved(WORD, "GIF"), 6, struct.pack("<HH", 40_000, 40_000)),
    "pgm": b"P5 40000 40000 255 ",
    "jpeg 2000": patched(saved(WORD, "JPEG2000", no_jp2=True), 8, struct.pack(">II", 40_000, 40_000)),
}


@pytest.mark.parametrize("kind", TOO_LARGE)
def test_an_image_past_the_limits_is_refused_before_decoding(kind, no_decoding, recwarn):
    assert refusal(TOO_LARGE[kind]).reason == "too_large"
    assert not recwarn.list


def test_a_file_of_too_many_bytes_is_refused_before_decoding(no_decoding):
    error = refusal(saved(WORD, "PNG").ljust(MAX_BYTES + 1))
    assert error.reason == "too_large" and f"{MAX_BYTES:,}" in error.detail


def test_pages_count_together_against_the_limit(monkeypatch):
    monkeypatch.setattr("thapal.image.decode.pages.MAX_PIXELS", WORD.size)
    assert decode(pages(WORD)).shape == WORD.shape
    assert refusal(pages(WORD, WORD)).reason == "too_large"


def test_the_limits_admit_phone_photos():
    assert decode(saved(Image.new("L", (5712, 4284), 255), "JPEG")).shape == (4284, 5712)
    check_size(8192, 6144)
    with pytest.raises(UnreadableScan):
        check_size(9248, 6936)


def test_a_deflated_tiff_is_held_to_its_checksum():
    data = saved(WORD, "TIFF", compression="tiff_adobe_deflate")
    tags = Image.open(io.BytesIO(data)).tag_v2
    (start,), (length,) = tags[Tag.StripOffsets], tags[Tag.StripByteCounts]
    for at in range(start + 100, start + length, 40):
        assert refusal(patched(data, at, bytes([data[at] ^ 0x55]))).reason == "bad_image"
