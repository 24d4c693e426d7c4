"""Slant from contour chain codes (Kimura, Shridhar and Chen, 1993).

The slant's tangent is the sideways travel of the rising steps over their rise. Single steps know only 45
degrees and underestimate, so steps are summed into short chords, and the estimate is repeated on the chords
as they would lie once corrected.
"""

import numpy as np

from thapal.arrays import Floats, Ints
from thapal.compiled import kernel
from thapal.image.contours import Contours

STEEPEST_SLANT = 1.3  # 52 degrees
ROUNDS = 4
RISING = 1.1  # a chord counts when it leans less than this from the estimate so far


def estimate_slant(contours: Contours, spread: float, skew: float = 0.0) -> float:
    """Columns to the right for each row up, once the skew is turned away."""
    across, rise = np.empty(len(contours.points), np.float32), np.empty(len(contours.points), np.float32)
    return _slant(contours.points, contours.ends, max(2, round(0.7 * spread)), skew, across, rise)


@kernel
def _slant(points: Ints, ends: Ints, chord: int, skew: float, across: Floats, rise: Floats) -> float:
    count = start = 0
    for end in ends:
        for point in range(start, end - chord, 2):
            dx, dy = points[point + chord, 0] - points[point, 0], points[point + chord, 1] - points[point, 1]
            right, up = dx + skew * dy, skew * dx - dy
            across[count], rise[count] = (right, up) if up > 0 else (-right, -up)
            count += 1
        start = end
    slant = 0.0
    for _ in range(ROUNDS):
        travel = height = 0.0
        for step in range(count):
            if abs(across[step] - slant * rise[step]) < RISING * rise[step]:
                travel += across[step] * rise[step]
                height += rise[step] * rise[step]
        if height > 0:
            slant = min(max(travel / height, -STEEPEST_SLANT), STEEPEST_SLANT)
    return slant
