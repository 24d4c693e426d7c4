"""Cuts a line out of the scan, straight and at the line network's size. Nothing is erased from it."""

import math
import re
from dataclasses import dataclass, replace
from functools import cached_property

import cv2
import numpy as np

from thapal.arrays import Floats, Grey
from thapal.image.marks.strikes import struck_spans
from thapal.image.page.blobs import Course
from thapal.image.page.contrast import STRIP_ROWS, middle_level, strip_darkness
from thapal.image.page.ink_measures import ink_band, stroke_pitch
from thapal.image.page.lines import SPREAD, Box, Line
from thapal.image.paper import ink_skewness
from thapal.image.word import Word

CUT_ROWS = 72  # of the first cut, which the strips are taken from
CUT_HEIGHTS = 1.7  # that it spans
END_MARGIN = 0.45  # heights; a detector often stops short of a first or last stroke
STRIP_SPREAD = 5.3  # rows: the ink's vertical deviation, as the network learnt it
SPREADS_A_HEIGHT = 5.0
STROKE_PITCH = 6.6  # columns from one upright stroke to the next
FAINTEST_RULE = 8  # of 255
LIGHT_INK_SKEWNESS = 0.5
WIDEST_CUT = 6000
# A strike leaves no gap for so many spreads, in these rows of a strip. Other lines are not searched for one.
SHORTEST_STRIKE, STRUCK_ROWS, STRIKE_DARKNESS = 7.0, slice(9, 23), 50
_FROM_THE_MIDDLE = np.arange(CUT_ROWS) - (CUT_ROWS - 1) / 2


@dataclass(frozen=True, eq=False)
class Strip:
    course: Course
    cut: Grey  # the line with room above and below, dark on light
    middles: Floats  # [column of the cut, xy] in the scan
    middle: float  # the row of the cut that the ink is centred on
    spread: float  # the ink's deviation about that row
    stretch: float  # of narrow writing, so that each letter has frames of its own
    scan: Grey | None = None  # which strikes are looked for in, unless its writing is light on dark

    def grey(self, rows: int, spread: float, stretch: float = 1.0) -> Grey:
        """Scaled so that the ink has that spread."""
        half = rows / 2 * self.spread / spread
        top, bottom = round(self.middle - half), round(self.middle + half)
        above, below = max(-top, 0), max(bottom - CUT_ROWS, 0)
        part = cv2.copyMakeBorder(self.cut[top + above : bottom], above, below, 0, 0, cv2.BORDER_REPLICATE)
        width = max(16, round(part.shape[1] * rows / len(part) * stretch))
        return cv2.resize(part, (width, rows), interpolation=cv2.INTER_AREA)

    def darkness(self) -> Grey:
        """What the line network is given."""
        return self._darkness

    @cached_property
    def _darkness(self) -> Grey:
        return strip_darkness(self.grey(STRIP_ROWS, STRIP_SPREAD, self.stretch))

    @cached_property
    def struck(self) -> list[tuple[float, float]]:
        """The stretches that a pen has struck out, in shares of its length."""
        if self.scan is None or not self.unbroken:
            return []
        # Only the paper beyond the line's ends tells a strike from a rule. There is none beyond the scan.
        step = float(np.linalg.norm(self.middles[-1] - self.middles[0])) / len(self.middles)
        beyond = np.outer(np.arange(1, CUT_ROWS + 1) * step, self.course.along)
        middles = np.vstack([self.middles[0] - beyond[::-1], self.middles, self.middles[-1] + beyond])
        inside = np.flatnonzero(
            ((middles >= 0) & (middles <= np.array(self.scan.shape[::-1]) - 1)).all(axis=1)
        )
        if len(inside) < CUT_ROWS:
            return []
        cut = _sampled(self.scan, middles[inside[0] : inside[-1] + 1], self.course.down * step)
        grey = replace(self, cut=cut).grey(48, 7.5)
        ends = np.reshape(struck_spans(grey), (-1, 2)) * cut.shape[1] / grey.shape[1] + inside[0] - CUT_ROWS
        if len(ends) and _is_ruled(cut, CUT_ROWS - inside[0], inside[-1] - CUT_ROWS - len(self.middles)):
            return []  # writing that crosses a rule looks struck out, so only the line network may say so
        return [(start, end) for start, end in (ends / len(self.middles)).tolist()]

    @cached_property
    def unbroken(self) -> list[tuple[float, float]]:
        """The stretches that may be struck out, as they have ink near the middle all along."""
        inked = (self._darkness[STRUCK_ROWS].max(axis=0) > STRIKE_DARKNESS).tobytes()
        shortest = math.ceil(SHORTEST_STRIKE * STRIP_SPREAD * self.stretch)
        runs = re.finditer(b"\1{%d,}" % shortest, inked)
        return [(run.start() / len(inked), run.end() / len(inked)) for run in runs]

    def part(self, start: float, end: float) -> "Strip":
        """Between those shares of its length."""
        columns = slice(round(start * len(self.middles)), round(end * len(self.middles)))
        return replace(self, cut=self.cut[:, columns], middles=self.middles[columns])

    def turned(self) -> "Strip":
        """The other way up."""
        cut, middle = cv2.flip(self.cut, -1), CUT_ROWS - self.middle
        return replace(
            self, course=self.course.reversed(), cut=cut, middles=self.middles[::-1], middle=middle
        )

    def corners(self, start: float = 0.0, end: float = 1.0, heights: float = 1.0) -> Floats:
        """Of the part between those shares of its length, in the scan."""
        last = len(self.middles) - 1
        first, final = (self.middles[min(max(round(share * last), 0), last)] for share in (start, end))
        down = self.course.down * self.course.height * heights / 2
        return np.array([first - down, final - down, final + down, first + down])


