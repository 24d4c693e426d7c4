"""The formats Thapal opens, told by their first bytes. No other codec ever sees a scan."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import BinaryIO

from PIL import (
    BmpImagePlugin,
    GifImagePlugin,
    Jpeg2KImagePlugin,
    JpegImagePlugin,
    PngImagePlugin,
    PpmImagePlugin,
    TiffImagePlugin,
    WebPImagePlugin,
)
from PIL.ImageFile import ImageFile

from thapal.arrays import Grey
from thapal.errors import UnreadableScan
from thapal.image.decode.damage import check_tiff
from thapal.image.decode.jpeg import check_jpeg, sound_grey, with_height
from thapal.image.decode.png import check_png
from thapal.verdict import Reason


@dataclass(frozen=True)
class Format:
    name: str
    signature: bytes  # a pattern
    open: Callable[[BinaryIO], ImageFile]  # reads the header alone
    check: Callable[[bytes, ImageFile], None] = lambda data, page: None  # for damage its codec lets pass
    mend: Callable[[bytes], bytes] = lambda data: data  # a sound header that its codec cannot take
    shortcut: Callable[[bytes, ImageFile], Grey | None] = lambda data, page: None  # if it needs no check


def _open_tiff(file: BinaryIO) -> ImageFile:
    # Pillow knows 16-bit WhiteIsZero only in little-endian files.
    TiffImagePlugin.OPEN_INFO.setdefault((b"MM", 0, (1,), 1, (16,), ()), ("I;16B", "I;16B"))
    return TiffImagePlugin.TiffImageFile(file)


_FORMATS = (
    Format("PNG", rb"\x89PNG", PngImagePlugin.PngImageFile, check_png),
    Format("JPEG", rb"\xff\xd8\xff", JpegImagePlugin.JpegImageFile, check_jpeg, with_height, sound_grey),
    Format("TIFF", rb"II[*+]\0|MM\0[*+]", _open_tiff, check_tiff),
    Format("JPEG 2000", rb"\0\0\0\x0cjP  |\xff\x4f\xff\x51", Jpeg2KImagePlugin.Jpeg2KImageFile),
    Format("BMP", rb"BM", BmpImagePlugin.BmpImageFile),
    Format("PGM", rb"P[1-6]\s", PpmImagePlugin.PpmImageFile),
    Format("WebP", rb"RIFF....WEBP", WebPImagePlugin.WebPImageFile),
    Format("GIF", rb"GIF8[79]a", GifImagePlugin.GifImageFile),
)

_MISTAKES = (
    (rb"\Z", "the file is empty"),
    (rb"%PDF", "the file is a PDF; send the page as an image"),
    (rb"....ftyp", "the file is HEIC, AVIF or video; set the camera to save JPEG"),
    (rb"data:image|iVBORw0K|/9j/|SUkqA|TU0AK", "the image is in base64; send the file's own bytes"),
    (rb"\s*\{", "the file is JSON; send it with the content type application/json"),
    (rb"", f"the file is not an image in a known format ({', '.join(known.name for known in _FORMATS)})"),
)


def format_of(data: bytes) -> Format:
    for format in _FORMATS:
        if re.match(format.signature, data, re.DOTALL):
            return format
    detail = next(detail for signature, detail in _MISTAKES if re.match(signature, data, re.DOTALL))
    raise UnreadableScan(Reason.BAD_IMAGE, detail)
