"""A scan as a picture that any browser shows. This runs in a process of its own: see `pictures`."""

import io
import math

from PIL import Image

from thapal.desk.keying.pictures import Picture, Rectangle
from thapal.image.decode import decode

LONGEST_SIDE = 4000  # a parcel's label, a twentieth of its picture, stays legible
_SMALL_PIXELS = 400_000  # up to here PNG is quick enough, and it is exact
_JPEG_QUALITY = 88
_COARSE_SIDE = 300
_FAINTEST_MARK = 8  # in tones, of 255
_WORTH_ZOOMING = 0.7
# Around the town, in heights of its line: an address lies mostly above the town, and to either side.
_ABOVE, _BELOW, _BESIDE = 7, 3, 8


def render(file: bytes, turn: float, town: Rectangle | None) -> Picture:
    """`town` is in the scan's pixels, before it is turned."""
    scan = Image.fromarray(decode(file))
    scale = min(1.0, LONGEST_SIDE / max(scan.size))
    image = scan
    if scale < 1:
        size = max(1, round(scan.width * scale)), max(1, round(scan.height * scale))
        image = scan.resize(size, Image.Resampling.BOX)
    if turn % 360:
        image = image.rotate(turn, Image.Resampling.BILINEAR, expand=True, fillcolor=_commonest_tone(image))
    focus = _around(_turned(town, scan.size, scale, turn), image.size) if town else _written_part(image)
    encoded = io.BytesIO()
    if image.width * image.height <= _SMALL_PIXELS:
        image.save(encoded, "PNG", compress_level=1)
        return Picture(encoded.getvalue(), "image/png", focus)
    image.save(encoded, "JPEG", quality=_JPEG_QUALITY)
    return Picture(encoded.getvalue(), "image/jpeg", focus)


def _commonest_tone(image: Image.Image) -> int:
    tones = image.histogram()
    return tones.index(max(tones))


def _written_part(image: Image.Image) -> Rectangle | None:
    """None unless much of the scan is plainly empty paper."""
    step = max(1, max(image.size) // _COARSE_SIDE)
    coarse = image.reduce(step)  # which also averages away the paper's grain
    paper = _commonest_tone(coarse)
    if not (marks := coarse.point(lambda tone: 255 * (abs(tone - paper) > _FAINTEST_MARK)).getbbox()):
        return None
    left, top, right, bottom = (step * edge for edge in marks)
    margin = max(right - left, bottom - top) // 8
    left, top = max(0, left - margin), max(0, top - margin)
    width, height = min(image.width, right + margin) - left, min(image.height, bottom + margin) - top
    return (
        (left, top, width, height)
        if max(width / image.width, height / image.height) < _WORTH_ZOOMING
        else None
    )


def _turned(box: Rectangle, size: tuple[int, int], scale: float, turn: float) -> tuple[float, ...]:
    """The box's centre, measured from the picture's centre, and its width and height, once upright."""
    x, y, width, height = box
    right, down = (x + width / 2 - size[0] / 2) * scale, (y + height / 2 - size[1] / 2) * scale
    cos, sin = math.cos(math.radians(turn)), math.sin(math.radians(turn))
    return (
        right * cos + down * sin,
        down * cos - right * sin,
        scale * (width * abs(cos) + height * abs(sin)),
        scale * (width * abs(sin) + height * abs(cos)),
    )


def _around(town: tuple[float, ...], size: tuple[int, int]) -> Rectangle | None:
    right, down, width, height = town
    x, y = size[0] / 2 + right, size[1] / 2 + down
    reach = width / 2 + _BESIDE * height
    left, top = max(0, round(x - reach)), max(0, round(y - (_ABOVE + 0.5) * height))
    end, bottom = min(size[0], round(x + reach)), min(size[1], round(y + (_BELOW + 0.5) * height))
    return (left, top, end - left, bottom - top) if end > left and bottom > top else None
