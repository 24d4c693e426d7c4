"""Connected pieces of ink, kept as horizontal runs: a word has few, so this beats labelling every pixel."""

from typing import NamedTuple

import numpy as np

from thapal.arrays import Ints, Mask
from thapal.compiled import kernel


class Pieces(NamedTuple):
    runs: Ints  # row, first column, column after the last, piece
    boxes: Ints  # left, top, right, bottom (the last two exclusive), area


def find_pieces(ink: Mask, cuts: Mask | None = None) -> Pieces:
    """The 8-connected pieces. Nothing connects across the left side of a column where `cuts` is 1."""
    return Pieces(*_connect(ink, np.zeros(ink.shape[1], np.uint8) if cuts is None else cuts))


@kernel
def paint(runs: Ints, values: Ints, height: int, width: int) -> Ints:
    """An image in which each piece's pixels hold that piece's value, and the rest 0."""
    image = np.zeros((height, width), values.dtype)
    for run in range(len(runs)):
        value = values[runs[run, 3]]
        for x in range(runs[run, 1], runs[run, 2]):
            image[runs[run, 0], x] = value
    return image


@kernel
def _connect(ink: Mask, cuts: Mask) -> tuple[Ints, Ints]:
    height, width = ink.shape
    runs = np.empty((np.count_nonzero(ink), 4), np.int32)
    parent = np.empty(len(runs), np.int32)
    edges = np.empty(2 * width + 2, np.int32)
    count = above = 0
    for y in range(height):
        found = previous = 0
        for x in range(width):  # written without branches, which ink would mispredict
            here = ink[y, x]
            edges[found] = edges[found + 1] = x
            found += (here ^ previous) + 2 * (here & previous & cuts[x])
            previous = here
        edges[found] = width
        row_start = count
        for edge in range(0, found, 2):
            first, after = edges[edge], edges[edge + 1]
            runs[count, 0], runs[count, 1], runs[count, 2], parent[count] = y, first, after, count
            reach_left = first + cuts[first]
            reach_right = after - (cuts[after] if after < width else 0)
            while above < row_start and runs[above, 2] < reach_left:
                above += 1
            other = above
            while other < row_start and runs[other, 1] <= reach_right:
                one, two = _root(parent, other), _root(parent, count)
                parent[max(one, two)] = min(one, two)
                other += 1
            count += 1
        above = row_start

    boxes = np.empty((count, 5), np.int32)
    pieces = 0
    for run in range(count):
        y, first, after = runs[run, 0], runs[run, 1], runs[run, 2]
        if parent[run] == run:
            piece = pieces
            pieces += 1
            boxes[piece, 0], boxes[piece, 1], boxes[piece, 2], boxes[piece, 4] = first, y, after, 0
        else:
            piece = runs[parent[run], 3]
        runs[run, 3] = piece
        boxes[piece, 0], boxes[piece, 2] = min(boxes[piece, 0], first), max(boxes[piece, 2], after)
        boxes[piece, 3] = y + 1
        boxes[piece, 4] += after - first
    return runs[:count], boxes[:pieces]


@kernel
def _root(parent: Ints, run: int) -> int:
    while parent[run] != run:
        parent[run] = parent[parent[run]]
        run = parent[run]
    return run
