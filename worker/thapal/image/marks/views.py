"""Other ways to look at a name that cannot be read as it came: mended, turned, or both."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import cv2
import numpy as np

from thapal.arrays import Grey
from thapal.image.marks.boxes import closed_up, without_boxes
from thapal.image.marks.gaps import with_dots_joined, with_streaks_filled
from thapal.image.paper import dark_on_light, darkness_of

MOST_PIXELS = 600_000
SMALLEST_SIDE = 12
UPRIGHT_SHAPE = 0.7  # the ink's height over its width, past which it may run up or down the image


class NameView(NamedTuple):
    grey: Grey
    turn: int  # degrees anticlockwise from the scan
    mended: bool


def other_views(grey: Grey) -> Iterator[NameView]:
    """The likeliest first. Each is made only when it is asked for."""
    if grey.size > MOST_PIXELS:
        scale = math.sqrt(MOST_PIXELS / grey.size)
        size = max(round(grey.shape[1] * scale), 1), max(round(len(grey) * scale), 1)
        grey = cv2.resize(grey, size, interpolation=cv2.INTER_AREA)
    if min(grey.shape) < SMALLEST_SIDE:
        return
    grey = dark_on_light(grey)
    darkness, threshold = darkness_of(grey)
    moments = cv2.moments((darkness > threshold).view(np.uint8), binaryImage=True)
    if not moments["m00"]:
        return
    tall = moments["mu02"] > UPRIGHT_SHAPE**2 * moments["mu20"] or len(grey) > grey.shape[1]
    joined = with_dots_joined(grey)
    joined = with_streaks_filled(grey) if joined is None else joined
    for turn in (90, 270, 0, 180) if tall else (0, 180):
        turned = _turned(grey, turn)
        if (unboxed := without_boxes(turned)) is not None:
            yield NameView(closed_up(unboxed), turn, True)
        if joined is not None:
            yield NameView(_turned(joined, turn), turn, True)
        if turn:
            yield NameView(turned, turn, False)


def _turned(grey: Grey, degrees: int) -> Grey:
    return np.ascontiguousarray(np.rot90(grey, degrees // 90))
