"""Cuts the writing out of one box."""

import cv2
import numpy as np

from thapal.arrays import Grey
from thapal.sheets.layout import OVERRUN, Rectangle
from thapal.sheets.registration import DOTS, RegisteredSheet

# Lengths are in millimetres.
DRIFT = 2.5  # a curled page or a slipping feeder moves a box this far from where the marks put it
FRAME_REACH = 0.45  # to each side of a frame's middle
CLEAR_OF_FRAME = 1.5
STRETCH = 6.0  # of frame is taken to be straight
WIDEST_PEN = 2.5
FAINTEST_INK = 0.8  # of the paper's brightness
SPECK_AREA = 0.6
LEAST_INK_AREA = 3.0


def writing_in(sheet: RegisteredSheet, box: Rectangle) -> Grey | None:
    """The box and what strays just outside it, without the frame; or None if it was left empty."""
    view = sheet.view(box.grown(OVERRUN + DRIFT))
    window = round(WIDEST_PEN * DOTS) | 1
    paper: Grey = cv2.morphologyEx(
        cv2.blur(view, (3, 3)), cv2.MORPH_CLOSE, np.ones((window, window), np.uint8)
    )
    darkness = cv2.bitwise_not(cv2.divide(view | 1, paper | 1, scale=255))

    width, height, overrun = round(box.width * DOTS), round(box.height * DOTS), round(OVERRUN * DOTS)
    left, top = _frame_start(darkness.sum(axis=0), width), _frame_start(darkness.sum(axis=1), height)
    clear = round(CLEAR_OF_FRAME * DOTS)
    if (
        _ink_area(darkness[top + clear : top + height - clear, left + clear : left + width - clear])
        < LEAST_INK_AREA
    ):
        return None
    for row in (top, top + height):
        _erase_line(view, darkness, row)
    for column in (left, left + width):
        _erase_line(view.T, darkness.T, column)
    return view[top - overrun : top + height + overrun, left - overrun : left + width + overrun]


def _frame_start(projection: Grey, size: int) -> int:
    """Where the first of two dark lines lies, `size` apart."""
    first, count = round(OVERRUN * DOTS), round(2 * DRIFT * DOTS)
    smooth = np.convolve(projection, (1, 2, 3, 2, 1), "same")
    return first + int(np.argmax(np.minimum(smooth[first:][:count], smooth[first + size :][:count])))


def _erase_line(view: Grey, darkness: Grey, row: int) -> None:
    """Paints a line over with the lighter of its two sides, which keeps the strokes that cross it."""
    reach, stretch, wander = round(FRAME_REACH * DOTS), round(STRETCH * DOTS), round(OVERRUN * DOTS / 2)
    for start in range(0, view.shape[1], stretch):
        columns = slice(start, start + stretch)
        around = darkness[row - wander : row + wander + 1, max(0, start - stretch) : start + 2 * stretch]
        middle = row - wander + int(np.argmax(np.convolve(np.median(around, axis=1), (1, 2, 1), "same")))
        sides = view[[middle - reach, middle + reach], columns]
        view[middle - reach : middle + reach, columns] = sides.max(axis=0)


def _ink_area(darkness: Grey) -> float:
    ink = (cv2.blur(darkness, (2, 2)) > 255 * (1 - FAINTEST_INK)).astype(np.uint8)
    areas = cv2.connectedComponentsWithStats(ink)[2][1:, cv2.CC_STAT_AREA] / DOTS**2
    return float(areas[areas >= SPECK_AREA].sum())
