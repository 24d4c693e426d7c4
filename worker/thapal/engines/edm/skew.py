"""The skew check. Print has a true baseline and stems, so its projections are sharpest when straight."""

import cv2
import numpy as np

from thapal.arrays import Floats, Grey, Ints, Mask
from thapal.compiled import kernel
from thapal.image.word import Word

SPREAD = 11.0  # pixels to one spread of the straightened ink
SKEWS = np.tan(np.radians(np.arange(-12, 12.1, 0.5)))
SLANTS = np.tan(np.radians(np.arange(-24, 4.1, 2)))  # italics lean forward
SURE_GAIN = 1.02  # a shear must sharpen the projection by this factor to be believed
SHORTEST_LINE = 2.2  # width over height; one or two letters do not show which way their line runs
WIDEST = 6000  # pixels


def straightened(word: Word) -> Mask:
    """The word's ink level, upright and of standard size."""
    darkness = word.darkness * cv2.dilate(word.ink, np.ones((3, 3), np.uint8))
    ys, xs = np.nonzero(word.ink)
    skew = slant = 0.0
    if np.ptp(xs) > SHORTEST_LINE * np.ptp(ys):
        skew = sharpest_shear(ys, xs, SKEWS)
        slant = sharpest_shear(xs + skew * ys, ys - skew * xs, SLANTS)
    scale = min(SPREAD / word.band.spread, WIDEST / max(darkness.shape))
    return sheared(darkness, skew, slant, scale)


def sheared(darkness: Grey, skew: float, slant: float, scale: float = 1.0) -> Mask:
    """Takes out a skew (rows a column) and then a slant (columns a row)."""
    matrix = scale * np.array([[1, -slant], [0, 1]]) @ np.array([[1, skew], [-skew, 1]])
    left, top, width, height = cv2.boundingRect(darkness)
    corners = (
        np.array([(0, 0), (width, 0), (0, height), (width, height)]) + np.array([left, top])
    ) @ matrix.T
    wide, tall = np.ptp(corners, axis=0).astype(int) + 4
    placed = np.column_stack([matrix, 2 - np.round(corners.min(axis=0))])
    return cv2.threshold(cv2.warpAffine(darkness, placed, (wide, tall)), 118, 1, cv2.THRESH_BINARY)[1]


def sharpest_shear(across: Floats | Ints, along: Floats | Ints, slopes: Floats) -> float:
    """The slope along which the points pile up most; 0 unless it is clearly better than that."""
    sharpness = _sharpness(across.astype(np.float64), along.astype(np.float64), np.append(0, slopes))
    best = int(np.argmax(sharpness))
    return float(slopes[best - 1]) if sharpness[best] > SURE_GAIN * sharpness[0] else 0.0


@kernel
def _sharpness(across: Floats, along: Floats, slopes: Floats) -> Floats:
    """For each slope, the sum of squares of the projection along it."""
    reach = np.abs(across).max() + np.abs(slopes).max() * np.abs(along).max() + 1
    sharpness = np.empty(len(slopes))
    for index, slope in enumerate(slopes):
        counts = np.zeros(2 * int(reach) + 4)
        for point in range(len(across)):
            counts[int(across[point] - slope * along[point] + int(reach) + 1.5)] += 1
        sharpness[index] = (counts * counts).sum()
    return sharpness
