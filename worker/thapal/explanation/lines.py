"""A panel for each stage of finding the lines of a block."""

from collections.abc import Iterator
from itertools import cycle

import cv2
import numpy as np

from thapal.arrays import Grey
from thapal.explanation.sheet import COLOURS, Panel, on_white
from thapal.image.page.lines import ROWS, Line
from thapal.recognition.trace import LinesFound


def line_panels(found: LinesFound) -> Iterator[Panel]:
    """A line's words share a colour."""
    yield Panel("Writing", "without paper and rules", on_white(found.sheet.darkness))
    yield Panel("Lines and words", "", _boxed(found.grey, found.lines))
    yield Panel("Lines", "as they are read", _stacked(found.lines))


def _boxed(grey: Grey, lines: list[Line]) -> Grey:
    picture = cv2.cvtColor(grey, cv2.COLOR_GRAY2RGB)
    for line, colour in zip(lines, cycle(COLOURS)):
        for span in line.words:
            cv2.rectangle(picture, line.box(span), colour, 1 + max(grey.shape) // 600)
    return picture


def _stacked(lines: list[Line]) -> Grey:
    picture = np.full((ROWS * len(lines), max(line.image.shape[1] for line in lines), 3), 255, np.uint8)
    for index, (line, colour) in enumerate(zip(lines, cycle(COLOURS))):
        strip = picture[index * ROWS : (index + 1) * ROWS]
        strip[:, : line.image.shape[1]] = line.image[..., None]
        for left, right in line.words:
            cv2.line(strip, (left, ROWS - 4), (right, ROWS - 4), colour, 2)
    return picture
