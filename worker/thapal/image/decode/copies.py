"""Tells a copy of one side from another side. Scanners can store a side in colour, grey and one bit."""

import math

import cv2
import numpy as np

from thapal.arrays import Grey, Mask
from thapal.image.paper import dark_on_light, darkness_of

_SURVEY_PIXELS = 2_000_000
_SAME_SHAPE = 0.02  # the two proportions, as a logarithm
_FEW_LEVELS = 32
_FAINT, _STRONG = 40, 130  # darkness; what lies between may or may not survive a scanner's threshold
_SLACK = cv2.getStructuringElement(cv2.MORPH_CROSS, (3, 3))  # strokes are thicker in one bit
_LARGEST_SPECK = 8  # pixels
_MOST_LOST = 0.25  # of the strong ink


def richness(grey: Grey) -> tuple[bool, int]:
    """Of several copies, the one to read has the most: grey before two levels, then pixels."""
    return int(np.count_nonzero(cv2.calcHist([grey], [0], None, [256], [0, 256]))) > _FEW_LEVELS, grey.size


def is_copy(page: Grey, original: Grey) -> bool:
    """Whether `page` has most of the original's ink, and not one stroke of its own."""
    if np.array_equal(page, original):
        return True
    if abs(math.log(page.shape[1] * len(original) / (len(page) * original.shape[1]))) > _SAME_SHAPE:
        return False
    smaller = min(page, original, key=np.size)
    scale = min(1.0, math.sqrt(_SURVEY_PIXELS / smaller.size))
    size = max(round(smaller.shape[1] * scale), 1), max(round(len(smaller) * scale), 1)
    (own, near_own), (theirs, near_theirs) = _ink(page, size), _ink(original, size)
    added = cv2.connectedComponentsWithStats(cv2.subtract(own, near_theirs))[2][1:, cv2.CC_STAT_AREA]
    lost = np.count_nonzero(theirs & ~near_own)
    return bool(added.max(initial=0) <= _LARGEST_SPECK and lost < _MOST_LOST * np.count_nonzero(theirs))


def _ink(grey: Grey, size: tuple[int, int]) -> tuple[Mask, Mask]:
    """Where there is surely ink, and where there may be."""
    small = cv2.GaussianBlur(cv2.resize(grey, size, interpolation=cv2.INTER_AREA), (3, 3), 0)
    darkness, _ = darkness_of(dark_on_light(small))
    return (darkness > _STRONG).view(np.uint8), cv2.dilate((darkness > _FAINT).view(np.uint8), _SLACK)
