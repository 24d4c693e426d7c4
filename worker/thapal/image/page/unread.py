"""Finds marks like writing that lie on none of a scan's lines. This checks the glance, and is not learnt.

Writing has edges that run every way. A rule, a fold or a shadow has edges that run one way.
"""

import math
from collections.abc import Sequence

import cv2
import numpy as np

from thapal.arrays import Floats, Grey, Ints
from thapal.image.page.blobs import Course, main_direction, usual_height
from thapal.image.page.faces import corners_of
from thapal.image.page.strips import box_around
from thapal.image.scaling import shrunk

HEIGHT, CELL = 16, 4  # pixels that the usual line is scaled to; those that are taken together
MOST_PIXELS = 200_000
FRACTION_BITS = 4
WINDOW = (4, 4)  # cells
TALLEST = 1.3  # of the usual line; a taller one may be two that ran together
LINE_WIDTH = 1.15  # heights that count as read, around a line's middle
LIKE_WRITING = 0.2  # of how busy the usual line is


def unread_spots(
    grey: Grey, block: Sequence[Course], others: Sequence[Course] = (), places: Sequence[Floats] = ()
) -> list[Course]:
    """A short line like the block's, through each spot that is about as busy as they are. Largest first.

    `others` were found too. `places` are outlines to keep within.
    """
    places = places or [corners_of(grey)]
    left, top, width, height = box_around(np.vstack(places), grey.shape)
    tallest = TALLEST * (usual := usual_height(block))
    scale = min(HEIGHT / usual, math.sqrt(MOST_PIXELS / (width * height)))
    size = max(round(width * scale / CELL), 1), max(round(height * scale / CELL), 1)
    small = shrunk(grey[top : top + height, left : left + width], size[0] * CELL, size[1] * CELL)
    across, down = (slopes.astype(np.float32) for slopes in cv2.spatialGradient(small))
    products = [
        np.asarray(cv2.resize(one * other, size, interpolation=cv2.INTER_AREA), np.float32)
        for one, other in ((across, across), (down, down), (across, down))
    ]
    origin, to_cells = np.array([left, top]), np.divide(size, (width, height))

    def in_cells(points: Floats) -> Ints:
        return np.asarray(((points - origin) * to_cells - 0.5) * 2**FRACTION_BITS, np.int32)

    unread, middles = np.zeros((2, size[1], size[0]), np.uint8)
    for place in places:
        cv2.fillConvexPoly(unread, cv2.convexHull(in_cells(place)), (1,), shift=FRACTION_BITS)
    for line in (line for line in (*block, *others) if not line.is_tangled):
        thickness = max(round(LINE_WIDTH * min(line.height, tallest) * scale / CELL), 1)
        cv2.polylines(unread, [in_cells(line.points)], False, (0,), thickness, shift=FRACTION_BITS)
    cv2.polylines(middles, [in_cells(line.points) for line in block], False, (1,), shift=FRACTION_BITS)
    written = cv2.mean(_busyness(products), middles)[0]
    busy = _busyness([product * unread for product in products]) > LIKE_WRITING * max(written, 1.0)
    if not busy.any():
        return []
    _, _, boxes, centres = cv2.connectedComponentsWithStats(busy.view(np.uint8))
    along, spots = main_direction(block), []
    for at in np.argsort(-boxes[1:, cv2.CC_STAT_AREA]) + 1:
        reach = along * (np.abs(along) @ (boxes[at, 2:4] / to_cells) + usual) / 2
        spots.append(Course(origin + centres[at] / to_cells + np.array([-reach, reach]), usual))
    return spots


def _busyness(products: Sequence[Floats]) -> Floats:
    """The lesser eigenvalue of the structure tensor."""
    across, down, both = (cv2.blur(product, WINDOW) for product in products)
    return np.asarray(across + down - np.hypot(across - down, 2 * both))
