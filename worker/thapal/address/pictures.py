"""Pictures of what was found in a block, for `thapal explain`."""

from itertools import cycle

import cv2
import numpy as np

from thapal.address.lines import ROWS, Line, find_lines
from thapal.address.sheet import sheet_of
from thapal.arrays import Grey

_COLOURS = ((178, 114, 0), (0, 94, 213), (115, 158, 0), (167, 121, 204))  # told apart by the colour-blind too


def pictures(grey: Grey, *, headline: bool = False) -> dict[str, Grey]:
    """Each stage by its title, as an image in OpenCV's blue, green and red. A line's words share a colour."""
    lines = find_lines(grey, headline=headline)
    writing = cv2.bitwise_not(sheet_of(grey, headline=headline).darkness)
    return {
        "Writing, without paper and rules": cv2.cvtColor(writing, cv2.COLOR_GRAY2BGR),
        "Lines and words": _boxed(grey, lines),
        "Lines as they are read": _stacked(lines),
    }


def _boxed(grey: Grey, lines: list[Line]) -> Grey:
    picture = cv2.cvtColor(grey, cv2.COLOR_GRAY2BGR)
    for line, colour in zip(lines, cycle(_COLOURS)):
        for span in line.words:
            cv2.rectangle(picture, line.box(span), colour, 1 + max(grey.shape) // 600)
    return picture


def _stacked(lines: list[Line]) -> Grey:
    picture = np.full((ROWS * len(lines), max(line.image.shape[1] for line in lines), 3), 255, np.uint8)
    for index, (line, colour) in enumerate(zip(lines, cycle(_COLOURS))):
        strip = picture[index * ROWS : (index + 1) * ROWS]
        strip[:, : line.image.shape[1]] = line.image[..., None]
        for left, right in line.words:
            cv2.line(strip, (left, ROWS - 4), (right, ROWS - 4), colour, 2)
    return picture
