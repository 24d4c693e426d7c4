"""Follows each line of writing along the ridge that it leaves when the ink is smeared sideways.

A ridge bends with its line, and two lines keep their own ridges even where their strokes touch.
"""

from typing import NamedTuple

import cv2
import numpy as np

from thapal.arrays import Floats, Ints, Mask
from thapal.compiled import kernel
from thapal.image.page.sheet import Sheet, letter_like

# Lengths are in spreads. The smear is worked out on a grid of cells, this wide and this high.
CELL = (2.0, 0.5)
SMEAR = (4.5, 0.7)
FAINTEST_RIDGE = 0.16  # of a usual one
CLOSEST_LINES = 3.0
CLOSEST_FULL_LINES = 2.2  # if they run side by side for
LINE_LENGTH = 12.0  # this far, about as dark as each other
JOINING_STEPS = (1.6, 3.0, 4.0)  # up or down, in turn: a ridge's own line has it before a neighbour can
WIDEST_SPACE = 16.0  # a wider one parts two columns of writing
CORE = 1.0  # a piece that comes this near two ridges belongs to both, and is cut between them
FARTHEST = 4.0  # from its ridge, for a dot or a tail
MOST_LINES = 120


class Ridge(NamedTuple):
    columns: Floats  # rising, in pixels of the sheet
    rows: Floats
    strength: float

    def row_at(self, columns: Floats) -> Floats:
        return np.interp(columns, self.columns, self.rows)


def find_ridges(sheet: Sheet) -> list[Ridge]:
    wide, tall = CELL[0] * sheet.spread, CELL[1] * sheet.spread
    shape = int(sheet.darkness.shape[0] / tall) + 3, int(sheet.darkness.shape[1] / wide) + 1
    ink = _density(sheet.pieces.runs, letter_like(sheet.pieces, sheet.spread), wide, tall, *shape)
    smear = cv2.GaussianBlur(
        ink, (0, 0), SMEAR[0] / CELL[0], sigmaY=SMEAR[1] / CELL[1], borderType=cv2.BORDER_CONSTANT
    )
    if not ink.any():
        return []
    peaks = smear >= cv2.dilate(smear, np.ones((2 * int(CLOSEST_LINES / CELL[1]) - 3, 1), np.uint8))
    peaks &= smear > FAINTEST_RIDGE * np.average(smear, weights=ink)
    peaks &= cv2.dilate(ink, np.ones((5, 3), np.uint8)) > 0
    count, labels = cv2.connectedComponents(cv2.dilate(peaks.astype(np.uint8), np.ones((2, 1), np.uint8)))
    rows, columns = np.nonzero(peaks)
    strengths, owners = smear[rows, columns], labels[rows, columns]
    totals = np.bincount(owners, strengths, count)
    ridges = []
    for label in np.argsort(-totals)[: min(count - 1, 4 * MOST_LINES)]:
        points = np.flatnonzero(owners == label)
        points = points[np.argsort(columns[points])]
        ridges.append(Ridge((columns[points] + 0.5) * wide, (rows[points] - 0.5) * tall, totals[label]))
    for reach in JOINING_STEPS:
        ridges = _joined(ridges, sheet.spread, reach)
    return ridges[:MOST_LINES]


def owners_of_runs(sheet: Sheet, ridges: list[Ridge]) -> Ints:
    """The ridge that each run of ink belongs to, or -1."""
    columns = np.arange(sheet.darkness.shape[1], dtype=float)
    rows = np.full((len(ridges), len(columns)), np.inf)
    for row, ridge in zip(rows, ridges, strict=True):
        first, last = ridge.columns[0] - 3 * sheet.spread, ridge.columns[-1] + 3 * sheet.spread
        span = slice(max(0, int(first)), int(last) + 1)
        row[span] = ridge.row_at(columns[span])
    return _owners(*sheet.pieces, np.ascontiguousarray(rows.T), sheet.spread)


