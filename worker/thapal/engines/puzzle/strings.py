"""The paper's description of a letter: a string of stroke labels, cut into puzzle pieces of three."""

import math
from collections.abc import Sequence
from itertools import product

import numpy as np

from thapal.arrays import Ints, Mask
from thapal.compiled import kernel
from thapal.engines.glyphs import framed
from thapal.image.contours import trace
from thapal.image.thinning import thin

FRAME = 20  # the paper's, as are the next two
SEGMENT = 6  # pixels
MASK = 3
LABELS = "hvrl"  # level, upright, right slant \ and left slant /
ANCHOR = "$"
INKED = 0.15  # of the frame's darkest pixel; at a half, thin strokes break as the letter shrinks
SHORTEST_SEGMENT = 3  # pixels; a shorter end of a stroke has no slope worth the name

_NUMBERS = {"".join(piece): n for n, piece in enumerate(product(LABELS + ANCHOR, repeat=MASK))}
KINDS = len(_NUMBERS)


def skeleton(glyph: Mask) -> Mask:
    frame = framed([glyph], FRAME)[0]
    return thin((frame > INKED * frame.max()).view(np.uint8))


def segments(lines: Mask) -> list[Ints]:
    """The x and y of each side of the polygon, in the order of a clockwise walk round the thinned letter."""
    points, ends = trace(lines)
    found = []
    seen: set[tuple[int, int]] = set()
    for contour in np.split(points, ends[:-1]):
        stroke: list[tuple[int, int]] = []
        # The walk passes each line twice, once on either side. Only the first pass counts.
        path = contour.tolist()
        for (x, y), (last_x, last_y) in zip(path, path[:1] + path, strict=False):
            if fresh := (x, y) not in seen:
                # A thinned diagonal is a staircase. The corners stepped over are no second stroke.
                seen.update(((x, y), (x, last_y), (last_x, y)))
                stroke.append((x, y))
            if not fresh or len(stroke) == SEGMENT:
                found.append(stroke)
                stroke = []
        found.append(stroke)
    return [np.array(stroke) for stroke in found if len(stroke) >= SHORTEST_SEGMENT]


def memberships(slope: float) -> tuple[float, float, float]:
    """Equations 1 to 3: how far a stroke is horizontal, vertical and oblique."""
    steepness = abs(slope)
    angle = math.degrees(math.atan(steepness))
    return max(1 - steepness, 0), 1 - 1 / max(steepness, 1), 1 - abs(angle - 45) / 45


def label(slope: float) -> str:
    """Algorithm 1. Rows count downward, so a positive slope falls to the right."""
    grades = memberships(slope)
    return ("h", "v", "r" if slope > 0 else "l")[grades.index(max(grades))]


@kernel
def slope_of(points: Ints) -> float:
    """By least squares, along the longer axis so that an upright stroke has a slope too."""
    x = y = xx = xy = yy = 0
    for point in range(len(points)):
        across, down = points[point, 0], points[point, 1]
        x, y, xx, xy, yy = x + across, y + down, xx + across * across, xy + across * down, yy + down * down
    xx, xy, yy = len(points) * xx - x * x, len(points) * xy - x * y, len(points) * yy - y * y
    if xx >= yy:
        return xy / max(xx, 1)
    return yy / xy if xy else np.inf


def primitive_string(glyph: Mask) -> str:
    return "".join(label(slope_of(points)) for points in segments(skeleton(glyph)))


def puzzle_pieces(string: str) -> list[str]:
    anchored = ANCHOR + string + ANCHOR
    return [anchored[start : start + MASK] for start in range(len(anchored) - MASK + 1)]


def piece_counts(strings: Sequence[str]) -> Ints:
    """[string, kind of piece]: the multisets."""
    counts = np.zeros((len(strings), KINDS), np.uint8)
    for row, string in zip(counts, strings, strict=True):
        for piece in puzzle_pieces(string):
            row[_NUMBERS[piece]] += 1
    return counts
