"""Takes the paper out of a scan, leaving how dark the ink is at each pixel."""

import cv2
import numpy as np

from thapal.arrays import Grey, Ints
from thapal.compiled import kernel

LIGHT_INK_SKEWNESS = 0.35  # dark ink gives a negative skewness, and the edge of a label about none
FAINTEST_INK = 10  # of 255: under this, what stands out from the paper is its grain
INK_QUANTILE = 0.8  # of the pixels past Otsu's threshold; the level there counts as full ink


def dark_on_light(grey: Grey) -> Grey:
    """Inverts light writing on a dark ground. Ink is the minority, so it makes the histogram's long tail."""
    window = _window(grey) // 2 | 1
    sample = np.ascontiguousarray(grey[::2, ::2])
    skewness = _residual_skewness(sample, cv2.blur(sample, (window, window), borderType=cv2.BORDER_REFLECT))
    return cv2.bitwise_not(grey) if skewness > LIGHT_INK_SKEWNESS else grey


def darkness_of(grey: Grey) -> tuple[Grey, int]:
    """Each pixel from 0 (paper, however lit) to 255 (full ink, however pale), and its Otsu threshold."""
    window = _window(grey)
    paper: Grey = cv2.morphologyEx(
        grey, cv2.MORPH_CLOSE, cv2.getStructuringElement(cv2.MORPH_RECT, (window, window))
    )
    darkness = cv2.bitwise_not(cv2.divide(grey | 1, paper | 1, scale=255))  # no zeros to divide by
    otsu, _ = cv2.threshold(darkness, 0, 1, cv2.THRESH_BINARY | cv2.THRESH_OTSU)
    levels, threshold = _stretch(darkness, int(otsu))
    return cv2.LUT(darkness, levels), threshold


def _window(grey: Grey) -> int:
    """Wider than any pen, narrower than a shadow."""
    return int(min(max(min(grey.shape) // 3, 9), 31)) | 1


@kernel
def _residual_skewness(grey: Grey, blurred: Grey) -> float:
    squares = cubes = np.int64(0)
    for y in range(grey.shape[0]):
        for x in range(grey.shape[1]):
            residual = np.int64(grey[y, x]) - np.int64(blurred[y, x])
            squares += residual * residual
            cubes += residual * residual * residual
    return float(cubes / grey.size / (squares / grey.size + 1.0) ** 1.5)


@kernel
def _stretch(darkness: Grey, otsu: int) -> tuple[Grey, int]:
    """The table that sends the paper's level to 0 and the ink's to 255, and where it sends `otsu`."""
    counts = np.zeros(256, np.int64)
    for y in range(darkness.shape[0]):
        for x in range(y % 2, darkness.shape[1], 2):
            counts[darkness[y, x]] += 1
    paper = _quantile(counts[: otsu + 1], 0.5)
    ink = otsu + 1 + _quantile(counts[otsu + 1 :], INK_QUANTILE)
    levels = np.zeros(256, np.uint8)
    if ink - paper < FAINTEST_INK or otsu == 255:
        return levels, 255
    for level in range(paper, 256):
        levels[level] = min(255, (level - paper) * 255 // (ink - paper))
    # A black box edge beside pale writing drags Otsu up, and two-level scans leave it at the floor.
    return levels, min(max(int(levels[otsu]), 60), 118)


@kernel
def _quantile(counts: Ints, share: float) -> int:
    wanted, seen = share * counts.sum(), 0
    for level in range(len(counts)):
        seen += counts[level]
        if seen >= wanted:
            return level
    return 0
