"""Draws blank sheets."""

from collections.abc import Iterator, Sequence

import cv2
import numpy as np
from PIL import Image, ImageDraw

from thapal.alphabets import script_of
from thapal.arrays import Grey
from thapal.errors import LexiconError, SettingsError
from thapal.lexicon import Lexicon
from thapal.presentation.typeface import draw_text, text_width
from thapal.sheets.key import HIGHEST_NUMBER, Key, fingerprint
from thapal.sheets.layout import BOXES, FRAME, KEY, MARK_PATTERNS, MARKS, OVERRUN, PAGE, Rectangle

DPI = 300
NAME_SIZE = 4.2  # millimetres to the em
INSTRUCTIONS = (
    "Copy each name into the box under it, in your everyday handwriting.",
    "Use a dark pen. Leave a box empty if you wish.",
    "Keep the corner marks and the square code clean.",
)
_DOTS = DPI / 25.4  # a millimetre


def names_to_collect(lexicon: Lexicon, script: str | None = None) -> list[str]:
    """Each place's name, or its first name in `script`, once."""
    chosen = (
        next((name for name in place.names if script in (None, script_of(name))), None)
        for place in lexicon.listed
    )
    names = list(dict.fromkeys(name for name in chosen if name))
    if not names:
        raise LexiconError(f"{lexicon.source} has no name in the {script} script. Leave out --script")
    return names


def page_count(names: Sequence[str]) -> int:
    return -(-len(names) // len(BOXES))


def draw_sheets(names: Sequence[str], writers: range, title: str) -> Iterator[Grey]:
    """Every page for the first writer, then for the next."""
    pages = page_count(names)
    if max(writers[-1], pages) > HIGHEST_NUMBER:
        raise SettingsError(f"writers and pages are numbered up to {HIGHEST_NUMBER:,}; ask for fewer")
    for writer in writers:
        for page in range(1, pages + 1):
            some = names[(page - 1) * len(BOXES) : page * len(BOXES)]
            key = Key(writer, page, tuple(map(fingerprint, some)))
            yield _page(some, key, title, f"Writer {writer}, page {page} of {pages}")


def _page(names: Sequence[str], key: Key, title: str, subtitle: str) -> Grey:
    page = Image.new("L", (_dots(PAGE.width), _dots(PAGE.height)), 255)
    canvas = ImageDraw.Draw(page)
    _write(canvas, title, 26, 15, 5.5, 122)
    _write(canvas, subtitle, 26, 22, 4.2, 122)
    for number, line in enumerate(INSTRUCTIONS):
        _write(canvas, line, 26, 29 + 4.6 * number, 3.3, 122)
    for name, box in zip(names, BOXES, strict=False):
        _write(canvas, name, box.left, box.top - OVERRUN - 2.2, NAME_SIZE, box.width)
        outline = box.grown(FRAME / 2).corners[::2].ravel()
        canvas.rectangle([_dots(float(edge)) for edge in outline], outline=0, width=_dots(FRAME))
    for number, mark in enumerate(MARKS):
        _paste(page, cv2.aruco.generateImageMarker(MARK_PATTERNS, number, 6), mark)
    _paste(page, _qr_code(key.to_text()), KEY)
    return np.asarray(page)


def _qr_code(text: str) -> Grey:
    """A pixel a module, with no border."""
    settings = cv2.QRCodeEncoder.Params()
    settings.correction_level = cv2.QRCodeEncoder_CORRECT_LEVEL_M
    code = cv2.QRCodeEncoder.create(settings).encode(text)
    left, top, width, height = cv2.boundingRect(cv2.bitwise_not(code))
    return code[top : top + height, left : left + width]


def _write(
    canvas: ImageDraw.ImageDraw, text: str, left: float, base: float, size: float, room: float
) -> None:
    """In smaller type if it would not fit."""
    shrink = min(1.0, _dots(room) / max(text_width(text, _dots(size)), 1))
    draw_text(canvas, (_dots(left), _dots(base)), text, max(1, int(_dots(size) * shrink)), 0)


def _paste(page: Image.Image, pattern: Grey, place: Rectangle) -> None:
    scaled = Image.fromarray(pattern).resize(
        (_dots(place.width), _dots(place.height)), Image.Resampling.NEAREST
    )
    page.paste(scaled, (_dots(place.left), _dots(place.top)))


def _dots(millimetres: float) -> int:
    return round(millimetres * _DOTS)