def _joined(ridges: list[Ridge], spread: float, reach: float) -> list[Ridge]:
    """Strongest first, each ridge carries on a line, starts one, or is only a row of tails beside one."""
    lines: list[Ridge] = []
    for ridge in ridges:
        while (index := _continued(lines, ridge, spread, reach)) is not None:
            line = lines.pop(index)
            strong, weak = (line, ridge) if line.strength > ridge.strength else (ridge, line)
            beyond = (weak.columns < strong.columns[0]) | (weak.columns > strong.columns[-1])
            columns = np.concatenate([strong.columns, weak.columns[beyond]])
            order = np.argsort(columns)
            rows = np.concatenate([strong.rows, weak.rows[beyond]])
            ridge = Ridge(columns[order], rows[order], line.strength + ridge.strength)
        lines.append(ridge)
    return sorted(lines, key=lambda line: -line.strength)


def _continued(lines: list[Ridge], ridge: Ridge, spread: float, reach: float) -> int | None:
    best, least = None, reach * spread
    for index, line in enumerate(lines):
        start, end = max(line.columns[0], ridge.columns[0]), min(line.columns[-1], ridge.columns[-1])
        if start - end < WIDEST_SPACE * spread and abs(line.rows[0] - ridge.rows[0]) < 30 * spread:
            meeting = (start + end) / 2
            step = float(abs(line.row_at(meeting) - ridge.row_at(meeting))) + 0.04 * max(start - end, 0)
            paler, darker = sorted(some.strength / len(some.columns) for some in (line, ridge))
            both_lines = end - start > LINE_LENGTH * spread and paler > 0.45 * darker
            limit = CLOSEST_FULL_LINES if both_lines else CLOSEST_LINES if end > start else reach
            if step < min(least, limit * spread):
                best, least = index, step
    return best


@kernel
def _density(runs: Ints, counted: Mask, wide: float, tall: float, rows: int, columns: int) -> Floats:
    cells = np.zeros((rows, columns), np.float32)
    for run in range(len(runs)):
        if counted[runs[run, 3]]:
            row = runs[run, 0] / tall + 0.5
            share = row - int(row)
            # A long run counts for little more than a short one, or a bar would draw the ridge to it.
            weight = 1 / np.sqrt(runs[run, 2] - runs[run, 1])
            for x in range(runs[run, 1], runs[run, 2]):
                cells[int(row), int(x / wide)] += weight * (1 - share)
                cells[int(row) + 1, int(x / wide)] += weight * share
    return cells


def _owners(runs: Ints, boxes: Ints, ridge_rows: Floats, spread: float) -> Ints:
    """`ridge_rows` is [column, ridge], and infinite past a ridge's ends."""
    owners, distances = np.full(len(runs), -1, np.int32), np.full(len(runs), np.inf)
    cores = np.zeros((len(boxes), ridge_rows.shape[1]), np.int32)  # each piece's ink along each ridge
    nearest, least = np.full(len(boxes), -1, np.int32), np.full(len(boxes), FARTHEST * spread)
    _note_nearest(runs, ridge_rows, spread, owners, distances, cores, nearest, least)
    most = cores.max(axis=1, initial=0)
    if most.any():
        nearest[most > 0] = cores[most > 0].argmax(axis=1)
    shared = cores.sum(axis=1) - most > 1.6 * spread
    owners = np.where(shared[runs[:, 3]], owners, nearest[runs[:, 3]])
    owners[distances > 1.5 * FARTHEST * spread] = -1
    return owners


@kernel
def _note_nearest(
    runs: Ints,
    ridge_rows: Floats,
    spread: float,
    owners: Ints,
    distances: Floats,
    cores: Ints,
    nearest: Ints,
    least: Floats,
) -> None:
    for run in range(len(runs)):
        row, first, end, piece = runs[run]
        for ridge in range(ridge_rows.shape[1]):
            below = row - ridge_rows[(first + end) // 2, ridge]
            distance = below if below > 0 else -0.85 * below  # marks stand above a line more than below it
            if distance < distances[run]:
                owners[run], distances[run] = ridge, distance
        if distances[run] < CORE * spread:
            cores[piece, owners[run]] += 1
        if distances[run] < least[piece]:
            nearest[piece], least[piece] = owners[run], distances[run]
