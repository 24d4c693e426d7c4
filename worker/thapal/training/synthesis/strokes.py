"""Writing as pen paths, which can be bent and redrawn with any pen without blurring."""

import numpy as np

from thapal.arrays import Floats, Grey, Ints, Mask
from thapal.compiled import kernel
from thapal.image.contours import trace
from thapal.image.thinning import thin

Strokes = Floats  # a row a point: x, y, and 1 if the pen comes down from the point before
Random = np.random.Generator


def strokes_of(ink: Mask, step: int) -> Strokes:
    """The centre lines of the ink, with a point about every `step` pixels."""
    return _paths(*trace(thin(ink)), step, *ink.shape)


def path(points: Floats | list[tuple[float, float]]) -> Strokes:
    strokes = np.ones((len(points), 3), np.float32)
    strokes[:, :2] = points
    strokes[0, 2] = 0
    return strokes


def curve(points: list[tuple[float, float]], rounds: int = 2) -> Strokes:
    """A smooth path guided by the points (Chaikin's corner cutting)."""
    guide = np.array(points)
    for _ in range(rounds):
        cut = np.stack([0.75 * guide[:-1] + 0.25 * guide[1:], 0.25 * guide[:-1] + 0.75 * guide[1:]], axis=1)
        guide = np.concatenate([guide[:1], cut.reshape(-1, 2), guide[-1:]])
    return path(guide)


def bent(strokes: Strokes, rng: Random, wavelength: float, strength: float) -> Strokes:
    """The strokes pushed about by a smooth random field. `strength` is roughly its steepest gradient."""
    waves = rng.normal(0, 2 * np.pi / wavelength, (4, 2))
    pushes = rng.normal(0, strength * wavelength / (4 * np.pi), (4, 2))
    moved = strokes.copy()
    moved[:, :2] += np.sin(strokes[:, :2] @ waves.T + rng.uniform(0, 2 * np.pi, 4)) @ pushes
    return moved


@kernel
def hurried(strokes: Strokes, rounds: int) -> Strokes:
    """Corners rounded and small loops shrunk, as a fast pen leaves them."""
    smooth = strokes.copy()
    for _ in range(rounds):
        before = smooth.copy()
        for point in range(1, len(strokes) - 1):
            if strokes[point, 2] and strokes[point + 1, 2]:
                for axis in range(2):
                    around = before[point - 1, axis] + before[point + 1, axis]
                    smooth[point, axis] = 0.5 * before[point, axis] + 0.25 * around
    return smooth


@kernel
def draw(strokes: Strokes, radii: Floats, pressures: Floats, height: int, width: int) -> Grey:
    """Black strokes on white, with a pen radius and a darkness from 0 to 1 for each point."""
    paper = np.full((height, width), 255, np.uint8)
    for point in range(len(strokes)):
        x1, y1 = strokes[point, 0], strokes[point, 1]
        start = point - 1 if point and strokes[point, 2] else point
        x0, y0 = strokes[start, 0], strokes[start, 1]
        dx, dy, reach = x1 - x0, y1 - y0, radii[point] + 0.5
        inverse = 1 / (dx * dx + dy * dy + 1e-6)
        for y in range(max(0, int(min(y0, y1) - reach) + 1), min(height, int(max(y0, y1) + reach) + 1)):
            for x in range(max(0, int(min(x0, x1) - reach) + 1), min(width, int(max(x0, x1) + reach) + 1)):
                along = min(max(((x - x0) * dx + (y - y0) * dy) * inverse, 0.0), 1.0)
                distance = np.sqrt((x - x0 - along * dx) ** 2 + (y - y0 - along * dy) ** 2)
                cover = min(max(reach - distance, 0.0), 1.0) * pressures[point]
                paper[y, x] = min(paper[y, x], np.uint8(255 * (1 - cover)))
    return paper


@kernel
def _paths(points: Ints, ends: Ints, step: int, height: int, width: int) -> Strokes:
    """A border runs along each side of a thin line; this keeps the first pass only."""
    seen = np.zeros((height, width), np.uint8)
    strokes = np.empty((2 * len(points) + 2, 3), np.float32)
    count = start = 0
    for end in ends:
        point = start
        while point < end:
            first = point
            while point < end and not seen[points[point, 1], points[point, 0]]:
                seen[points[point, 1], points[point, 0]] = 1
                point += 1
            if point - first > 1 or (point > first and first == start):
                begin, last = max(start, first - 1), min(end - 1, point)
                pieces = max(1, round((last - begin) / step))
                for piece in range(pieces + 1):
                    at = begin + (last - begin) * piece // pieces
                    reach = min(step // 3, at - begin, last - at)
                    strokes[count, 0] = points[at - reach : at + reach + 1, 0].mean()
                    strokes[count, 1] = points[at - reach : at + reach + 1, 1].mean()
                    strokes[count, 2] = piece > 0
                    count += 1
            point += 1
        start = end
    return strokes[:count].copy()
