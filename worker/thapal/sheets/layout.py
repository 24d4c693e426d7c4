"""Where everything lies on a sheet, in millimetres from its top left. Printed sheets depend on these."""

from typing import NamedTuple

import cv2
import numpy as np

from thapal.arrays import Floats


class Rectangle(NamedTuple):
    left: float
    top: float
    width: float
    height: float

    @property
    def corners(self) -> Floats:
        """Clockwise from the top left."""
        steps = np.array([(0, 0), (1, 0), (1, 1), (0, 1)])
        return np.asarray(steps * (self.width, self.height) + (self.left, self.top), np.float64)

    def grown(self, by: float) -> "Rectangle":
        return Rectangle(self.left - by, self.top - by, self.width + 2 * by, self.height + 2 * by)


PAGE = Rectangle(0, 0, 210, 297)  # A4
MARK_PATTERNS = cv2.aruco.getPredefinedDictionary(cv2.aruco.DICT_4X4_50)
MARKS = tuple(Rectangle(left, top, 10, 10) for top in (10, 277) for left in (10, 190))  # pattern i is mark i
KEY = Rectangle(154, 10, 30, 30)
BOXES = tuple(Rectangle(left, 52 + 25.5 * row, 90, 16) for left in (12, 108) for row in range(9))
FRAME = 0.25  # the thickness of a box's line
OVERRUN = 1.5  # writing may stray this far out of its box, so nothing is printed there
