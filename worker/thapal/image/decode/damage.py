"""Looks for the damage in a TIFF that Pillow passes over, filling what is missing with grey or stale memory.

A check that fails raises an error.
"""

import zlib
from collections.abc import Iterable

from PIL.ExifTags import Base as Tag
from PIL.ImageFile import ImageFile
from PIL.TiffImagePlugin import TiffImageFile

from thapal.image.decode import libtiff

# Their decoders only warn of a broken row, and go on. LZW and PackBits fail outright.
_FORGIVING_COMPRESSIONS = {"tiff_ccitt", "group3", "group4", "jpeg", "tiff_jpeg"}
_WIDEST_PIXEL = 8  # bytes


def check_tiff(data: bytes, page: ImageFile) -> None:
    """Every strip lies within the file, and decodes without complaint."""
    assert isinstance(page, TiffImageFile)
    tags = page.tag_v2
    starts = tags.get(Tag.StripOffsets) or tags[Tag.TileOffsets]
    lengths = tags.get(Tag.StripByteCounts) or tags.get(Tag.TileByteCounts, ())
    if page.info["compression"] == "raw":  # where writers get the lengths wrong, and Pillow needs none
        width, height = tags[Tag.ImageWidth], tags[Tag.ImageLength]
        if not any(tile.extents and tile.extents[2:] == (width, height) for tile in page.tile):
            raise ValueError("the strips end before the last row")
        return
    if any(start + length > len(data) for start, length in zip(starts, lengths, strict=False)):
        raise ValueError("a strip runs past the end of the file")
    if "deflate" in page.info["compression"]:
        across, down = tags.get(Tag.TileWidth, 0), tags.get(Tag.TileLength, 0)  # tiles overhang the edges
        most = _WIDEST_PIXEL * (tags[Tag.ImageWidth] + across) * (tags[Tag.ImageLength] + down)
        _check_deflated((data[at : at + length] for at, length in zip(starts, lengths, strict=True)), most)
    libtiff.keep_off_stderr()
    if page.info["compression"] in _FORGIVING_COMPRESSIONS and libtiff.complains(data, page.tell()):
        raise ValueError("a strip has broken rows")


def _check_deflated(strips: Iterable[bytes], most_bytes: int) -> None:
    """libtiff stops at a strip's last pixel, just short of its checksum."""
    for strip in strips:
        inflater = zlib.decompressobj()
        most_bytes -= len(inflater.decompress(strip, max(most_bytes, 1)))
        if not inflater.eof:
            raise ValueError("a strip does not end where it should")
