"""Takes away the boxes or the comb that a form gives its letters, and sets the letters close together."""

import cv2
import numpy as np

from thapal.arrays import Floats, Grey, Ints, Mask
from thapal.compiled import kernel
from thapal.image.marks.runs import runs_of
from thapal.image.paper import darkness_of

FAINTEST_LINE = 50  # darkness
SLOPES = np.linspace(-0.08, 0.08, 33)
SAMPLED_PIXELS = 4000
RAIL_SHARE = 0.42  # of the form's width; a dotted line has about half
UNBROKEN_SHARE = 0.72  # of it, once dots are joined; squares stand a little apart
NARROWEST_CELL = 0.5  # of the form's height
RAIL_LEAD = 1.8  # times the ink just above it
THICKEST_RAIL = 0.2  # of the form's height
WALL_SHARE = 0.97  # of the rows that a wall must fill
FEWEST_WALLS = 4
TOOTH = 0.12  # of the form's height; the teeth of a comb are at least as long
LETTER_GAP, WORD_GAP = 0.16, 0.5  # letter heights


def without_boxes(grey: Grey) -> Grey | None:
    """One row of cells, dark on light, without its lines and at the same size. None if it has no cells.

    The cells may be squares, a grid, a comb or dashes; solid or dotted; and tilted by up to 4 degrees.
    """
    darkness, _ = darkness_of(grey)
    ink = (darkness > FAINTEST_LINE).view(np.uint8)
    if (points := cv2.findNonZero(ink)) is None:
        return None
    height, width = ink.shape
    levelling = cv2.getRotationMatrix2D(
        (width / 2, height / 2), np.degrees(np.arctan(_slope(points.astype(int)))), 1
    )
    level = cv2.warpAffine(darkness, levelling, (width, height))
    if (form := _form((level > FAINTEST_LINE).view(np.uint8))) is None:
        return None
    form = cv2.warpAffine(
        form * 255, levelling, (width, height), flags=cv2.WARP_INVERSE_MAP | cv2.INTER_LINEAR
    )
    darkness[form > 0] = 0
    return cv2.bitwise_not(darkness)


def closed_up(grey: Grey) -> Grey:
    """Letters that stood one to a cell, at the distance of ordinary writing. Takes ink on white paper."""
    ink = grey < 128
    rows, columns = np.flatnonzero(ink.sum(axis=1) > 2), runs_of(ink.sum(axis=0) > 1)
    if len(rows) < 2 or len(columns) < 2:
        return grey
    height, gaps = rows[-1] - rows[0], columns[1:, 0] - columns[:-1, 1]
    keep = np.ones(grey.shape[1], bool)
    keep[: max(columns[0, 0] - height, 0)] = keep[columns[-1, 1] + height :] = False
    for start, gap in zip(columns[:-1, 1], gaps, strict=True):
        half = max(
            round(height * (WORD_GAP if gap > 2 * np.median(gaps) + height / 2 else LETTER_GAP) / 2), 1
        )
        keep[start + half : start + gap - half] = False
    return np.ascontiguousarray(grey[:, keep])