def _is_ruled(cut: Grey, before: int, after: int) -> bool:
    """Whether a line runs through the paper beyond either end of the writing. Those are so many columns."""
    shade = cv2.morphologyEx(cv2.blur(cut, (5, 1)), cv2.MORPH_BLACKHAT, np.ones((11, 1), np.uint8))
    darkest = shade.max(axis=0)
    lined = darkest > max(FAINTEST_RULE, 0.15 * float(np.quantile(darkest, 0.9)))
    margins = [lined[: max(before, 0) * 2 // 3], lined[len(lined) - max(after, 0) * 2 // 3 :]]
    return any(len(margin) >= 6 and margin.mean() > 0.8 for margin in margins)


def box_around(points: Floats, shape: tuple[int, ...]) -> Box:
    (xs, ys), (height, width) = points.T.tolist(), shape[:2]
    left, top = min(max(int(min(xs)), 0), width - 1), min(max(int(min(ys)), 0), height - 1)
    right, bottom = min(math.ceil(max(xs)), width), min(math.ceil(max(ys)), height)
    return Box(left, top, max(right - left, 1), max(bottom - top, 1))


def cut_strip(grey: Grey, course: Course) -> Strip:
    step = course.height * CUT_HEIGHTS / CUT_ROWS
    knots = course.points - course.points[0]
    margin = END_MARGIN * course.height
    xs = np.arange(-margin, course.length + margin, step)[:WIDEST_CUT]
    ys = np.interp(xs, knots @ course.along, knots @ course.down)
    middles = course.points[0] + np.outer(xs, course.along) + np.outer(ys, course.down)
    cut = _sampled(grey, middles, course.down * step)
    strip = _measured(course, cut, middles, CUT_ROWS / CUT_HEIGHTS / SPREADS_A_HEIGHT)
    return replace(strip, scan=grey) if strip.cut is cut else strip


def strip_of_a_word(word: Word) -> Strip:
    """Along the band that cleaning found, but with all that cleaning set aside."""
    left, _, width, _ = cv2.boundingRect(word.ink)
    points = np.array([(x, word.band.middle + word.band.skew * x) for x in (left, left + width)])
    return cut_strip(cv2.bitwise_not(word.darkness), Course(points, SPREADS_A_HEIGHT * word.band.spread))


def strip_of_a_line(line: Line, scan: Grey) -> Strip:
    """Of a line that has been cleaned, and so has lost its rules and whatever else was taken for them."""
    middles = line.middle @ line.to_scan[:2, :2].T + line.to_scan[:2, 2]
    height = SPREADS_A_HEIGHT * SPREAD * float(np.linalg.norm(line.to_scan[:2, :2] @ line.down))
    margin = (CUT_ROWS - len(line.image)) // 2
    cut = cv2.copyMakeBorder(line.image, margin, margin, 0, 0, cv2.BORDER_CONSTANT, value=(255,))
    return replace(_measured(Course(middles[[0, -1]], height), cut, middles, SPREAD), scan=scan)


def _sampled(grey: Grey, middles: Floats, down: Floats) -> Grey:
    """Large writing is shrunk first, or thin strokes would fall between the samples."""
    reach = np.abs(down) * CUT_ROWS / 2 + 2
    by_axis = np.ascontiguousarray(middles.T)
    bounds = np.array([by_axis.min(axis=1) - reach, by_axis.max(axis=1) + reach])
    left, top, width, height = box_around(bounds, grey.shape)
    window, shrink = grey[top : top + height, left : left + width], max(1, round(float(np.hypot(*down))))
    if shrink > 1 and min(window.shape) >= shrink:
        window = window[: height // shrink * shrink, : width // shrink * shrink]
        window = cv2.resize(window, (width // shrink, height // shrink), interpolation=cv2.INTER_AREA)
    else:
        shrink = 1
    origins = ((by_axis - [[left - 0.5], [top - 0.5]]) / shrink - 0.5).astype(np.float32)
    xs, ys = origins[:, None] + (down[:, None] / shrink * _FROM_THE_MIDDLE).astype(np.float32)[:, :, None]
    paper = (middle_level(window),)
    return cv2.remap(window, xs, ys, cv2.INTER_LINEAR, borderMode=cv2.BORDER_CONSTANT, borderValue=paper)


def _measured(course: Course, cut: Grey, middles: Floats, expected_spread: float) -> Strip:
    """The ink refines the detector's guess."""
    if ink_skewness(cut[CUT_ROWS // 4 : -CUT_ROWS // 4, ::2], 31) > LIGHT_INK_SKEWNESS:
        cut = cv2.bitwise_not(cut)
    middle, spread = ink_band(cut, expected_spread)
    pitch = stroke_pitch(cut, middle, spread)
    stretch = min(max((STROKE_PITCH / STRIP_SPREAD / pitch) ** 0.7, 0.85), 1.5) if pitch else 1.0
    return Strip(course, cut, middles, middle, spread, stretch)
