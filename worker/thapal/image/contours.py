"""Follows the borders of the ink. OpenCV's version spends most of its time making an array a contour."""

from typing import NamedTuple

import numpy as np

from thapal.arrays import Ints, Mask
from thapal.compiled import kernel
from thapal.image.runs import find_runs, with_border

_WALKED = 2  # ink whose left edge is in a contour already


class Contours(NamedTuple):
    points: Ints  # x, y of each border pixel, contour after contour; neighbours are one chain-code step apart
    ends: Ints  # where each contour's points end; its last point is its first again


def trace(ink: Mask) -> Contours:
    bordered = with_border(ink)
    runs = find_runs(bordered)
    points, ends = np.empty((5 * np.count_nonzero(ink), 2), np.int32), np.empty(len(runs), np.int64)
    contours = _follow(bordered.ravel(), bordered.shape[1], runs, points, ends)
    return Contours(points[: ends[contours - 1] if contours else 0], ends[:contours])


@kernel
def _follow(pixels: Mask, row: int, runs: Ints, points: Ints, ends: Ints) -> int:
    """Walks each border with the ink on its right hand, starting up a left edge not yet walked."""
    count = contours = 0
    for run in range(len(runs)):
        x, y = np.int64(runs[run, 1]), np.int64(runs[run, 0])
        at = start = (y + 1) * row + x + 1
        if pixels[start] == _WALKED:
            continue
        across, down = 0, -1
        points[count, 0], points[count, 1] = x, y
        count += 1
        while True:
            if down < 0:
                pixels[np.uint64(at)] = _WALKED
            ahead, to_the_left = at + down * row + across, down - across * row
            if pixels[np.uint64(ahead + to_the_left)]:
                at, x, y = ahead + to_the_left, x + across + down, y + down - across
                across, down = down, -across
                points[count, 0], points[count, 1] = x, y
                count += 1
            elif pixels[np.uint64(ahead)]:
                at, x, y = ahead, x + across, y + down
                points[count, 0], points[count, 1] = x, y
                count += 1
            else:
                across, down = -down, across
            if at == start and down < 0:
                break
        ends[contours] = count
        contours += 1
    return contours
