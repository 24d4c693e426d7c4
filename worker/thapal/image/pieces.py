"""Connected pieces of ink, kept as horizontal runs: a word has few, so this beats labelling every pixel."""

from typing import NamedTuple

import numpy as np

from thapal.arrays import Ints, Mask
from thapal.compiled import kernel
from thapal.image.runs import find_runs, with_border


class Pieces(NamedTuple):
    runs: Ints  # row, first column, column after the last, piece
    boxes: Ints  # left, top, right, bottom (the last two exclusive), area


def find_pieces(ink: Mask, cuts: Mask | None = None) -> Pieces:
    """The 8-connected pieces. Nothing connects across the left side of a column where `cuts` is 1."""
    runs = find_runs(with_border(ink), cuts)
    cut = np.zeros(ink.shape[1] + 1, np.uint8)
    if cuts is not None:
        cut[:-1] = cuts
    boxes = np.empty((len(runs), 5), np.int32)
    return Pieces(runs, boxes[: _connect(runs, cut, np.empty(len(runs), np.int32), boxes)])


def paint(runs: Ints, values: Ints, height: int, width: int) -> Ints:
    """An image in which each piece's pixels hold that piece's value, and the rest 0."""
    image = np.zeros((height, width), values.dtype)
    _paint(runs, values, image)
    return image


@kernel
def _paint(runs: Ints, values: Ints, image: Ints) -> None:
    for run in range(len(runs)):
        value, row, x = values[runs[run, 3]], image[runs[run, 0]], runs[run, 1]
        while value and x < runs[run, 2]:
            row[np.uint64(x)] = value
            x += 1


@kernel
def _connect(runs: Ints, cuts: Mask, parent: Ints, boxes: Ints) -> int:
    """Notes each run's piece and each piece's box, and counts the pieces."""
    above = 0
    for run in range(len(runs)):
        y, first, after = runs[run, 0], runs[run, 1], runs[run, 2]
        parent[run] = own = run
        while runs[above, 0] < y - 1 or (runs[above, 0] < y and runs[above, 2] < first + cuts[first]):
            above += 1
        other = above
        while runs[other, 0] < y and runs[other, 1] <= after - cuts[after]:
            root = other
            while parent[root] != root:
                parent[root] = parent[parent[root]]
                root = parent[root]
            parent[max(root, own)] = own = min(root, own)
            other += 1

    pieces = 0
    for run in range(len(runs)):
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
    return pieces
