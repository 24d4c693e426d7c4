import logging
import re

import cv2
import numpy as np
import pytest
from PIL import Image, ImageOps

from tests.support.blocks import block
from tests.support.image_files import fax, jpeg_with_line_count, old_jpeg_tiff, saved, written
from thapal import Reader
from thapal.errors import UnreadableScan
from thapal.image.decode import decode, libtiff
from thapal.limits import MAX_BYTES

WORD = np.vstack([written(), written("Kandy")])


def before(marker, extra):
    return lambda data: data.replace(marker, extra + marker, 1)


def odd_scan_header(data):
    at = data.index(b"\xff\xda")
    end = at + 2 + int.from_bytes(data[at + 2 : at + 4])
    return data[: end - 3] + bytes(3) + data[end:]


def padded(markers):
    def pad(data):
        start = data.index(b"\xff\xda")
        return data[:start] + re.sub(markers, lambda found: bytes(16) + found[0], data[start:])

    return pad


QUIRKS = {
    "stray bytes between segments": ({}, before(b"\xff\xdb", b"abc")),
    "zeros between segments": ({}, before(b"\xff\xc4", bytes(5))),
    "stray bytes in a progressive file": ({"progressive": True}, before(b"\xff\xda", b"abc")),
    "an odd scan header": ({}, odd_scan_header),
    "an unknown revision": ({}, lambda data: data.replace(b"JFIF\0\1", b"JFIF\0\3")),
    "two quirks": ({}, lambda data: before(b"\xff\xdb", b"abc")(odd_scan_header(data))),
    "padding after each scan": ({"progressive": True}, padded(rb"\xff\xc4")),
    "padding before a few restarts": ({"restart_marker_rows": 2}, padded(rb"\xff[\xd0-\xd7]")),
    "padding before many restarts": ({"restart_marker_blocks": 4}, padded(rb"\xff[\xd0-\xd7]")),
}


@pytest.mark.parametrize("mode", ["L", "RGB"])
@pytest.mark.parametrize("quirk", QUIRKS)
def test_a_harmless_quirk_of_a_jpeg_hides_no_loss(quirk, mode):
    options, change = QUIRKS[quirk]
    plain = saved(WORD, "JPEG", mode, quality=90, **options)
    data = change(plain)
    assert data != plain
    assert np.array_equal(decode(data), decode(plain))
    for damaged in (data[:-900] + data[-2:], data[:-900], data[:-1100] + data[-500:]):
        with pytest.raises(UnreadableScan, match="cut short"):
            decode(damaged)


def test_a_scanners_jpeg_that_lacks_rows_is_refused():
    counted = jpeg_with_line_count(WORD)
    for damaged in (
        counted[:-900] + counted[-8:],
        counted[:-8] + counted[-2:],
        old_jpeg_tiff(WORD, kept=0.6),
    ):
        with pytest.raises(UnreadableScan, match="cut short"):
            decode(damaged)


def test_a_height_stated_last_is_held_to_the_limits():
    with pytest.raises(UnreadableScan, match="200 by 60,000 pixels"):
        decode(jpeg_with_line_count(WORD)[:-4] + (60_000).to_bytes(2) + b"\xff\xd9")


def side(town="Karur"):
    grey = cv2.GaussianBlur(block(f"The Manager / 14 Temple Street / Near the Bus Stand / {town}"), (3, 3), 0)
    return np.clip(grey * 0.9 + np.random.default_rng(0).normal(0, 3, grey.shape), 0, 255).astype(np.uint8)


def scaled(grey, scale):
    return cv2.resize(grey, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)


def speckled(bits):
    return bits & (np.random.default_rng(1).random(bits.shape) > 0.001)


COPIES = {
    "grey": lambda grey: Image.fromarray(grey),
    "grey at half the dpi": lambda grey: Image.fromarray(scaled(grey, 0.5)),
    "one bit, thin": lambda grey: Image.fromarray(grey > 100),
    "one bit, thick and speckled": lambda grey: Image.fromarray(speckled(grey > 190)),
    "one bit at a higher dpi": lambda grey: Image.fromarray(scaled(grey, 1.5) > 140),
    "dithered": lambda grey: Image.fromarray(grey).convert("1"),
}


def in_colour(grey):
    return ImageOps.colorize(Image.fromarray(grey), "#2030a0", "#f0d8a0")


def tiff(first, *rest):
    return saved(first, "TIFF", save_all=True, append_images=rest)


@pytest.mark.parametrize("kind", COPIES)
def test_a_side_stored_twice_is_read_once_from_its_richer_copy(kind):
    colour, copy = in_colour(side()), COPIES[kind](side())
    assert np.array_equal(decode(tiff(colour, copy)), decode(tiff(colour)))
    grey = decode(tiff(copy, colour))
    assert grey.shape == side().shape and len(np.unique(grey)) > 100


@pytest.mark.parametrize("kind", COPIES)
@pytest.mark.parametrize("town", ["Salem", "Kadur", "Karur 2"])
def test_a_side_that_differs_by_as_little_as_a_letter_is_no_copy(kind, town):
    with pytest.raises(UnreadableScan, match="2 pages of the file have writing"):
        decode(tiff(in_colour(side()), COPIES[kind](side(town))))


def test_the_log_says_once_that_libtiff_cannot_be_reached(monkeypatch, caplog):
    monkeypatch.setitem(libtiff._SIGNATURES, "TIFFOfTomorrow", (None,))
    libtiff._library.cache_clear()
    try:
        for _ in range(2):
            assert decode(fax(WORD, "group4", 0)).shape == WORD.shape
    finally:
        libtiff._library.cache_clear()
    (record,) = [record for record in caplog.records if record.levelno == logging.WARNING]
    assert "libtiff cannot be reached" in record.message and "TIFFOfTomorrow" in record.message


def test_a_file_over_the_limit_is_given_no_false_size(tmp_path):
    (tmp_path / "large.png").write_bytes(saved(WORD, "PNG").ljust(2 * MAX_BYTES))
    detail = Reader("lk").read(tmp_path / "large.png").detail
    assert re.findall(r"\d[\d,]+", detail) == [f"{MAX_BYTES:,}"]
