"""Resizing that is quick on large scans and keeps thin strokes."""

import cv2

from thapal.arrays import Grey


def shrunk(grey: Grey, width: int, height: int) -> Grey:
    """By halves, for which OpenCV has a fast path, and then by what is left."""
    while grey.shape[1] >= 2 * width and grey.shape[0] >= 2 * height:
        even = grey[: grey.shape[0] & ~1, : grey.shape[1] & ~1]
        grey = cv2.resize(even, None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA)
    return cv2.resize(grey, (width, height), interpolation=cv2.INTER_LINEAR)
