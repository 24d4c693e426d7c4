"""Tells an empty page of a multi-page file from one with writing."""

import math

import cv2
import numpy as np

from thapal.arrays import Grey

_SURVEY_PIXELS = 2_000_000
_PAPER_WINDOW = 31  # wider than a pen
_FAINTEST_MARK = 20  # grey levels from the paper; its grain, once blurred, stays under this
_SMALLEST_LETTER = 8  # pixels each way; specks, ruled lines and the scanner's edge are thinner


def is_blank(grey: Grey) -> bool:
    if grey.size > _SURVEY_PIXELS:
        scale = math.sqrt(_SURVEY_PIXELS / grey.size)
        grey = cv2.resize(grey, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)
    contrast = cv2.absdiff(cv2.GaussianBlur(grey, (3, 3), 0), cv2.medianBlur(grey, _PAPER_WINDOW))
    _, _, marks, _ = cv2.connectedComponentsWithStats((contrast > _FAINTEST_MARK).view(np.uint8))
    return not np.any(marks[1:, [cv2.CC_STAT_WIDTH, cv2.CC_STAT_HEIGHT]].min(axis=1) >= _SMALLEST_LETTER)
