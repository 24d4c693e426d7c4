"""Thins ink to lines one pixel wide (Zhang and Suen, 1984)."""

import numpy as np

from thapal.arrays import Mask
from thapal.compiled import kernel


@kernel
def thin(ink: Mask) -> Mask:
    height, width = ink.shape
    lines = np.zeros((height + 2, width + 2), np.uint8)
    lines[1:-1, 1:-1] = ink != 0
    ys, xs = np.nonzero(lines)
    doomed = np.empty(len(ys), np.int64)
    phase = idle = 0
    while idle < 2:
        count = 0
        for pixel in range(len(ys)):
            if lines[ys[pixel], xs[pixel]] and _is_spare(lines, ys[pixel], xs[pixel], phase):
                doomed[count] = pixel
                count += 1
        for pixel in doomed[:count]:
            # Asked again, because removing all at once would erase a 2 x 2 dot or cut a diagonal.
            if _is_spare(lines, ys[pixel], xs[pixel], -1):
                lines[ys[pixel], xs[pixel]] = 0
        idle = 0 if count else idle + 1
        phase = 1 - phase
    return lines[1:-1, 1:-1].copy()


@kernel
def _is_spare(lines: Mask, y: int, x: int, phase: int) -> bool:
    """Whether the pixel can go without shortening or breaking a line. Phases 0 and 1 peel opposite sides."""
    north, east, south, west = lines[y - 1, x], lines[y, x + 1], lines[y + 1, x], lines[y, x - 1]
    ring = (
        north, lines[y - 1, x + 1], east, lines[y + 1, x + 1],
        south, lines[y + 1, x - 1], west, lines[y - 1, x - 1],
    )  # fmt: skip
    neighbours = rises = 0
    for side in range(8):
        neighbours += ring[side]
        rises += ring[side] < ring[(side + 1) % 8]
    if rises != 1:
        return False
    if phase < 0:
        return True
    if not 3 <= neighbours <= 6:  # Lü and Wang's 3, not 2, keeps the ends of diagonals
        return False
    if phase == 0:
        return not (east and south and (north or west))
    return not (north and west and (east or south))
