"""What the puzzle engine sees, for `thapal explain`."""

import cv2
import numpy as np

from thapal.arrays import Grey, Mask
from thapal.engines.puzzle.strings import label, segments, slope_of
from thapal.image.thinning import thin

ZOOM = 6
PALE = 190


def pictures_of(ink: Mask) -> list[tuple[str, Grey]]:
    lines = thin(ink)
    thinned = np.where(lines, 0, np.where(ink, PALE + 30, 255)).astype(np.uint8)
    polygon = np.full((ink.shape[0] * ZOOM, ink.shape[1] * ZOOM), 255, np.uint8)
    sides = [(points[[0, -1]] * ZOOM + ZOOM // 2, label(slope_of(points))) for points in segments(lines)]
    cv2.polylines(polygon, [ends.astype(np.int32) for ends, _ in sides], False, (PALE,), 4, cv2.LINE_AA)
    for ends, letter in sides:
        x, y = ends.mean(axis=0).astype(int).tolist()
        cv2.putText(polygon, letter, (x - 5, y + 5), cv2.FONT_HERSHEY_SIMPLEX, 0.6, (0,), 1, cv2.LINE_AA)
    return [("Thinned", thinned), ("Polygon sides and their labels", polygon)]
