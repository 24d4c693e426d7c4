"""The texts of a piece's barcodes and square codes."""

import cv2
import numpy as np
import zxingcpp

from thapal.arrays import Floats, Grey
from thapal.image.page.faces import level_view
from thapal.image.page.strips import box_around
from thapal.image.scaling import shrunk

MOST_BARCODES = 8
LONGEST_TEXT = 512
MOST_PIXELS = 4_000_000
SQUARE_ENOUGH = 0.997  # the cosine of a tilt that the bars allow
CELL, QUIET = 10, 6  # pixels; cells of margin around a code
# Postal and courier codes. The retail ones are left out: rules and hatching can pass for them.
_FORMATS = zxingcpp.BarcodeFormats(
    [
        zxingcpp.BarcodeFormat.Code128,
        zxingcpp.BarcodeFormat.Code39,
        zxingcpp.BarcodeFormat.ITF,
        zxingcpp.BarcodeFormat.QRCode,
        zxingcpp.BarcodeFormat.DataMatrix,
        zxingcpp.BarcodeFormat.PDF417,
    ]
)


def barcodes_on(grey: Grey, outline: Floats, along: Floats) -> tuple[str, ...]:
    """Within the outline. Bars are read across, so the part is first set level with the writing."""
    if np.abs(along).max() > SQUARE_ENOUGH:
        left, top, width, height = box_around(outline, grey.shape)
        part = grey[top : top + height, left : left + width]
    else:
        part = level_view(grey, outline, along, 1.0, MOST_PIXELS).grey
    found = (
        code
        for area in _dense_areas(part)
        for code in zxingcpp.read_barcodes(area, _FORMATS, try_invert=False)
    )
    return tuple(dict.fromkeys(code.text[:LONGEST_TEXT] for code in found if code.text))[:MOST_BARCODES]


def _dense_areas(grey: Grey) -> list[Grey]:
    """Where edges crowd together over more than the height of a line. Searching only there is far quicker."""
    if min(grey.shape) < 4 * CELL:
        return []
    half = shrunk(grey, grey.shape[1] // 2, grey.shape[0] // 2)
    kernel = np.ones((3, 3), np.uint8)
    light, dark = cv2.dilate(half, kernel), cv2.erode(half, kernel)
    edges = cv2.compare(dark, cv2.convertScaleAbs(light, alpha=0.8, beta=-3), cv2.CMP_LT)
    crowded: Grey = (shrunk(edges, grey.shape[1] // CELL, grey.shape[0] // CELL) > 70).view(np.uint8)
    crowded = cv2.morphologyEx(
        cv2.morphologyEx(crowded, cv2.MORPH_CLOSE, kernel), cv2.MORPH_OPEN, np.ones((4, 4), np.uint8)
    )
    boxes = sorted(cv2.connectedComponentsWithStats(crowded)[2][1:].tolist(), key=lambda box: -box[4])
    return [
        np.ascontiguousarray(
            grey[
                max(y - QUIET, 0) * CELL : (y + h + QUIET) * CELL,
                max(x - QUIET, 0) * CELL : (x + w + QUIET) * CELL,
            ]
        )
        for x, y, w, h, _ in boxes[:MOST_BARCODES]
    ]
