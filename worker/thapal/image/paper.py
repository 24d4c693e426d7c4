"""Takes the paper out of a scan, leaving how dark the ink is at each pixel."""

import cv2
import numpy as np

from thapal.arrays import Grey, Ints
from thapal.compiled import kernel, subroutine

LIGHT_INK_SKEWNESS = 0.35  # dark ink gives a negative skewness, and the edge of a label about none
FAINTEST_INK = 10  # of 255: under this, what stands out from the paper is its grain
INK_QUANTILE = 0.8  # of the pixels past Otsu's threshold; the level there counts as full ink


def dark_on_light(grey: Grey) -> Grey:
    """Inverts light writing on a dark ground. Ink is the minority, so it makes the histogram's long tail."""
    skewness = ink_skewness(grey[::2, ::2], _window(grey) // 2 | 1)
    return cv2.bitwise_not(grey) if skewness > LIGHT_INK_SKEWNESS else grey


def ink_skewness(grey: Grey, window: int) -> float:
    """Of each pixel's difference from the window around it."""
    grey = np.array(grey, order="C")
    return _residual_skewness(grey, cv2.blur(grey, (window, window), borderType=cv2.BORDER_REFLECT))


def darkness_of(grey: Grey) -> tuple[Grey, int]:
    """Each pixel from 0 (paper, however lit) to 255 (full ink, however pale), and its Otsu threshold."""
    window = _window(grey)
    darkness = np.empty(grey.shape, np.uint8)
    sheets = np.empty((2, (len(grey) + window) * (grey.shape[1] + window)), np.uint8)
    _against_paper(grey if grey.flags.carray else grey.copy(), window, sheets[0], sheets[1], darkness)
    otsu, _ = cv2.threshold(darkness, 0, 1, cv2.THRESH_BINARY | cv2.THRESH_OTSU)
    levels = np.zeros(256, np.uint8)
    threshold = _stretch(darkness, int(otsu), np.zeros(256, np.int64), levels)
    return cv2.LUT(darkness, levels), threshold


def _window(grey: Grey) -> int:
    """Wider than any pen, narrower than a shadow."""
    return int(min(max(min(grey.shape) // 3, 9), 31)) | 1


@kernel
def _against_paper(grey: Grey, window: int, sheet: Grey, spare: Grey, darkness: Grey) -> None:
    """Divides each pixel by its paper: the scan, closed with a square. OpenCV takes three times as long.

    `sheet` and `spare` are flat, with room for the scan in a margin of half a window.
    """
    height, width = grey.shape
    stride = width + window
    corner = window // 2 * (stride + 1)
    for closing in range(2):  # the brightest in each window; then the darkest of those, as a negative
        for at in range(len(sheet)):
            sheet[at] = 0
        flip = np.uint8(255 * closing)
        for y in range(height):
            source, row = spare[y * stride :] if closing else grey[y], sheet[corner + y * stride :]
            for x in range(width):
                row[x] = source[x] ^ flip
        for step in (1, stride):
            covered = 1
            while covered < window:
                reach = min(covered, window - covered)
                further = sheet[reach * step :]
                for at in range(len(further)):
                    spare[at] = max(sheet[at], further[at])
                sheet, spare, covered = spare, sheet, covered + reach
        sheet, spare = spare, sheet
    for y in range(height):
        negative = spare[y * stride :]
        for x in range(width):  # the last bit is set, so that there are no zeros to divide by
            level, paper = np.float32(np.uint8(grey[y, x] | 1)), np.float32(np.uint8(~negative[x] | 1))
            darkness[y, x] = 255 - np.int32(level * np.float32(255) / paper + np.float32(0.5))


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
def _stretch(darkness: Grey, otsu: int, counts: Ints, levels: Grey) -> int:
    """Fills the table that sends the paper's level to 0 and the ink's to 255. Gives where it sends `otsu`."""
    for y in range(darkness.shape[0]):
        row = darkness[y, y % 2 :]
        for x in range((len(row) + 1) // 2):
            counts[row[np.uint64(2 * x)]] += 1
    paper = _quantile(counts[: otsu + 1], 0.5)
    ink = otsu + 1 + _quantile(counts[otsu + 1 :], INK_QUANTILE)
    if ink - paper < FAINTEST_INK or otsu == 255:
        return 255
    for level in range(paper, 256):
        levels[level] = min(255, (level - paper) * 255 // (ink - paper))
    # A black box edge beside pale writing drags Otsu up, and two-level scans leave it at the floor.
    return min(max(int(levels[otsu]), 60), 118)


@kernel
def median_level(levels: Grey, counts: Ints) -> int:
    """`levels` is flat, and `counts` is 256 zeros to work in."""
    for level in levels:
        counts[level] += 1
    return _quantile(counts, 0.5)


@subroutine
def _quantile(counts: Ints, share: float) -> int:
    total = seen = 0
    for level in range(len(counts)):
        total += counts[level]
    for level in range(len(counts)):
        seen += counts[level]
        if seen >= share * total:
            return level
    return 0
