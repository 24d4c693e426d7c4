"""A strip of a scan as the line network sees it. Light is evened out, and nothing is erased."""

import cv2
import numpy as np

from thapal.arrays import Grey
from thapal.image.paper import median_level

STRIP_ROWS = 32
WIDEST_STROKE = np.ones((11, 11), np.uint8)
FAINTEST_INK = 14  # of 255; anything paler is not stretched further, or bare paper would look written on
SAMPLES = (24, 64)  # rows and columns, at most
INK_WINDOW = 97  # columns over which ink is of one strength: a printed label may stand beside faint pencil


def strip_darkness(strip: Grey) -> Grey:
    """0 for paper, however it is lit, and near 255 for the darkest ink nearby."""
    paper: Grey = cv2.blur(cv2.morphologyEx(strip, cv2.MORPH_CLOSE, WIDEST_STROKE), (5, 5))
    shade = cv2.bitwise_not(cv2.divide(strip | 1, paper | 1, scale=255))
    shade = cv2.subtract(shade, np.full_like(shade, middle_level(shade)))
    darkest = cv2.dilate(shade[4:-4].max(axis=0, keepdims=True), np.ones((1, INK_WINDOW), np.uint8))
    level = cv2.blur(darkest.astype(np.float32), (INK_WINDOW // 2, 1))
    level = np.maximum(level, max(0.45 * float(darkest.max()), FAINTEST_INK))
    return np.minimum(shade * (255 / level), 255).astype(np.uint8)


def middle_level(grey: Grey) -> int:
    """The median of a grid of samples."""
    samples = grey[:: len(grey) // SAMPLES[0] + 1, :: grey.shape[1] // SAMPLES[1] + 1]
    return median_level(samples.flatten(), np.zeros(256, np.int64))
