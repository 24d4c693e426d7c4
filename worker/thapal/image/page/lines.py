"""Finds the lines of a block or a page, and the words of each line.

for line in find_lines(grey):
    for span in line.words:
        image, box = line.cut(span), line.box(span)
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import cv2
import numpy as np

from thapal.arrays import Floats, Grey, Ints, Mask
from thapal.compiled import kernel
from thapal.errors import UnreadableScan
from thapal.image.contours import trace
from thapal.image.page.ridges import Ridge, find_ridges, owners_of_runs
from thapal.image.page.sheet import Sheet, sheet_of
from thapal.image.page.spaces import Clusters, Span, clusters_of, space_width, words_of
from thapal.image.slant import estimate_slant
from thapal.verdict import Reason

SPREAD = 7.5  # pixels of a line's image to one spread of its ink
ROWS = 64
MARGIN = 10
SCAN_ZOOM = 1.3
OVERHANG = 16
BENDS_PAST = 45.0  # spreads; a shorter line is taken to be straight
NARROWEST_LINE = 3.5  # spreads: more than one letter
WIDEST_LINE = 6000


class Box(NamedTuple):
    x: int
    y: int
    width: int
    height: int


@dataclass(frozen=True)
class Line:
    image: Grey  # this line's writing alone, black on white: straight, upright and `ROWS` high
    ink: Mask
    clusters: Clusters
    space: float  # columns; a wider gap probably parts two words
    middle: Floats  # [column] where the image's middle row lies in the sheet, as x and y
    down: Floats  # the step in the sheet from one row of the image to the next
    to_scan: Floats

    @property
    def words(self) -> list[Span]:
        return words_of(self.clusters, self.space)

    @property
    def span(self) -> Span:
        return Span(int(self.clusters.lefts[0]), int(self.clusters.rights[-1]))

    def cut(self, span: Span) -> Grey:
        """Those columns on clean paper, ready for `prepare`."""
        span = self._with_overhangs(span)
        part = self.image[:, max(span.left - 2, 0) : span.right + 2]
        return cv2.copyMakeBorder(part, 0, 0, MARGIN, MARGIN, cv2.BORDER_CONSTANT, value=(255,))

    def cut_from(self, scan: Grey, span: Span) -> Grey:
        """The same part of the image that was given, paper, rules and neighbours' tails and all."""
        span = self._with_overhangs(span)
        left, right = max(span.left - 4, 0), min(span.right + 4, len(self.middle) - 1)
        along = (self.middle[right] - self.middle[left]) / (right - left)
        centre = self.middle[left : right + 1].mean(axis=0)
        corner = centre - along * (right - left) / 2 - self.down * ROWS / 2
        to_sheet = np.column_stack([along / SCAN_ZOOM, self.down / SCAN_ZOOM, corner])
        back = (self.to_scan @ np.vstack([to_sheet, (0, 0, 1)]))[:2]
        fine = int(np.clip(np.hypot(*back[:, 0]), 1, 4))  # samples a pixel, so that thin strokes are met
        size = int((right - left) * SCAN_ZOOM), int(ROWS * SCAN_ZOOM)
        part = cv2.warpAffine(
            scan,
            back / (fine, fine, 1),
            (size[0] * fine, size[1] * fine),
            flags=cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP,
            borderMode=cv2.BORDER_REPLICATE,
        )
        return cv2.resize(part, size, interpolation=cv2.INTER_AREA)

    def box(self, span: Span) -> Box:
        """Around their ink, in the pixels of the image that was given."""
        points = self._in_sheet(self._with_overhangs(span)) @ self.to_scan[:2, :2].T + self.to_scan[:2, 2]
        left, top = np.maximum(points.min(axis=0), 0).astype(int).tolist()
        right, bottom = np.ceil(points.max(axis=0)).astype(int).tolist()
        return Box(left, top, max(right - left, 1), max(bottom - top, 1))

    def _with_overhangs(self, span: Span) -> Span:
        """The bar of a T and the tail of a J reach out over a space."""
        lefts, rights, _ = self.clusters
        first = max(span.left - OVERHANG, int(rights[lefts < span.left].max(initial=-2)) + 2)
        last = min(
            span.right + OVERHANG, int(lefts[rights > span.right].min(initial=len(self.middle) + 2)) - 2
        )
        left, right = span
        while left > first and self.ink[:, left - 1].any():
            left -= 1
        while right < last and self.ink[:, right].any():
            right += 1
        return Span(left, right)

    def _in_sheet(self, span: Span) -> Floats:
        rows, columns = np.nonzero(self.ink[:, span.left : span.right])
        if not len(rows):
            return self.middle[span.left : span.right]
        return np.asarray(self.middle[columns + span.left] + np.outer(rows - ROWS / 2, self.down))


