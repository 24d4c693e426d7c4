"""Groups the lines that run one way into blocks: each line with the one that it stands under."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from thapal.alphabets.cues import Cue
from thapal.recognition.address.reader import in_reading_order
from thapal.recognition.address.sections import heading_of
from thapal.recognition.lines.finds import ReadLine

FARTHEST_BELOW = 2.5  # heights, from middle to middle
BELOW_A_HEADING = 4.0
FARTHEST_BESIDE = 4.0  # heights, of a short piece from the line that it belongs to
UNLIKE_SIZE = 1.9
SHORT_PIECE = 14  # characters


class Extent(NamedTuple):
    left: float
    right: float
    middle: float
    height: float


def blocks_of(lines: Sequence[ReadLine]) -> list[list[ReadLine]]:
    """The lines are in reading order, and so are those of each block."""
    along = sum((line.strip.course.along * line.strip.course.length for line in lines), np.zeros(2))
    along /= max(float(np.linalg.norm(along)), 1e-9)
    down, courses = np.array([-along[1], along[0]]), [line.strip.course for line in lines]
    extents = [Extent(c.points[0] @ along, c.points[-1] @ along, c.centre @ down, c.height) for c in courses]
    headed = [heading_of(line) is not None for line in lines]

    links = [
        (cost, high, low)
        for low in range(len(lines))
        for high in range(low)
        if (cost := _cost(extents[high], extents[low], headed[high])) is not None
    ]
    below: dict[int, int] = {}
    for _, high, low in sorted(links):
        if high not in below and low not in below.values():
            below[high] = low
    blocks = []
    for first in sorted(set(range(len(lines))) - set(below.values())):
        blocks.append(block := [first])
        while block[-1] in below:
            block.append(below[block[-1]])

    for block in sorted(blocks, key=len):
        line, lone = lines[block[0]], len(block) == 1
        is_a_label = all(
            lines[at].opens_with(*_LABELS) > 0.5 and len(lines[at].transcript.text) <= 18 for at in block[:2]
        )
        if is_a_label or (lone and len(line.transcript.text) <= SHORT_PIECE):
            beside = (
                (gap, other)
                for other in blocks
                if other is not block
                for at in other
                if (gap := _gap(extents[block[0]], extents[at], is_a_label)) is not None
            )
            if nearest := min(beside, key=lambda pair: pair[0], default=None):
                nearest[1].extend(block)
                block.clear()
    return [_in_order([lines[at] for at in block]) for block in blocks if block]


_LABELS = (Cue.TO, Cue.FROM, Cue.FIELD, Cue.CITY, Cue.STATE)


def _in_order(lines: list[ReadLine]) -> list[ReadLine]:
    """A heading beside the first line comes before it, even if it stands a little lower."""
    ordered = in_reading_order(lines)
    if len(ordered) > 1 and heading_of(ordered[1]) and not heading_of(ordered[0]):
        first, second = ordered[0].strip.course, ordered[1].strip.course
        if (second.centre - first.centre) @ first.down < 0.6 * first.height:
            ordered[:2] = ordered[1::-1]
    return ordered


def _cost(high: Extent, low: Extent, headed: bool) -> float | None:
    height, unlike = (
        (high.height + low.height) / 2,
        max(high.height, low.height) / min(high.height, low.height),
    )
    step, apart = (
        (low.middle - high.middle) / height,
        max(high.left - low.right, low.left - high.right) / height,
    )
    if headed:
        fits = 0.5 < step < BELOW_A_HEADING and apart < 3 and unlike < 1.5 * UNLIKE_SIZE
    else:
        fits = 0.5 < step < FARTHEST_BELOW and apart < 1 and unlike < UNLIKE_SIZE
    return step + 0.06 * min(abs(high.left - low.left) / height, 15) + 0.5 * unlike if fits else None


def _gap(piece: Extent, line: Extent, is_a_label: bool) -> float | None:
    """A label belongs to the line on its right. Any other piece follows the line on its left."""
    height = (piece.height + line.height) / 2
    gap = (line.left - piece.right if is_a_label else piece.left - line.right) / height
    alike = max(piece.height, line.height) < UNLIKE_SIZE * min(piece.height, line.height)
    return (
        gap
        if -0.5 < gap < FARTHEST_BESIDE
        and abs(piece.middle - line.middle) < 0.7 * height
        and (alike or is_a_label)
        else None
    )
