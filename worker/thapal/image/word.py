"""A scan cleaned and measured, ready for any engine."""

import math
from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np

from thapal.arrays import Floats, Grey, Ints, Mask
from thapal.compiled import kernel
from thapal.errors import UnreadableScan
from thapal.image.band import Band
from thapal.image.cleaning import clean
from thapal.image.contours import trace
from thapal.image.paper import dark_on_light
from thapal.image.primitives import Primitives, segment, segment_under_headline
from thapal.image.slant import estimate_slant
from thapal.image.word_geometry import PLAIN, WordGeometry, usual_geometry
from thapal.verdict import Reason

WORKING_HEIGHT = 96
SURVEY_PIXELS = 300_000
WIDEST_SCAN = 8000  # columns at working size
LONGEST_LINE = 1600  # pixels of the line: about 80 letters

_NEIGHBOURS = np.ones((3, 3), np.uint8)


@dataclass(frozen=True)
class Word:
    scan: Grey  # at its own resolution, dark on light
    darkness: Grey  # at working size, like `ink`
    threshold: int
    ink: Mask
    band: Band
    slant: float
    to_line: Floats  # the 2 x 3 map from working pixels to the line: level, upright, of standard size
    line_width: int
    geometry: WordGeometry = PLAIN
    second_line: bool = False  # there is more writing, which `ink` leaves out

    @cached_property
    def line(self) -> Grey:
        """The network's view: darkness, as high as the geometry's line."""
        darkness = _dim_the_rest(self.darkness, self._near_ink, self.geometry.set_aside_darkness)
        return self._warp(darkness, 1.0, self.geometry.line_height)

    @cached_property
    def primitives(self) -> Primitives:
        cut = segment_under_headline if self.geometry.headline else segment
        zoom = self.geometry.primitive_zoom
        return cut(self.upright(zoom), self.geometry.line_spread * zoom)

    def upright(self, zoom: float, rows: int | None = None) -> Mask:
        """The ink as it lies in the line, `zoom` times as large, with room for long tails."""
        rows = rows or self.geometry.line_height * 5 // 4
        darkness = self._warp(_dim_the_rest(self.darkness, self._near_ink, 0.0), zoom, rows)
        return cv2.threshold(darkness, self.threshold * 0.9, 1, cv2.THRESH_BINARY)[1]

    @cached_property
    def _near_ink(self) -> Mask:
        return cv2.dilate(self.ink, _NEIGHBOURS)

    def _warp(self, darkness: Grey, zoom: float, rows: int) -> Grey:
        matrix = self.to_line * zoom
        matrix[1, 2] += (rows - self.geometry.line_height) / 2 * zoom
        shrink = self.band.spread / (self.geometry.line_spread * zoom)
        if shrink > 1.4:  # or thin strokes fall between the samples
            darkness = cv2.GaussianBlur(darkness, (3, 3) if shrink < 2.6 else (5, 5), 0)
        return cv2.warpAffine(darkness, matrix, (round(self.line_width * zoom), round(rows * zoom)))


def prepare(grey: Grey, geometry: WordGeometry | None = None, *, headline: bool = False) -> Word:
    """Cleans and measures one name, for a model's `geometry`. With none, `headline` chooses the usual one."""
    geometry = geometry or usual_geometry(headline)
    scan = dark_on_light(grey) if grey.size <= SURVEY_PIXELS else grey
    working, framed_out = scan, False
    if scan.shape[0] > WORKING_HEIGHT:
        scan, working, framed_out = _framed(scan, geometry)
    if working.shape[1] > WIDEST_SCAN:
        raise UnreadableScan(Reason.TOO_LARGE, "the image is far too wide for its height to be one name")
    darkness, threshold, ink, band, second_line = clean(working, geometry.headline)
    contours = trace(ink)
    slant = estimate_slant(contours, band.spread, band.skew)
    stretch = (geometry.stroke_pitch / _stroke_pitch(ink, *band, geometry.stroke_pitch)) ** 0.7
    stretch = min(max(stretch, 0.6), 1.45) * geometry.stretch
    to_line, width = _line_map(contours.points, band, slant, stretch, geometry)
    width += -width % geometry.frame_width
    if width > LONGEST_LINE:
        raise UnreadableScan(Reason.TOO_LARGE, "the writing is longer than any name: over 80 letters")
    return Word(
        scan, darkness, threshold, ink, band, slant, to_line, width, geometry, second_line or framed_out
    )