def _slope(points: Ints) -> float:
    """That at which the ink falls most sharply into rows."""
    xs, ys = points.reshape(-1, 2)[:: len(points) // SAMPLED_PIXELS + 1].T.copy()
    reach = int(2 * SLOPES[-1] * xs.max()) + 1
    counts = np.empty(ys.max() + 2 * reach + 1, np.int64)

    def sharpest(slopes: Floats) -> float:
        sharpness = np.array([_sharpness(xs, ys, slope, reach, counts) for slope in slopes.tolist()])
        return float(slopes[sharpness == sharpness.max()].mean())

    return sharpest(sharpest(SLOPES) + SLOPES[::3] / 16)


@kernel
def _sharpness(xs: Ints, ys: Ints, slope: float, reach: int, counts: Ints) -> int:
    """The sum of the squares of the ink in each sloping row. No point moves by more than `reach` rows."""
    for row in range(len(counts)):
        counts[row] = 0
    for point in range(len(xs)):
        counts[int(np.rint(ys[point] - slope * xs[point])) + reach] += 1
    squares = 0
    for row in range(len(counts)):
        squares += counts[row] * counts[row]
    return squares


def _form(ink: Mask) -> Mask | None:
    """Where the lines of a level form are, but for the places where a stroke crosses them."""
    left, top, width, height = cv2.boundingRect(
        cv2.morphologyEx(ink, cv2.MORPH_OPEN, np.ones((1, 2), np.uint8))
    )
    filling = cv2.dilate(ink, np.ones((2, 1), np.uint8)).sum(axis=1) / max(width, 1)
    rails = runs_of(filling > RAIL_SHARE)
    if not len(rails) or width < 2 * (rails[-1, 1] - rails[0, 0]):
        return None
    floor, roof = rails[-1], rails[0]
    pen = int(floor[1] - floor[0])
    if pen > THICKEST_RAIL * (height := floor[1] - top):
        return None
    if _long_share(ink[floor[0] : floor[1], left : left + width], pen, height) < UNBROKEN_SHARE:
        return None
    if filling[floor[0] : floor[1]].max() < RAIL_LEAD * filling[max(floor[0] - 2, 0)]:
        return None
    widened = cv2.dilate(ink, np.ones((1, 2), np.uint8))
    solid = cv2.morphologyEx(widened, cv2.MORPH_CLOSE, np.ones((2 * pen - 1, 1), np.uint8))

    def uprights(image: Mask, first: int, end: int) -> Ints:
        found = runs_of(image[max(first, 0) : end].mean(axis=0) > WALL_SHARE)
        return found[found[:, 1] - found[:, 0] <= 2 * pen + 3]

    walls = uprights(widened, roof[1], floor[0]) if roof[1] < floor[0] else rails[:0]
    if roof[1] < floor[0] and len(walls) < FEWEST_WALLS:  # they may be dotted, and then so may a stem seem
        walls = _regular(uprights(solid, roof[1], floor[0]))
    if len(walls) >= FEWEST_WALLS:
        rails, rise = np.array([roof, floor]), int(roof[0])
    elif (
        len(walls := _regular(uprights(widened, floor[0] - max(round(TOOTH * height), 2), floor[0])))
        >= FEWEST_WALLS
    ):
        rails, rise = (
            floor[None],
            int(np.median([_top_of(widened[: floor[0], a:b].max(axis=1)) for a, b in walls])),
        )
    elif len(_regular(runs_of(ink[floor[0] : floor[1], left : left + width].any(axis=0)))) >= FEWEST_WALLS:
        rails, walls, rise = floor[None], walls[:0], 0
    else:
        return None

    form = np.zeros_like(ink)
    for first, end in rails:
        _mark(form, ink, first, end)
    rows = slice(max(rise - 2, 0), floor[1] + 1)
    for first, end in walls:
        _mark(form[rows].T, (ink & ~form)[rows].T, first, end)
    return form


def _long_share(rail: Mask, pen: int, height: int) -> float:
    """How much of it is in stretches as long as a cell is wide. The feet of letters are shorter."""
    joined = cv2.morphologyEx(
        rail.max(axis=0, keepdims=True), cv2.MORPH_CLOSE, np.ones((1, pen + 1), np.uint8)
    )
    lengths = np.diff(runs_of(joined[0]))
    return float(lengths[lengths >= NARROWEST_CELL * height].sum() / rail.shape[1])


def _mark(form: Mask, ink: Mask, first: int, end: int) -> None:
    """Those rows and their soft edges, except in columns that have ink on both sides."""
    first, end = max(first - 1, 0), min(end + 1, len(ink))
    crossed = np.zeros_like(ink[0])
    if first and end < len(ink):
        drift = np.ones((1, (end - first) | 1), np.uint8)  # of a slanting stroke
        crossed = cv2.dilate(ink[[first - 1, end]], drift).min(axis=0)
    form[first:end] |= 1 - crossed


def _regular(runs: Ints) -> Ints:
    """The longest series at an even pitch, if it is a third of them. The rest are strokes of letters."""
    centres, best = runs.mean(axis=1), list[int]()
    for first in range(min(len(runs), 3)):
        for second in range(first + 1, min(len(runs), first + 4)):
            series = [first, second]
            while True:
                pitch = (centres[series[-1]] - centres[first]) / (len(series) - 1)
                misses = np.abs(centres - centres[series[-1]] - pitch)
                if misses.min() > 0.08 * pitch:
                    break
                series.append(int(misses.argmin()))
            best = max(best, series, key=len)
    return runs[best] if 3 * len(best) > len(runs) else runs[:0]


def _top_of(column: Mask) -> int:
    """The first row of the ink that reaches its foot."""
    return int(np.flatnonzero(column == 0).max(initial=-1)) + 1