def find_lines(grey: Grey, *, headline: bool = False, upside_down: bool = False) -> list[Line]:
    """From the top down. With `headline`, the bar that joins a word's letters is not taken for a rule.

    Writing that runs up or down the image is turned level, which may leave it on its head: shapes alone
    cannot tell. `upside_down` gives the other way up. Raises `UnreadableScan` if there is no writing.
    """
    return lines_of(sheet_of(grey, headline=headline, upside_down=upside_down))


def lines_of(sheet: Sheet) -> list[Line]:
    ridges = find_ridges(sheet)
    owners = owners_of_runs(sheet, ridges)
    found = (_line(sheet, ridge, owners == index) for index, ridge in enumerate(ridges))
    lines = [line for line in found if line is not None]
    if not lines:
        raise UnreadableScan(Reason.BLANK, "there is no writing in the image")
    space = space_width([line.clusters for line in lines], SPREAD)
    return [replace(line, space=space) for line in _in_reading_order(lines)]


def _in_reading_order(lines: list[Line]) -> list[Line]:
    """Rows are compared along the writing's own slope, and of two level lines the left comes first."""
    run = sum((line.middle[-1] - line.middle[0] for line in lines), np.zeros(2))
    slope = run[1] / run[0] - 0.02
    return sorted(lines, key=lambda line: float(line.middle.mean(axis=0) @ (-slope, 1)))


def _line(sheet: Sheet, ridge: Ridge, owned: Mask) -> Line | None:
    runs = sheet.pieces.runs[owned]
    if len(runs) < 3 * sheet.spread:
        return None
    left, right = int(runs[:, 1].min()), int(runs[:, 2].max())
    if right - left < NARROWEST_LINE * sheet.spread:
        return None
    curve, spread = _course(runs, ridge, sheet.spread)
    corner = max(left - 3, 0), max(int(runs[0, 0]) - 3, 0)
    window = sheet.darkness[corner[1] : runs[-1, 0] + 4, corner[0] : right + 3]
    own = _painted(runs, *corner, *window.shape)
    darkness = window * cv2.dilate(own, np.ones((5, 5), np.uint8)) * (own | (window <= sheet.threshold))

    step = spread / SPREAD
    slope = float(np.diff(np.polyval(curve, (left, right)))[0]) / (right - left)
    slant = estimate_slant(trace(own), spread, slope)
    down = np.array([-slant - slope, 1 - slant * slope]) * step
    reach = (MARGIN + abs(slant) * ROWS / 3) * step
    xs = np.arange(left - reach, right + reach, step)[:WIDEST_LINE]
    middle = np.column_stack([xs, np.polyval(curve, xs)])
    if step > 1.5:  # or thin strokes fall between the samples
        darkness = cv2.blur(darkness, (round(step),) * 2)
    darkness = cv2.remap(darkness, *_grid(middle - corner, down), cv2.INTER_LINEAR)
    _, ink = cv2.threshold(darkness, 0.8 * sheet.threshold, 1, cv2.THRESH_BINARY)
    clusters = clusters_of(ink, SPREAD)
    if not len(clusters.lefts):
        return None
    return Line(cv2.bitwise_not(darkness), ink, clusters, 0.0, middle, down, sheet.to_scan)


def _course(runs: Ints, ridge: Ridge, usual_spread: float) -> tuple[Floats, float]:
    """The polynomial that the line's middle follows, and the ink's spread about it."""
    xs, ys, weights = (runs[:, 1] + runs[:, 2]) / 2, runs[:, 0].astype(float), runs[:, 2] - runs[:, 1]
    length = np.ptp(ridge.columns) / usual_spread
    curve = np.zeros(1)
    if length > 14:
        curve = np.polyfit(ridge.columns, ridge.rows, 2 if length > BENDS_PAST else 1)
    offsets = ys - np.polyval(curve, xs)
    centre = offsets @ weights / weights.sum()
    curve[-1] += centre
    spread = np.sqrt((offsets - centre) ** 2 @ weights / weights.sum())
    return curve, max(float(spread), 0.5 * usual_spread)


@kernel
def _painted(runs: Ints, left: int, top: int, height: int, width: int) -> Mask:
    ink = np.zeros((height, width), np.uint8)
    for run in range(len(runs)):
        ink[runs[run, 0] - top, runs[run, 1] - left : runs[run, 2] - left] = 1
    return ink


@kernel
def _grid(middle: Floats, down: Floats) -> tuple[Floats, Floats]:
    xs, ys = np.empty((ROWS, len(middle)), np.float32), np.empty((ROWS, len(middle)), np.float32)
    for row in range(ROWS):
        for column in range(len(middle)):
            xs[row, column] = middle[column, 0] + (row - ROWS / 2) * down[0]
            ys[row, column] = middle[column, 1] + (row - ROWS / 2) * down[1]
    return xs, ys
