"""Where to look for writing on a whole face, and that part of it set level."""

import math
from dataclasses import dataclass, replace

import cv2
import numpy as np

from thapal.arrays import Floats, Grey
from thapal.image.page.blobs import Course
from thapal.image.page.contrast import middle_level
from thapal.image.scaling import shrunk

SURVEY_PIXELS = 500_000
CELL = 8  # pixels of the survey
FINE_STROKES = np.ones((3, 3), np.uint8)
REACH = 9  # cells; parts of one label are no farther apart
FAINTER_MARKS = 0.35  # of the densest; a cell with fewer holds a bag's pattern or a crease
THUMBNAIL_STEP = 24
BELT = 0.25  # of the paper's light; a shadow leaves more
LESSER_PART = 0.3  # of the busiest part's ink; a part with less is left out


@dataclass(frozen=True, eq=False)
class View:
    """A part of the scan, turned and scaled."""

    grey: Grey
    to_scan: Floats  # 2 x 3

    def in_scan(self, course: Course) -> Course:
        scale = math.hypot(*self.to_scan[0, :2])
        points = course.points @ self.to_scan[:, :2].T + self.to_scan[:, 2]
        return replace(course, points=points, height=course.height * scale)


def level_view(grey: Grey, points: Floats, along: Floats, scale: float, most_pixels: int) -> View:
    """Of the smallest rectangle that holds the points, with `along` running to the right."""
    axes = np.array([along, (-along[1], along[0])])
    low, size = (points @ axes.T).min(axis=0), np.maximum(np.ptp(points @ axes.T, axis=0), 1)
    scale = min(scale, math.sqrt(most_pixels / size.prod()))
    to_scan = np.column_stack([axes.T / scale, low @ axes])
    corners = (low + size * np.array([(0, 0), (0, 1), (1, 0), (1, 1)])) @ axes
    left, top = np.clip(corners.min(axis=0), 0, np.array(grey.shape[::-1]) - 1).astype(int).tolist()
    right, bottom = np.maximum(corners.max(axis=0), (left + 1, top + 1)).astype(int).tolist()
    part = grey[top:bottom, left:right]
    small = shrunk(part, *(max(1, round(side * min(1.3 * scale, 1))) for side in part.shape[::-1]))
    ratios = np.divide(small.shape[::-1], part.shape[::-1])[:, None]
    to_small = (to_scan - [[0, 0, left], [0, 0, top]]) * ratios
    width, height = np.ceil(size * scale).astype(int).tolist()
    flags, paper = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP, (middle_level(small),)
    return View(cv2.warpAffine(small, to_small, (width, height), flags=flags, borderValue=paper), to_scan)


def busy_part(grey: Grey) -> Floats:
    """The corners of the part with fine dark marks on bright paper: a label, and not its bag or the belt."""
    scale = min(1.0, math.sqrt(SURVEY_PIXELS / grey.size))
    survey = shrunk(grey, *(max(CELL, round(side * scale)) for side in grey.shape[::-1]))
    paper = cv2.morphologyEx(survey, cv2.MORPH_CLOSE, FINE_STROKES)
    marks = cv2.compare(
        cv2.subtract(paper, survey), cv2.convertScaleAbs(paper, alpha=0.1, beta=5), cv2.CMP_GT
    )
    size = survey.shape[1] // CELL, survey.shape[0] // CELL
    ink, light = (
        cv2.resize(image, size, interpolation=cv2.INTER_AREA).astype(np.float32) for image in (marks, paper)
    )
    written = ink > 12
    if not written.any():
        return corners_of(grey)
    ink *= written * np.minimum(light / max(float(np.quantile(light[written], 0.9)), 1), 1) ** 3
    busy = (ink > max(8, FAINTER_MARKS * float(np.quantile(ink[written], 0.9)))).view(np.uint8)
    _, parts = cv2.connectedComponents(cv2.dilate(busy, np.ones((REACH, REACH), np.uint8)))
    totals = np.bincount(parts.ravel().astype(np.intp), (ink * busy).ravel())
    ys, xs = np.nonzero((totals >= LESSER_PART * totals.max())[parts.astype(np.intp)])
    points = (cv2.convexHull(np.column_stack([xs, ys]).astype(np.int32))[:, 0] + 0.5) * np.divide(
        grey.shape[::-1], size
    )
    return np.asarray(points, np.float64)


def bright_part(grey: Grey) -> Floats:
    """The corners of the piece, without the dark belt around it."""
    size = max(grey.shape[1] // THUMBNAIL_STEP, 1), max(grey.shape[0] // THUMBNAIL_STEP, 1)
    thumbnail = cv2.medianBlur(cv2.resize(grey, size, interpolation=cv2.INTER_NEAREST), 3)
    ys, xs = np.nonzero(thumbnail > BELT * np.quantile(thumbnail, 0.97))
    if not 16 < len(xs) < 0.9 * thumbnail.size:
        return corners_of(grey)
    cells = (np.column_stack([xs, ys])[:, None] + np.array([(0, 0), (1, 1)])).reshape(-1, 2).astype(np.int32)
    return np.asarray(cv2.convexHull(cells)[:, 0] * np.divide(grey.shape[::-1], size), np.float64)


def corners_of(grey: Grey) -> Floats:
    return np.array([(0, 0), (1, 0), (1, 1), (0, 1)], np.float64) * grey.shape[::-1]
