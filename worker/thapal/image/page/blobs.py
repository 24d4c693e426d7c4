"""From a text detector's map to the course of each line, at any angle."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress
from typing import NamedTuple

import cv2
import numpy as np

from thapal.arrays import Floats, Ints

FEWEST_PIXELS = 8
TANGLED = 1.3  # one line has a scatter near 1.1, and two that ran together 1.35 or more
KNOT_PITCH = 7  # thicknesses, from one point of a course to the next
INSET = 0.8  # a detector marks a line's core, which is this share of its thickness in from the line's edge
ELONGATED = 4.5  # length over thickness, past which a blob shows its own direction
SAME_DIRECTION = math.cos(math.radians(14))
SAME_ROW, ON_A_LINE = 0.5, 0.45  # heights
LEVEL = np.array([1.0, 0.0])


class Cores(NamedTuple):
    """How one detector's map is read."""

    least: float  # the chance that a pixel is text, for it to join a blob
    sure: float  # which more than `sure_share` of a blob's pixels must pass
    sure_share: float = 0.0
    growth: float = 1.0  # of each line's height


@dataclass(frozen=True, eq=False)
class Course:
    """Where a line of writing runs, in the scan's pixels."""

    points: Floats  # [point, xy] along its middle, from its start to its end
    height: float  # from the tops of its letters to their tails
    scatter: float = 1.0  # of its blob about those points, against that of one solid band

    @property
    def is_tangled(self) -> bool:
        """Whether it may be several lines that ran together."""
        return self.scatter > TANGLED

    @cached_property
    def length(self) -> float:
        return math.dist(self.points[0], self.points[-1])

    @cached_property
    def along(self) -> Floats:
        return np.asarray((self.points[-1] - self.points[0]) / self.length)

    @cached_property
    def down(self) -> Floats:
        return np.array([-self.along[1], self.along[0]])

    @cached_property
    def centre(self) -> Floats:
        return np.asarray((self.points[0] + self.points[-1]) / 2)

    def reversed(self) -> "Course":
        return replace(self, points=self.points[::-1])


def courses_in(chances: Floats, to_scan: Floats, cores: Cores) -> list[Course]:
    """One for each blob of the map. `to_scan` is the 2 x 3 map from its pixels to the scan's."""
    pixels, sizes = _blobs(chances, cores)
    if not len(sizes):
        return []
    starts = np.cumsum(sizes) - sizes

    def mean(values: Floats) -> Floats:
        return np.asarray(np.add.reduceat(values, starts, axis=-1) / sizes)

    centres = mean(pixels)
    xs, ys = pixels - centres.repeat(sizes, axis=1)
    spreads = mean(np.array([xs * xs, (both := xs * ys), both, ys * ys])).T.reshape(-1, 2, 2)
    alongs = _directions(centres.T, spreads + np.eye(2) / 12)
    cosines, sines = alongs.T.repeat(sizes, axis=1)
    xs, ys = xs * cosines + ys * sines, ys * cosines - xs * sines

    firsts, lasts = np.minimum.reduceat(xs, starts), np.maximum.reduceat(xs, starts)
    lengths = lasts - firsts + 1
    thicknesses = sizes / lengths
    insets = INSET * sizes / (thicknesses + lengths)
    counts = (lengths / (KNOT_PITCH * thicknesses)).astype(int) + 1
    ends = np.cumsum(counts)
    parts = ((xs - firsts.repeat(sizes)) * (counts / lengths).repeat(sizes)).astype(int) + (
        ends - counts
    ).repeat(sizes)
    sums = np.column_stack([np.bincount(parts, values, ends[-1]) for values in (xs, ys)])
    knots = sums / np.maximum(np.bincount(parts, minlength=ends[-1]), 1)[:, None]
    scatters = np.sqrt(12 * mean((ys - knots[:, 1][parts]) ** 2)) / thicknesses

    linear, scale, courses = (
        to_scan[:, :2].T,
        math.sqrt(abs(np.linalg.det(to_scan[:, :2]))) * cores.growth,
        [],
    )
    heights = (thicknesses + 2 * insets) * scale
    for blob, (along, centre) in enumerate(zip(alongs, centres.T @ linear + to_scan[:, 2], strict=True)):
        own = knots[ends[blob] - counts[blob] : ends[blob]].tolist()
        points = [(firsts[blob] - insets[blob], own[0][1]), *own, (lasts[blob] + insets[blob], own[-1][1])]
        axes = np.array([along, (-along[1], along[0])]) @ linear
        courses.append(Course(points @ axes + centre, float(heights[blob]), float(scatters[blob])))
    return courses


def _blobs(chances: Floats, cores: Cores) -> tuple[Floats, Ints]:
    """[xy, pixel] blob after blob, and how many pixels each blob has."""
    marked = chances > cores.least
    count, image = cv2.connectedComponents(marked.view(np.uint8))
    at = np.flatnonzero(marked)
    labels = image.ravel()[at]
    sizes, peaks = (
        np.bincount(some, minlength=count) for some in (labels, labels[chances.ravel()[at] > cores.sure])
    )
    kept = (sizes >= FEWEST_PIXELS) & (peaks > cores.sure_share * sizes)
    order = labels.argsort(kind="stable")
    return np.array(np.divmod(at[order[kept.repeat(sizes)]], chances.shape[1])[::-1], np.float64), sizes[kept]