def _framed(grey: Grey, geometry: WordGeometry) -> tuple[Grey, Grey, bool]:
    """The scan dark on light, the part around its writing at working size, and whether a line is left out."""
    scale = min(1.0, math.sqrt(SURVEY_PIXELS / grey.size), WIDEST_SCAN / max(grey.shape))
    survey = _scaled(grey, scale)
    if grey.size > SURVEY_PIXELS and dark_on_light(survey) is not survey:
        grey, survey = cv2.bitwise_not(grey), cv2.bitwise_not(survey)
    _, _, ink, band, second_line = clean(survey, geometry.headline)
    left, top, width, height = cv2.boundingRect(ink)
    margin = 1.5 * band.spread
    rows = slice(max(0, int((top - margin) / scale)), int((top + height + margin) / scale) + 1)
    columns = slice(max(0, int((left - margin) / scale)), int((left + width + margin) / scale) + 1)
    # A skewed word is tall, so it is the spread and not the height that sets the size.
    shrink = min(1.0, 2 * geometry.line_spread * scale / band.spread)
    return grey, _scaled(grey[rows, columns], shrink), second_line


def _scaled(grey: Grey, scale: float) -> Grey:
    size = (max(1, round(grey.shape[1] * scale)), max(1, round(grey.shape[0] * scale)))
    return cv2.resize(grey, size, interpolation=cv2.INTER_AREA)


@kernel
def _stroke_pitch(ink: Mask, middle: float, skew: float, spread: float, usual: float) -> float:
    """The mean distance between strokes along the band, in spreads. Spaces count as no more than 3."""
    total, count = 3.0 * usual, 3  # a few ordinary strokes steady a short word
    for offset in (-0.6, -0.3, 0.0, 0.3, 0.6):
        last, inside = -1, False
        for x in range(ink.shape[1]):
            y = int(middle + skew * x + offset * spread + 0.5)
            on = 0 <= y < ink.shape[0] and ink[y, x] != 0
            if on and not inside:
                if last >= 0:
                    total += min((x - last) / spread, 3.0)
                    count += 1
                last = x
            inside = on
    return total / count


def _line_map(
    points: Ints, band: Band, slant: float, stretch: float, geometry: WordGeometry
) -> tuple[Floats, int]:
    middle, skew, spread = band
    scale, margin = geometry.line_spread / spread / math.sqrt(1 + skew * skew), geometry.line_margin
    down_x, down_y = -skew * scale, scale
    along_x, along_y = stretch * (scale + slant * down_x), stretch * (skew * scale + slant * down_y)
    left, right = _ends_along(points, along_x, along_y)
    top = (geometry.line_height - 1) / 2 - middle * scale
    matrix = np.array([[along_x, along_y, margin - left], [down_x, down_y, top]])
    return matrix, int(right - left) + 2 * margin


@kernel
def _ends_along(points: Ints, along_x: float, along_y: float) -> tuple[float, float]:
    left, right = np.inf, -np.inf
    for point in range(len(points)):
        x = along_x * points[point, 0] + along_y * points[point, 1]
        left, right = min(left, x), max(right, x)
    return left, right


def _dim_the_rest(darkness: Grey, near_ink: Mask, share: float) -> Grey:
    dimmed = darkness.copy()
    _dim(dimmed, near_ink, int(share * 256))
    return dimmed


@kernel
def _dim(darkness: Grey, near_ink: Mask, weight: int) -> None:
    for y in range(darkness.shape[0]):
        for x in range(darkness.shape[1]):
            darkness[y, x] = np.uint16(darkness[y, x] * np.uint16(256 if near_ink[y, x] else weight)) >> 8
