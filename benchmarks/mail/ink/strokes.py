"""Writing as the path of a pen's tip, so that glyphs of any origin can be bent and drawn with one pen."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import cv2
import numpy as np
from scipy.interpolate import make_interp_spline
from scipy.ndimage import gaussian_filter1d
from skimage.morphology import skeletonize

_SUBPIXEL_BITS = 4
_DOT = 1.5 * np.array([(-1, 0), (0, -1), (1, 0), (0, 1), (-1, 0)])  # thinning leaves a dot one pixel


@dataclass(frozen=True)
class Strokes:
    """`points` holds x and y, a row each. A capital reaches from y = -1 down to the baseline at y = 0."""

    points: np.ndarray
    lengths: tuple[int, ...]  # points in each stroke
    advance: float = 0.0

    def moved(self, x: float, y: float = 0.0) -> "Strokes":
        return Strokes(self.points + np.array((x, y)), self.lengths, self.advance)

    def scaled(self, across: float, down: float) -> "Strokes":
        return Strokes(self.points * (across, down), self.lengths, self.advance * across)

    def fitted(self, top: float, bottom: float, widest: float = np.inf) -> "Strokes":
        """Scaled to reach from `top` to `bottom`, and starting at x = 0."""
        low, (width, height) = self.points.min(0), np.ptp(self.points, axis=0) + 1e-6
        scale = (bottom - top) / height
        across = min(scale, widest / width)
        return Strokes((self.points - low) * (across, scale) + (0, top), self.lengths, width * across)

    def padded(self, gap: float) -> "Strokes":
        return replace(self.moved(gap / 2), advance=self.advance + gap)


def joined(parts: Iterable[Strokes], advance: float = 0.0) -> Strokes:
    parts = list(parts)
    points = np.concatenate([np.empty((0, 2)), *(part.points for part in parts)])
    return Strokes(points, tuple(length for part in parts for length in part.lengths), advance)


def curve(knots: Sequence[Sequence[float]] | np.ndarray) -> Strokes:
    """One smooth stroke through the knots."""
    count = len(knots)
    spline = make_interp_spline(range(count), knots, k=min(count - 1, 2))
    return Strokes(spline(np.linspace(0, count - 1, 4 * count)), (4 * count,))


def traced(ink: np.ndarray) -> Strokes:
    """The middle lines of a mask, in its pixels."""
    skeleton = skeletonize(ink).astype(np.uint8)
    paths = []
    for contour in cv2.findContours(skeleton, cv2.RETR_LIST, cv2.CHAIN_APPROX_NONE)[0]:
        path = gaussian_filter1d(contour[:, 0].astype(np.float32), 1.3, axis=0, mode="wrap")[::3]
        paths.append(np.vstack([path, path[0]]) if len(path) > 2 else path[0] + _DOT)
    return Strokes(np.concatenate([np.empty((0, 2)), *paths]), tuple(map(len, paths)))


def drawn(strokes: Strokes, size: tuple[int, int], pen: float) -> np.ndarray:
    """Coverage from 0 to 255, for strokes in pixels and a pen that many pixels wide."""
    canvas = np.zeros(size[::-1], np.uint8)
    points = np.rint(strokes.points * 2**_SUBPIXEL_BITS).astype(np.int32)
    paths = np.split(points, np.cumsum(strokes.lengths)[:-1])
    cv2.polylines(canvas, paths, False, 255, 1, cv2.LINE_AA, _SUBPIXEL_BITS)
    if (extra := round(pen - 0.6)) > 1:
        tip = cv2.getStructuringElement(cv2.MORPH_ELLIPSE if extra > 2 else cv2.MORPH_RECT, (extra, extra))
        canvas = cv2.dilate(canvas, tip)
    return canvas
