"""The 64 chain-code features of a span, and four more for its size and place in the line.

The contours are followed once a word, into a cumulative histogram of their four directions. Any box's 7 x 7
histogram is then a few subtractions. It is smoothed down to 4 x 4, divided by the box's height, and its
square root is taken, which brings the features nearer to the Gaussian that the MQDF assumes.
"""

import numpy as np

from thapal.arrays import Floats, Ints
from thapal.compiled import kernel
from thapal.image.contours import trace
from thapal.image.primitives import Primitives

BLOCKS, CELLS, DIRECTIONS = 7, 4, 4
CHAIN_FEATURES = CELLS * CELLS * DIRECTIONS
FEATURES = CHAIN_FEATURES + 4
GEOMETRY_WEIGHT = 0.14  # makes size and place vary within a class about as much as a chain feature does

# The direction of a step, by 3 * (dy + 1) + (dx + 1): 0 is level, 1 rises, 2 is upright, 3 falls.
_DIRECTION = np.array([3, 2, 1, 0, 0, 0, 1, 2, 3])
_SMOOTHING = np.exp(-0.5 * ((np.arange(BLOCKS) - 2 * np.arange(CELLS)[:, None]) / 0.95) ** 2)
_SMOOTHING = (_SMOOTHING / _SMOOTHING.sum(axis=1, keepdims=True) * 2).astype(np.float32)


def span_features(primitives: Primitives, spans: Ints) -> Floats:
    cumulative = np.zeros(np.add(primitives.ink.shape, 1), np.int64)
    _accumulate(*trace(primitives.ink), cumulative)
    features = np.zeros((len(spans), FEATURES), np.float32)
    _note_features(cumulative, spans, primitives.boxes, primitives.spread, features)
    return features


@kernel
def _accumulate(points: Ints, ends: Ints, counts: Ints) -> None:
    """[y, x]: the steps above row y and left of column x, as four 16-bit counts, one a direction.

    A count may overflow into its neighbour, but a block's difference cannot, and so comes out right.
    """
    start = 0
    for end in ends:
        for point in range(start, end - 1):
            x, y = points[point, 0], points[point, 1]
            direction = _DIRECTION[3 * (points[point + 1, 1] - y + 1) + points[point + 1, 0] - x + 1]
            counts[y + 1, x + 1] += 1 << (16 * direction)
        start = end
    for y in range(1, len(counts)):
        along = 0
        for x in range(counts.shape[1]):
            along += counts[y, x]
            counts[y, x] = counts[y - 1, x] + along


@kernel
def _note_features(cumulative: Ints, spans: Ints, boxes: Ints, spread: float, features: Floats) -> None:
    middle = (cumulative.shape[0] - 1) / 2
    xs, ys = np.empty(BLOCKS + 1, np.uint32), np.empty(BLOCKS + 1, np.uint32)
    across = np.empty(CELLS * DIRECTIONS, np.float32)
    for span in range(len(spans)):
        first, count, left, top, right, bottom = spans[span]
        for edge in range(BLOCKS + 1):
            xs[edge] = left + (2 * edge * (right - left) + BLOCKS) // (2 * BLOCKS)
            ys[edge] = top + (2 * edge * (bottom - top) + BLOCKS) // (2 * BLOCKS)
        for row in range(BLOCKS):
            across[:] = 0
            for column in range(BLOCKS):
                packed = cumulative[ys[row + 1], xs[column + 1]] - cumulative[ys[row + 1], xs[column]]
                packed -= cumulative[ys[row], xs[column + 1]] - cumulative[ys[row], xs[column]]
                for direction in range(DIRECTIONS):
                    steps = np.float32((packed >> (16 * direction)) & 0xFFFF)
                    for cell in range(CELLS):
                        across[direction * CELLS + cell] += _SMOOTHING[cell, column] * steps
            for cell in range(CELLS):
                for index in range(CELLS * DIRECTIONS):
                    features[span, cell * CELLS * DIRECTIONS + index] += _SMOOTHING[cell, row] * across[index]
        scale = np.float32(1 / max(bottom - top, 1.5 * spread))  # a flat scrap must not be blown up
        for index in range(CHAIN_FEATURES):
            features[span, index] = np.sqrt(features[span, index] * scale)

        gap, reach = 0, boxes[first, 2]
        for primitive in range(first + 1, first + count):
            gap, reach = max(gap, boxes[primitive, 0] - reach), max(reach, boxes[primitive, 2])
        features[span, -4] = GEOMETRY_WEIGHT * 4 * np.log((right - left) / spread + 0.5)
        features[span, -3] = GEOMETRY_WEIGHT * 1.5 * (top - middle) / spread
        features[span, -2] = GEOMETRY_WEIGHT * 1.5 * (bottom - middle) / spread
        features[span, -1] = GEOMETRY_WEIGHT * 3 * gap / spread
