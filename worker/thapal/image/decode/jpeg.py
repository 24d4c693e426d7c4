"""Mends the JPEG headers that libjpeg cannot take, and looks for lost data that it would fill with grey."""

import io
import re
from collections.abc import Iterator
from contextlib import suppress

import numpy as np
import simplejpeg
from PIL.ImageFile import ImageFile
from PIL.JpegImagePlugin import JpegImageFile

from thapal.arrays import Grey

_START, _END, _SCAN, _LINE_COUNT, _ADOBE, _COMMENT = 0xD8, 0xD9, 0xDA, 0xDC, 0xEE, 0xFE
_SEQUENTIAL_FRAMES = {0xC0, 0xC1, 0xC9}
_FRAMES = set(range(0xC0, 0xD0)) - {0xC4, 0xC8, 0xCC}
_REMARKS = {*range(0xE0, 0xF0), _COMMENT} - {_ADOBE}  # no coded block depends on these
_WHOLE_SPECTRUM = b"\x00\x3f\x00"  # how a sequential scan's header must end

_MARKER = re.compile(rb"\xff[^\x00\x01\xd0-\xd8\xff]")  # of a segment; restarts are part of a scan
_RESTART = re.compile(rb"\xff([\xd0-\xd7])")
_LEFT_OVER = re.compile(r"(\d+) extraneous bytes before marker 0x(..)")
_LOSS = re.compile(r"Corrupt JPEG data|Premature end|Inconsistent progression")
_MOST_PADDINGS = 12  # taken out one by one; a progressive file has about ten scans
_FILLER = (127, 128)  # the level of a block that has no data


def with_height(data: bytes) -> bytes:
    """A sheet feeder learns the height at the sheet's end, and states it there in a DNL segment."""
    if b"\xff\xdc\x00\x04" not in data:
        return data
    frame = None
    for kind, start, _, end in _segments(data):
        if kind in _FRAMES:
            frame = start
        elif kind == _LINE_COUNT and frame is not None:
            height = data[start + 4 : start + 6]
            return data[: frame + 5] + height + data[frame + 7 : start] + data[end:]
    return data


def sound_grey(data: bytes, page: ImageFile) -> Grey | None:
    """The brightness of a file that libjpeg has no complaint of. It is decoded and checked in one pass."""
    if page.mode in ("L", "RGB"):
        with suppress(ValueError):
            return simplejpeg.decode_jpeg(data, "GRAY")[:, :, 0]  # type: ignore[no-any-return]
    return None


def check_jpeg(data: bytes, page: ImageFile) -> None:
    """libjpeg reports only its first complaint. So each harmless one is removed, and it is asked again."""
    if not _complaint(data, page):
        return
    data = _essentials(data)
    for _ in range(_MOST_PADDINGS):
        if not (complaint := _complaint(data, page)):
            return
        if left_over := _LEFT_OVER.search(complaint):
            # Cameras pad with zeros. Other bytes left over after a scan mean that the decoder lost step.
            padding = int(left_over[1])
            if (at := data.find(bytes(padding) + bytes.fromhex(f"ff{left_over[2]}"))) < 0:
                raise ValueError(complaint)
            data = data[:at] + data[at + padding :]
        elif _LOSS.search(complaint):
            raise ValueError(complaint)
        else:
            break
    _check_unaided(data)


def _complaint(data: bytes, page: ImageFile) -> str | None:
    """Runs through the coded blocks at an eighth of the size."""
    try:
        simplejpeg.decode_jpeg(data, "CMYK" if page.mode == "CMYK" else "GRAY", min_height=1, min_width=1)
    except ValueError as complaint:
        return str(complaint)
    return None


def _essentials(data: bytes) -> bytes:
    """The same picture without remarks and bytes between segments, and with regular scan headers."""
    kept, sequential = [bytes([0xFF, _START])], False
    for kind, start, body_end, end in _segments(data):
        sequential |= kind in _SEQUENTIAL_FRAMES
        if kind == _SCAN and sequential:
            kept += [data[start : body_end - len(_WHOLE_SPECTRUM)], _WHOLE_SPECTRUM, data[body_end:end]]
        elif kind not in _REMARKS:
            kept.append(data[start:end])
    return b"".join(kept)


def _check_unaided(data: bytes) -> None:
    """For a file that libjpeg will not finish quietly: no restart is missing, and the last block has data."""
    for _, _, body_end, end in _segments(data):
        restarts = b"".join(_RESTART.findall(data, body_end, end))
        if any(marker % 8 != number % 8 for number, marker in enumerate(restarts)):
            raise ValueError("a restart interval is missing")
    small = JpegImageFile(io.BytesIO(data))
    small.draft(None, (1, 1))
    if np.isin(np.asarray(small)[-1, -1], _FILLER).all():
        raise ValueError("the data ends before the last block")


def _segments(data: bytes) -> Iterator[tuple[int, int, int, int]]:
    """Each one's kind, start, the end of its stated length, and its end with the coded data of a scan."""
    at = 2
    while marker := _MARKER.search(data, at):
        kind, start = marker[0][1], marker.start()
        if kind == _END:
            yield kind, start, start + 2, start + 2
            return
        at = body_end = start + 2 + max(int.from_bytes(data[start + 2 : start + 4]), 2)
        if kind == _SCAN and (following := _MARKER.search(data, at)):
            at = following.start()
        yield kind, start, body_end, at
    raise ValueError("the file has no end marker")
