"""Pictures of what was found in a block, for `thapal explain`."""

from itertools import cycle

import cv2
import numpy as np

from thapal.arrays import Grey
from thapal.image.page.lines import ROWS, Line, find_lines
from thapal.image.page.sheet import sheet_of

_COLOURS = ((0, 114, 178), (213, 94, 0), (0, 158, 115), (204, 121, 167))  # told apart by the colour-blind too


def pictures(grey: Grey, *, headline: bool = False) -> dict[str, Grey]:
    """Each stage by its title, in RGB. A line's words share a colour."""
    lines = find_lines(grey, headline=headline)
    writing = cv2.bitwise_not(sheet_of(grey, headline=headline).darkness)
    return {
        "Writing, without paper and rules": cv2.cvtColor(writing, cv2.COLOR_GRAY2RGB),
        "Lines and words": _boxed(grey, lines),
        "Lines as they are read": _stacked(lines),
    }


def _boxed(grey: Grey, lines: list[Line]) -> Grey:
    picture = cv2.cvtColor(grey, cv2.COLOR_GRAY2RGB)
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
