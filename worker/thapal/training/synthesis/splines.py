"""Smooth pen paths through a few points."""

import numpy as np

from thapal.arrays import Floats
from thapal.compiled import kernel
from thapal.training.synthesis.strokes import Strokes

STEPS = 4  # from each point to the next


@kernel
def through(points: Strokes, sharp: Floats) -> Strokes:
    """A Catmull-Rom spline through each stroke's points, with a corner wherever `sharp` is set."""
    strokes = np.ones((len(points) * STEPS, 3), np.float32)
    count = 0
    for end in range(len(points)):
        if end == 0 or not points[end, 2]:
            strokes[count, :2], strokes[count, 2] = points[end, :2], 0
            count += 1
            continue
        start = end - 1
        before = start - 1 if start and points[start, 2] and not sharp[start] else start
        after = end + 1 if end + 1 < len(points) and points[end + 1, 2] and not sharp[end] else end
        for step in range(1, STEPS + 1):
            t = step / STEPS
            for axis in range(2):
                a, b, c, d = points[before, axis], points[start, axis], points[end, axis], points[after, axis]
                bend = 2 * a - 5 * b + 4 * c - d + t * (3 * (b - c) + d - a)
                strokes[count, axis] = b + 0.5 * t * (c - a + t * bend)
            count += 1
    return strokes[:count]
