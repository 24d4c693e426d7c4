"""Finds a file's pages from its headers, and holds them to the limits before any is decoded."""

import io
import warnings
from collections.abc import Iterator
from itertools import count

from PIL.ExifTags import Base as Tag
from PIL.Image import DecompressionBombError
from PIL.ImageFile import ImageFile
from PIL.TiffImagePlugin import TiffImageFile

from thapal.errors import UnreadableScan
from thapal.image.decode.formats import Format
from thapal.limits import MAX_PAGES, MAX_PIXELS, MAX_SIDE
from thapal.verdict import Reason

_THUMBNAIL_OR_MASK = 0b101  # bits of a TIFF page's NewSubfileType
_GREY_LAYOUTS = {0: "L;I", 1: "L"}  # by photometric interpretation
_LOST_TAGS = "(possibly )?corrupt EXIF|truncated file|tag data larger|tag offset"


def pages_of(data: bytes, format: Format) -> Iterator[ImageFile]:
    """Each page, not yet decoded."""
    if format.name != "TIFF":
        yield _only_page(data, format)
        return
    for number in _tiff_page_numbers(data, format):
        page = format.open(io.BytesIO(data))  # afresh, or one page's resolution lingers on the next
        page.seek(number)
        _keep_old_jpeg_grey(page)
        yield page


def check_size(width: int, height: int) -> None:
    if width * height > MAX_PIXELS or max(width, height) > MAX_SIDE:
        raise _too_large(f"the image is {width:,} by {height:,} pixels")


def _only_page(data: bytes, format: Format) -> ImageFile:
    try:
        page = format.open(io.BytesIO(data))
    except DecompressionBombError as error:
        raise _too_large("the image has too many pixels") from error
    check_size(*page.size)
    if getattr(page, "is_animated", False):
        raise UnreadableScan(Reason.BAD_IMAGE, f"the {format.name} file is an animation; send one picture")
    return page


def _keep_old_jpeg_grey(page: ImageFile) -> None:
    """Pillow takes all old-style JPEG for colour, and cannot unpack the one channel that libtiff gives."""
    assert isinstance(page, TiffImageFile)
    layout = _GREY_LAYOUTS.get(page.tag_v2.get(Tag.PhotometricInterpretation, -1))
    if page.info["compression"] == "tiff_jpeg" and layout:
        (tile,) = page.tile
        assert isinstance(tile.args, tuple)
        page._mode, page.tile = "L", [tile._replace(args=(layout, *tile.args[1:]))]


def _tiff_page_numbers(data: bytes, format: Format) -> list[int]:
    numbers, pixels = [], 0
    with warnings.catch_warnings():
        warnings.filterwarnings("error", _LOST_TAGS)  # Pillow would carry on without them
        tiff = format.open(io.BytesIO(data))
        assert isinstance(tiff, TiffImageFile)
        for number in count():
            try:
                tiff.seek(number)
            except EOFError:
                break
            if number == MAX_PAGES:
                raise UnreadableScan(
                    Reason.TOO_LARGE, f"the file has over {MAX_PAGES} pages; send each piece as its own scan"
                )
            check_size(*tiff.size)
            check_size(tiff.tag_v2.get(Tag.TileWidth, 0), tiff.tag_v2.get(Tag.TileLength, 0))
            pixels += tiff.width * tiff.height
            if not tiff.tag_v2.get(Tag.NewSubfileType, 0) & _THUMBNAIL_OR_MASK:
                numbers.append(number)
    if pixels > MAX_PIXELS:
        raise _too_large(f"the pages have {pixels:,} pixels together")
    return numbers or [0]


def _too_large(fact: str) -> UnreadableScan:
    return UnreadableScan(
        Reason.TOO_LARGE,
        f"{fact}, over the limit of {MAX_PIXELS:,} in all and {MAX_SIDE:,} a side; crop it or scale it down",
    )
