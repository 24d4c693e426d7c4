"""Follows the borders of the ink. OpenCV's version spends most of its time making an array a contour."""

from typing import NamedTuple

import numpy as np

from thapal.arrays import Ints, Mask
from thapal.compiled import kernel


class Contours(NamedTuple):
    points: Ints  # x, y of each border pixel, contour after contour; neighbours are one chain-code step apart
    ends: Ints  # where each contour's points end; its last point is its first again


def trace(ink: Mask) -> Contours:
    return Contours(*_follow(ink))


@kernel
def _follow(ink: Mask) -> tuple[Ints, Ints]:
    """Walks each border with the ink on its right hand, starting up a left edge not yet walked."""
    height, width = ink.shape
    row = width + 2
    padded = np.zeros((height + 2) * row, np.uint8)
    total = 0
    for y in range(height):
        for x in range(width):
            padded[(y + 1) * row + x + 1] = ink[y, x]
            total += ink[y, x]
    walked = np.zeros(len(padded), np.uint8)
    points = np.empty((5 * total, 2), np.int32)
    ends = np.empty(2 * total, np.int64)
    ahead = (-row, 1, row, -1)  # up, right, down, left
    across, down = (0, 1, 0, -1), (-1, 0, 1, 0)
    count = contours = 0
    for start in range(row, len(padded) - row):
        if padded[start] <= padded[start - 1] or walked[start]:
            continue
        at, heading = start, 0
        x, y = start % row - 1, start // row - 1
        points[count, 0], points[count, 1] = x, y
        count += 1
        while True:
            if heading == 0:
                walked[at] = 1
            left = (heading + 3) & 3
            if padded[at + ahead[heading] + ahead[left]]:
                at += ahead[heading] + ahead[left]
                x, y, heading = x + across[heading] + across[left], y + down[heading] + down[left], left
            elif padded[at + ahead[heading]]:
                at += ahead[heading]
                x, y = x + across[heading], y + down[heading]
            else:
                heading = (heading + 1) & 3
            if x != points[count - 1, 0] or y != points[count - 1, 1]:
                points[count, 0], points[count, 1] = x, y
                count += 1
            if at == start and heading == 0:
                break
        ends[contours] = count
        contours += 1
    return points[:count], ends[:contours]
