"""A scan as a picture that any browser shows. This runs in a process of its own: see `pictures`."""

import io
import math
from bisect import bisect_left
from itertools import accumulate

import numpy as np
from PIL import Image

from thapal.desk.keying.pictures import Picture, Rectangle
from thapal.image.decode import decode

LONGEST_SIDE = 4000  # a parcel's label, a twentieth of its picture, stays legible
_SMALL_PIXELS = 400_000  # up to here PNG is quick enough, and it is exact
_JPEG_QUALITY = 88
_DARKEST_PAPER, _DIM_PAPER, _LIT_PAPER = 30, 170, 188
_COARSE_SIDE = 300
_FAINTEST_MARK = 8  # in tones, of 255
_WORTH_ZOOMING = 0.75
_MARGIN = 0.15  # of the block's longer side, in case the machine missed a line of it

Extent = tuple[float, float, float, float]  # its centre, from the upright picture's centre; width; height


def render(file: bytes, turn: float, block: Rectangle | None) -> Picture:
    """`block` is in the scan's pixels, before it is turned."""
    scan = Image.fromarray(decode(file))
    scale = min(1.0, LONGEST_SIDE / max(scan.size))
    image = scan
    if scale < 1:
        size = max(1, round(scan.width * scale)), max(1, round(scan.height * scale))
        image = scan.resize(size, Image.Resampling.BOX)
    if turn % 360:
        image = image.rotate(turn, Image.Resampling.BILINEAR, expand=True, fillcolor=_commonest_tone(image))
    address = _turned(block, scan.size, scale, turn) if block else _written_part(image)
    focus = _around(address, image.size) if address else None
    image, encoded = _brightened(image, focus), io.BytesIO()
    if image.width * image.height <= _SMALL_PIXELS:
        image.save(encoded, "PNG", compress_level=1)
        return Picture(encoded.getvalue(), "image/png", focus)
    image.save(encoded, "JPEG", quality=_JPEG_QUALITY)
    return Picture(encoded.getvalue(), "image/jpeg", focus)


def _brightened(image: Image.Image, focus: Rectangle | None) -> Image.Image:
    """As if a dim address had been lit well. With no focus, the paper may be a small label on a dark belt."""
    x, y, width, height = focus or (0, 0, *image.size)
    darker = list(accumulate(image.crop((x, y, x + width, y + height)).histogram()))
    paper = bisect_left(darker, (0.9 if focus else 0.995) * darker[-1])
    if not _DARKEST_PAPER <= paper < _DIM_PAPER:
        return image
    # A straight line through the tones, bent at the paper, so that writing outside a shadow is not lost.
    tones = np.interp(range(256), (0, paper, 255), (0, _LIT_PAPER, 255))
    return image.point(tones.round().astype(int).tolist())


def _commonest_tone(image: Image.Image) -> int:
    tones = image.histogram()
    return tones.index(max(tones))


def _written_part(image: Image.Image) -> Extent | None:
    step = max(1, max(image.size) // _COARSE_SIDE)
    coarse = image.reduce(step)  # which also averages away the paper's grain
    paper = _commonest_tone(coarse)
    if not (marks := coarse.point(lambda tone: 255 * (abs(tone - paper) > _FAINTEST_MARK)).getbbox()):
        return None
    left, top, right, bottom = (step * edge for edge in marks)
    return (left + right - image.width) / 2, (top + bottom - image.height) / 2, right - left, bottom - top


def _turned(box: Rectangle, size: tuple[int, int], scale: float, turn: float) -> Extent:
    x, y, width, height = box
    right, down = (x + width / 2 - size[0] / 2) * scale, (y + height / 2 - size[1] / 2) * scale
    cos, sin = math.cos(math.radians(turn)), math.sin(math.radians(turn))
    return (
        right * cos + down * sin,
        down * cos - right * sin,
        scale * (width * abs(cos) + height * abs(sin)),
        scale * (width * abs(sin) + height * abs(cos)),
    )


def _around(extent: Extent, size: tuple[int, int]) -> Rectangle | None:
    """None if zooming would gain little."""
    right, down, width, height = extent
    x, y, margin = size[0] / 2 + right, size[1] / 2 + down, _MARGIN * max(width, height)
    left, end = max(0, round(x - width / 2 - margin)), min(size[0], round(x + width / 2 + margin))
    top, bottom = max(0, round(y - height / 2 - margin)), min(size[1], round(y + height / 2 + margin))
    shares = (end - left) / size[0], (bottom - top) / size[1]
    return (left, top, end - left, bottom - top) if 0 < min(shares) <= max(shares) < _WORTH_ZOOMING else None
