"""From a text detector's map to the course of each line, at any angle."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np

from thapal.arrays import Floats

LEAST_CHANCE = 0.2  # that a pixel is text, for it to join a blob
LEAST_PEAK = 0.5
ELONGATED = 4.5  # length over thickness, past which a blob shows its own direction
SAME_DIRECTION = math.cos(math.radians(14))
SAME_ROW = 0.5  # heights
LEVEL = np.array([1.0, 0.0])


@dataclass(frozen=True, eq=False)
class Course:
    """Where a line of writing runs, in the scan's pixels."""

    points: Floats  # [point, xy] along its middle, from its start to its end
    height: float  # from the tops of its letters to their tails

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
        return Course(self.points[::-1], self.height)


def courses_in(chances: Floats, to_scan: Floats) -> list[Course]:
    """One for each blob of the map. `to_scan` is the 2 x 3 map from its pixels to the scan's."""
    count, labels, stats, _ = cv2.connectedComponentsWithStats((chances > LEAST_CHANCE).view(np.uint8))
    clouds = []
    for label in range(1, count):
        left, top, width, height, area = stats[label]
        window = np.s_[top : top + height, left : left + width]
        ys, xs = np.nonzero(labels[window] == label)
        if area >= 8 and chances[window][ys, xs].max() > LEAST_PEAK:
            clouds.append(np.column_stack([xs + left, ys + top]).astype(np.float64))
    if not clouds:
        return []
    scale = math.sqrt(abs(np.linalg.det(to_scan[:, :2])))
    found = (_course(cloud, along) for cloud, along in zip(clouds, _directions(clouds), strict=True))
    return [Course(c.points @ to_scan[:, :2].T + to_scan[:, 2], c.height * scale) for c in found]


def _directions(clouds: Sequence[Floats]) -> Floats:
    """A short blob runs as the long ones near it do. All are turned toward one side."""
    centres = np.array([cloud.mean(axis=0) for cloud in clouds])
    spreads = [cloud - centre for cloud, centre in zip(clouds, centres, strict=True)]
    values, vectors = np.linalg.eigh(np.array([d.T @ d / len(d) + np.eye(2) / 12 for d in spreads]))
    lengths, aspects = np.sqrt(values[:, 1]), np.sqrt(values[:, 1] / values[:, 0])
    doubled = (vectors[:, 0, 1] + 1j * vectors[:, 1, 1]) ** 2  # as a complex number: a line has no sense
    distances = np.linalg.norm(centres[:, None] - centres, axis=2)
    votes = lengths**2 * np.minimum(aspects - 1, ELONGATED) ** 2
    nearby = (votes / (distances + 2 * lengths) ** 3) @ doubled
    angles = np.angle(np.where(aspects > ELONGATED, doubled, nearby)) / 2
    main = np.angle(votes @ doubled) / 2 + math.pi / 8  # off the square, which upright lines would straddle
    angles += math.pi * (np.cos(angles - main) < 0)
    return np.column_stack([np.cos(angles), np.sin(angles)])


def _course(cloud: Floats, along: Floats) -> Course:
    down = np.array([-along[1], along[0]])
    xs, ys = cloud @ along, cloud @ down
    length = float(np.ptp(xs)) + 1
    thickness = len(cloud) / length
    # The detector marks a line's core: this much in from its edge, all round.
    inset = 0.8 * thickness * length / (thickness + length)
    count = int(length / (7 * thickness)) + 1
    parts = ((xs - xs.min()) * count / length).astype(int)
    sizes = np.maximum(np.bincount(parts), 1)
    knot_xs, knot_ys = np.bincount(parts, xs) / sizes, np.bincount(parts, ys) / sizes
    knot_xs = np.concatenate([[xs.min() - inset], knot_xs, [xs.max() + inset]])
    knot_ys = np.concatenate([knot_ys[:1], knot_ys, knot_ys[-1:]])
    return Course(np.outer(knot_xs, along) + np.outer(knot_ys, down), thickness + 2 * inset)


def in_rows(courses: Sequence[Course], widest_gap: float) -> list[Course]:
    """Joins the words of a line. `widest_gap` is in heights."""
    courses, links = _without_scraps(courses), []
    for left in courses:
        for right in courses:
            step, height = right.points[0] - left.points[-1], min(left.height, right.height)
            mean = (left.height + right.height) / 2
            if left is right or abs(step[0]) + abs(step[1]) > 2 * widest_gap * mean or mean > 1.6 * height:
                continue
            gap, offset = float(step @ left.along), abs(float(step @ left.down))
            ahead = (right.centre - left.centre) @ left.along > (left.length + right.length) / 4
            in_line = left.along @ right.along > SAME_DIRECTION and offset < SAME_ROW * mean
            if ahead and in_line and gap < widest_gap * mean:
                links.append((gap + 3 * offset, left, right))
    following: dict[Course, Course] = {}
    for _, left, right in sorted(links, key=lambda link: link[0]):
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
    return bool(abs(step @ whole.along) < whole.length / 2 and abs(step @ whole.down) < 0.45 * whole.height)


def _without_scraps(courses: Sequence[Course]) -> list[Course]:
    """The detector may mark a loop or a few letters of a line a second time."""
    return [
        course
        for course in courses
        if course.length > 6 * course.height
        or not any(
            other.length > 2 * course.length and other.height < 3 * course.height and lies_on(course, other)
            for other in courses
        )
    ]


def _joined(parts: Sequence[Course]) -> Course:
    points = np.vstack([parts[0].points[:1], *(part.points[1:-1] for part in parts), parts[-1].points[-1:]])
    return Course(points, float(np.average([p.height for p in parts], weights=[p.length for p in parts])))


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