def _directions(centres: Floats, spreads: Floats) -> Floats:
    """A short blob runs as the long ones near it do. All are turned toward one side."""
    values, vectors = np.linalg.eigh(spreads)
    lengths, aspects = np.sqrt(values[:, 1]), np.sqrt(values[:, 1] / values[:, 0])
    doubled = (vectors[:, 0, 1] + 1j * vectors[:, 1, 1]) ** 2  # as a complex number: a line has no sense
    distances = np.linalg.norm(centres[:, None] - centres, axis=2)
    votes = lengths**2 * np.minimum(aspects - 1, ELONGATED) ** 2
    nearby = (votes / (distances + 2 * lengths) ** 3) @ doubled
    angles = np.angle(np.where(aspects > ELONGATED, doubled, nearby)) / 2
    main = np.angle(votes @ doubled) / 2 + math.pi / 8  # off the square, which upright lines would straddle
    angles += math.pi * (np.cos(angles - main) < 0)
    return np.column_stack([np.cos(angles), np.sin(angles)])


def core_inset(length: float, height: float) -> float:
    """How far in from the edge of such a line its core must be, for `courses_in` to give the line back."""
    inset = 0.25 * min(length, height)
    for _ in range(8):
        long, thick = length - 2 * inset, height - 2 * inset
        inset = (inset + INSET * thick * long / (thick + long)) / 2
    return inset


def in_rows(courses: Sequence[Course], widest_gap: float) -> list[Course]:
    """Joins the words of a line. `widest_gap` is in heights."""
    if not courses:
        return []
    courses = _without_scraps(courses)
    starts, ends = (np.array([course.points[at] for course in courses]) for at in (0, -1))
    centres, alongs, lengths, heights = _columns(courses)
    # Each of these is [left, right].
    steps, mean = starts - ends[:, None], (heights + heights[:, None]) / 2
    gaps, offsets = _along_and_across(steps, alongs)
    ahead = _along_and_across(centres - centres[:, None], alongs)[0] > (lengths + lengths[:, None]) / 4
    near = (np.abs(steps).sum(axis=2) <= 2 * widest_gap * mean) & (gaps < widest_gap * mean)
    alike = mean <= 1.6 * np.minimum(heights, heights[:, None])
    in_line = (alongs @ alongs.T > SAME_DIRECTION) & (offsets < SAME_ROW * mean)
    linked = ahead & near & alike & in_line
    links = np.argwhere(linked)[np.argsort((gaps + 3 * offsets)[linked], kind="stable")]
    following: dict[Course, Course] = {}
    for left, right in ((courses[left], courses[right]) for left, right in links.tolist()):
        if left not in following and right not in following.values():
            following[left] = right
    rows = []
    for course in courses:
        if course not in following.values():
            parts = [course]
            while parts[-1] in following:
                parts.append(following[parts[-1]])
            rows.append(_joined(parts))
    return rows


def lies_on(part: Course, whole: Course) -> bool:
    step = part.centre - whole.centre
    return bool(
        abs(step @ whole.along) < whole.length / 2 and abs(step @ whole.down) < ON_A_LINE * whole.height
    )


def _without_scraps(courses: Sequence[Course]) -> list[Course]:
    """The detector may mark a loop or a few letters of a line a second time."""
    centres, alongs, lengths, heights = _columns(courses)
    along, across = _along_and_across(centres - centres[:, None], alongs)  # [whole, part]
    within = (np.abs(along) < lengths[:, None] / 2) & (across < ON_A_LINE * heights[:, None])
    lesser = (lengths[:, None] > 2 * lengths) & (heights[:, None] < 3 * heights) & (lengths <= 6 * heights)
    return list(compress(courses, (within & lesser).sum(axis=0) == 0))


def _columns(courses: Sequence[Course]) -> tuple[Floats, ...]:
    return tuple(map(np.array, zip(*((c.centre, c.along, c.length, c.height) for c in courses), strict=True)))


def _along_and_across(steps: Floats, alongs: Floats) -> tuple[Floats, Floats]:
    """How far each row of steps goes along that row's course, and how far to either side."""
    xs, ys, cosines, sines = steps[..., 0], steps[..., 1], alongs[:, :1], alongs[:, 1:]
    return xs * cosines + ys * sines, np.abs(ys * cosines - xs * sines)


def _joined(parts: Sequence[Course]) -> Course:
    if len(parts) == 1:
        return parts[0]
    points = np.vstack([parts[0].points[:1], *(part.points[1:-1] for part in parts), parts[-1].points[-1:]])
    height = float(np.average([p.height for p in parts], weights=[p.length for p in parts]))
    return Course(points, height, max(part.scatter for part in parts))


def usual_height(courses: Sequence[Course], quantile: float = 0.5) -> float:
    """The median or another quantile, with each course weighed by the letters that it has room for."""
    ordered = sorted(courses, key=lambda course: course.height)
    letters = np.cumsum([course.length / course.height for course in ordered])
    return ordered[int(np.searchsorted(letters, letters[-1] * quantile))].height if ordered else 0.0


def main_direction(courses: Sequence[Course]) -> Floats:
    """That of the most letters, one way or the other."""
    if not courses:
        return LEVEL
    directions = np.array([course.along for course in courses])
    letters = np.array([course.length / course.height for course in courses])
    cosines = directions @ directions.T
    votes = np.sign(cosines) * (np.abs(cosines) > SAME_DIRECTION) * letters
    total = votes[np.abs(votes).sum(axis=1).argmax()] @ directions
    return np.asarray(total / np.linalg.norm(total))
