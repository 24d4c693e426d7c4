"""Turns a picture the way its camera was held, and makes its pixels square."""

from contextlib import suppress
from dataclasses import dataclass

import cv2
import numpy as np
from PIL.ExifTags import Base as Tag
from PIL.Image import Image

from thapal.arrays import Grey

# For each EXIF orientation: whether to mirror, and then the quarter turns anticlockwise.
_TURNS = {
    2: (True, 0),
    3: (False, 2),
    4: (True, 2),
    5: (True, 1),
    6: (False, 3),
    7: (True, 3),
    8: (False, 1),
}
_SIDEWAYS = (5, 6, 7, 8)
_NEARLY_SQUARE = 1.05  # a fine fax, 204 by 196 dpi, is not worth blurring
_MOST_OBLONG = 4.5  # 408 by 98 dpi is the limit of fax; beyond it the header is wrong


@dataclass(frozen=True)
class Geometry:
    orientation: int  # still to be applied after decoding
    pixel_height: float  # in pixel widths, once upright

    @classmethod
    def of(cls, page: Image) -> "Geometry":
        """Call it before a TIFF is decoded: Pillow turns that itself, and forgets that it did."""
        orientation, pixel_height = _orientation(page), _pixel_height(page)
        return cls(
            1 if page.format == "TIFF" else orientation,
            1 / pixel_height if orientation in _SIDEWAYS else pixel_height,
        )

    def size_for(self, grey: Grey) -> tuple[int, int]:
        """The width and height that `apply` gives. The coarser direction is stretched, so nothing is lost."""
        height, width = grey.shape[::-1] if self.orientation in _SIDEWAYS else grey.shape
        return round(width / min(self.pixel_height, 1)), round(height * max(self.pixel_height, 1))

    def apply(self, grey: Grey) -> Grey:
        size = self.size_for(grey)
        if self.orientation in _TURNS:
            mirrored, turns = _TURNS[self.orientation]
            grey = np.ascontiguousarray(np.rot90(grey[:, ::-1] if mirrored else grey, turns))
        return grey if self.pixel_height == 1 else cv2.resize(grey, size, interpolation=cv2.INTER_LINEAR)


def _orientation(page: Image) -> int:
    if page.format == "TIFF" or "exif" in page.info or "xmp" in page.info:
        with suppress(Exception):  # editors often break EXIF, and leave the picture whole
            return int(page.getexif().get(Tag.Orientation, 1))
    return 1


def _pixel_height(page: Image) -> float:
    for key in ("dpi", "resolution", "aspect", "jfif_density"):
        across, down = map(float, page.info.get(key, (0, 0)))
        if across > 0 and down > 0:
            oblong = max(across / down, down / across)
            return across / down if _NEARLY_SQUARE < oblong <= _MOST_OBLONG else 1.0
    return 1.0
