"""Which way the writing on a sheet runs."""

import cv2
import numpy as np

from thapal.arrays import Floats, Grey, Mask
from thapal.compiled import kernel

TILTS = np.radians(np.arange(-45, 45, 1.5))
SAMPLED_PIXELS = 2500
LEVEL_PREFERENCE = 0.8  # a few short words fit many angles about as well; this keeps them level
SIDEWAYS_LEAD = 1.12


def tilt_of(darkness: Grey, threshold: int) -> float:
    """The angle, clockwise and within 45 degrees, at which ink falls most sharply into rows or columns."""
    points = cv2.findNonZero(cv2.threshold(darkness[::2, ::2], threshold, 1, cv2.THRESH_BINARY)[1])
    if points is None:
        return 0.0
    points = points.reshape(-1, 2)
    points = points[:: len(points) // SAMPLED_PIXELS + 1].astype(np.float32)
    points += np.random.default_rng(0).random(points.shape, np.float32)  # or the pixel grid itself would win
    reach = sum(darkness.shape) // 2 + 4
    sharpness = _sharpness(points, TILTS, reach) + 0.5 * _sharpness(points, TILTS + np.pi / 2, reach)
    return float(TILTS[np.argmax(sharpness * (1 - LEVEL_PREFERENCE * TILTS**2))])


def is_sideways(ink: Mask, spread: float) -> bool:
    """Smearing along the lines keeps them apart; smearing across them leaves an even grey."""
    shrink = min(1.0, 1 / spread)
    size = max(1, round(ink.shape[1] * shrink)), max(1, round(ink.shape[0] * shrink))
    density = cv2.resize(cv2.blur(ink * 255, (int(spread) | 1,) * 2), size).astype(np.float32)
    along, across = (
        float(np.square(cv2.blur(density, window, borderType=cv2.BORDER_CONSTANT)).sum())
        for window in ((17, 3), (3, 17))
    )
    return across > SIDEWAYS_LEAD * along


@kernel
def _sharpness(points: Floats, angles: Floats, reach: int) -> Floats:
    """The energy of the steps in the ink's profile, seen along each angle."""
    sharpness = np.zeros(len(angles))
    for index, angle in enumerate(angles):
        profile = np.zeros(2 * reach + 1, np.int32)
        sine, cosine = np.sin(angle), np.cos(angle)
        for point in range(len(points)):
            profile[int(reach + points[point, 1] * cosine - points[point, 0] * sine)] += 1
        total = np.cumsum(profile)
        for row in range(4, len(total) - 4):
            sharpness[index] += (total[row + 4] - 2 * total[row] + total[row - 4]) ** 2
    return sharpness
