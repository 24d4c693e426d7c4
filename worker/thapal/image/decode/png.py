"""Checks any PNG, and decodes the commonest scan, plain 8-bit grey, in half of Pillow's time."""

import struct
from collections.abc import Iterator

import numpy as np
from isal import isal_zlib as zlib  # inflates twice as fast
from PIL.ImageFile import ImageFile

from thapal.arrays import Grey
from thapal.compiled import kernel
from thapal.limits import MAX_PIXELS, MAX_SIDE

_SIGNATURE = b"\x89PNG\r\n\x1a\n"
_SIZE, _KIND = slice(16, 24), slice(24, 29)  # of the file, within its header chunk
_PLAIN_GREY = bytes([8, 0, 0, 0, 0])  # 8 bits, grey, and the standard methods without interlacing
_CHANNELS = {0: 1, 2: 3, 3: 1, 4: 2, 6: 4}  # by colour type
_NO_EFFECT = {b"IHDR", b"IEND", b"gAMA", b"cHRM", b"sRGB", b"iCCP", b"bKGD", b"tIME"}  # on the grey levels
_NONE, _SUB, _UP, _AVERAGE, _PAETH = range(5)


def plain_grey_png(data: bytes) -> Grey | None:
    """The pixels, or None for any other kind of file."""
    if data[_KIND] != _PLAIN_GREY or not data.startswith(_SIGNATURE):
        return None
    width, height = struct.unpack(">II", data[_SIZE])
    if not 0 < width * height <= MAX_PIXELS or max(width, height) > MAX_SIDE:
        return None
    packed = []
    for kind, content in _chunks(data):
        if kind == b"IDAT":
            packed.append(content)
        elif kind not in _NO_EFFECT and not (kind == b"pHYs" and content[:4] == content[4:8]):
            return None
    rows = np.frombuffer(_inflated(packed, height * (1 + width)), np.uint8).reshape(height, 1 + width)
    grey = np.zeros((1 + height, width), np.uint8)
    if not _unfilter(rows, grey):
        raise ValueError("a row has an unknown filter")
    return grey[1:]


def check_png(data: bytes, page: ImageFile) -> None:
    """Every chunk is there with its checksum, and together they hold every row. Pillow checks neither."""
    packed = [content for kind, content in _chunks(data) if kind == b"IDAT"]
    page.load()
    # Rows that never came are left as zeros, so most files need not be inflated twice to count them.
    if not page.crop((0, page.height - 1, page.width, page.height)).tobytes().strip(b"\0"):
        depth, colour_type, *_ = data[_KIND]
        _inflated(packed, page.height * (1 + (page.width * depth * _CHANNELS[colour_type] + 7) // 8))


def _chunks(data: bytes) -> Iterator[tuple[bytes, memoryview]]:
    view, at, kind = memoryview(data), len(_SIGNATURE), b""
    while kind != b"IEND":
        length, kind = struct.unpack_from(">I4s", data, at)
        end = at + 8 + length
        if zlib.crc32(view[at + 4 : end]).to_bytes(4) != data[end : end + 4]:
            raise ValueError(f"the {kind!r} chunk fails its checksum")
        yield kind, view[at + 8 : end]
        at = end + 4


def _inflated(packed: list[memoryview], size: int) -> bytes:
    rows = zlib.decompressobj().decompress(b"".join(packed), size)
    if len(rows) < size:
        raise ValueError("the pixels end before the last row")
    return rows


@kernel
def _unfilter(rows: Grey, grey: Grey) -> bool:
    """Each of `rows` is a filter's number, then the pixels' differences from what that filter predicts.

    `grey` has a row of zeros above the picture.
    """
    height, width = rows.shape[0], rows.shape[1] - 1
    for y in range(height):
        method, differences, above, row = rows[y, 0], rows[y, 1:], grey[y], grey[y + 1]
        if method > _PAETH:
            return False
        left = corner = np.int64(0)
        for x in range(width):
            up = np.int64(above[x])
            if method == _PAETH:
                off_left, off_up, off_corner = (
                    abs(up - corner),
                    abs(left - corner),
                    abs(left + up - 2 * corner),
                )
                nearer = up if off_up <= off_corner else corner
                predicted = left if off_left <= min(off_up, off_corner) else nearer
            elif method == _AVERAGE:
                predicted = (left + up) >> 1
            else:
                predicted = left if method == _SUB else up if method == _UP else np.int64(0)
            left, corner = (predicted + np.int64(differences[x])) & 0xFF, up
            row[x] = left
    return True
