"""Draws strikes, letter boxes, dot-matrix print and a thermal printer's streaks."""

from collections.abc import Callable, Sequence

import cv2
import numpy as np

from thapal.arrays import Floats, Grey
from thapal.image.band import Band
from thapal.training.synthesis.strokes import Random

POINTS = 400
ALONG = np.linspace(0, 1, POINTS)

# From a word's length in spreads, to strokes: columns from 0 to 1, and rows in spreads from its middle.
Strike = Callable[[float, Random], list[tuple[Floats, Floats]]]


def _line(length: float, rng: Random) -> list[tuple[Floats, Floats]]:
    rows = rng.uniform(-0.5, 0.5) + rng.normal(0, 0.5) * (ALONG - 0.5)
    return [(ALONG, np.clip(rows, -0.9, 0.9) + _wobble(rng))]


def _lines(length: float, rng: Random) -> list[tuple[Floats, Floats]]:
    offsets = np.linspace(-1, 1, rng.integers(2, 5)) * rng.uniform(0.2, 0.8)
    return [(ALONG, offset + rng.normal(0, 0.3) * (ALONG - 0.5) + _wobble(rng)) for offset in offsets]


def _slash(length: float, rng: Random) -> list[tuple[Floats, Floats]]:
    return [(ALONG, rng.choice((-1, -1, 1)) * rng.uniform(1.5, 5) * (ALONG - 0.5) + _wobble(rng))]


def _cross(length: float, rng: Random) -> list[tuple[Floats, Floats]]:
    return [(ALONG, side * rng.uniform(2, 6) * (ALONG - 0.5) + _wobble(rng)) for side in (-1, 1)]


def _wave(length: float, rng: Random) -> list[tuple[Floats, Floats]]:
    return [
        (ALONG, rng.uniform(0.2, 1.0) * np.sin(_phases(length / rng.uniform(1.5, 8), rng)) + _wobble(rng))
    ]


def _zigzag(length: float, rng: Random) -> list[tuple[Floats, Floats]]:
    rows = rng.uniform(0.4, 1.3) * np.arcsin(np.sin(_phases(length / rng.uniform(1.0, 6), rng)))
    return [(ALONG + rng.uniform(-0.6, 0.1) * rows / length, rows + _wobble(rng))]


def _loops(length: float, rng: Random) -> list[tuple[Floats, Floats]]:
    phases, radius = _phases(length / rng.uniform(1.2, 3.5), rng), rng.uniform(0.7, 1.6)
    return [(ALONG + 0.8 * radius * np.cos(phases) / length, radius * np.sin(phases) + _wobble(rng))]


def _to_and_fro(length: float, rng: Random) -> list[tuple[Floats, Floats]]:
    columns = 0.5 + np.arcsin(np.sin(np.pi * (rng.integers(3, 8) * ALONG - 0.5))) / np.pi
    return [(columns, rng.uniform(1.2, 2.6) * (ALONG - 0.5) + _wobble(rng))]


# Each with its share of the strikes in training.
STRIKES: dict[str, tuple[Strike, float]] = {
    "one line": (_line, 0.4),
    "several lines": (_lines, 0.1),
    "slash": (_slash, 0.12),
    "cross": (_cross, 0.09),
    "wave": (_wave, 0.09),
    "zigzag": (_zigzag, 0.1),
    "loops": (_loops, 0.05),
    "to and fro": (_to_and_fro, 0.05),
}


def struck(grey: Grey, span: tuple[int, int], body: Band, kind: str, rng: Random) -> Grey:
    """`body` runs through the middle of the letters, and `span` is the columns that they cover."""
    left, right = span + np.array([-1, 1]) * rng.uniform(-0.6, 2.0, 2) * body.spread
    strokes = []
    for along, rows in STRIKES[kind][0](max((right - left) / body.spread, 1.0), rng):
        columns = left + along * (right - left)
        strokes.append(np.column_stack([columns, body.middle + body.skew * columns + rows * body.spread]))
    pen = body.spread * (rng.uniform(0.1, 0.45) if rng.random() < 0.92 else rng.uniform(0.45, 0.9))
    return penned(grey, strokes, pen, rng.uniform(0, 70) if rng.random() < 0.75 else rng.uniform(70, 160))


def penned(grey: Grey, strokes: Sequence[Floats], width: float, shade: float) -> Grey:
    """Drawn at twice the size, since OpenCV's pens are whole pixels wide."""
    marks = np.full((2 * grey.shape[0], 2 * grey.shape[1]), 255, np.uint8)
    points = [(32 * stroke).astype(np.int32) for stroke in strokes]
    cv2.polylines(marks, points, False, (shade,), max(round(2 * width), 1), cv2.LINE_AA, shift=4)
    return cv2.multiply(
        grey, cv2.resize(marks, grey.shape[::-1], interpolation=cv2.INTER_AREA), scale=1 / 255
    )


BOX_STYLES = ("squares", "grid", "comb", "dashes", "dotted")


def in_boxes(letters: Sequence[Grey], style: str, rng: Random) -> Grey:
    """Each letter in a cell of a form, and some cells left empty. The letters are of one height."""
    tall = len(letters[0])
    height = round(tall * rng.uniform(1.05, 1.5))
    width = round(max(max(letter.shape[1] for letter in letters) * rng.uniform(1.05, 1.35), 0.6 * height))
    apart = round(width * rng.uniform(0.1, 0.25)) if style in ("squares", "dashes") else 0
    cells, margin = len(letters) + int(rng.integers(0, 7)), round(height * rng.uniform(0.1, 0.5))
    paper = np.full((height + 2 * margin, cells * (width + apart) - apart + 2 * margin), 255, np.uint8)
    form, shade, pen = paper.copy(), (rng.uniform(0, 150),), max(round(height * rng.uniform(0.01, 0.04)), 1)
    for cell in range(cells):
        left, bottom = margin + cell * (width + apart), margin + height
        rise = {"comb": height // 3, "dashes": 0}.get(style, height)
        corners = [
            (left, bottom - rise),
            (left, bottom),
            (left + width, bottom),
            (left + width, bottom - rise),
        ]
        cv2.polylines(form, [np.array(corners)], rise == height, shade, pen)
        if cell < len(letters):
            wide = letters[cell].shape[1]
            x = left + round((width - wide) * rng.uniform(0.25, 0.75))
            y = margin + round((height - tall) * rng.uniform(0.3, 0.7))
            paper[y : y + tall, x : x + wide] = letters[cell]
    if style == "dotted":
        form[np.indices(form.shape).sum(axis=0) // (2 * pen) % 2 == 0] = 255
    return cv2.multiply(paper, form, scale=1 / 255)


def dot_matrix(grey: Grey, pitch: float, rng: Random) -> Grey:
    """The writing as separate dots, `pitch` pixels apart, and enlarged so that each dot shows."""
    size = round(grey.shape[1] / pitch), round(grey.shape[0] / pitch)
    lit = cv2.resize(grey, size, interpolation=cv2.INTER_AREA) < 165
    step = rng.uniform(3.5, 8)
    paper = np.full((round(size[1] * step), round(size[0] * step)), 255, np.uint8)
    radius, shade = round(16 * (step * rng.uniform(0.24, 0.42) - 0.4)), rng.uniform(0, 90)
    for y, x in (np.argwhere(lit) + 0.5) * step * 16:
        cv2.circle(paper, (round(x), round(y)), radius, (shade,), -1, cv2.LINE_AA, shift=4)
    return paper


def streaked(grey: Grey, spread: float, rng: Random) -> Grey:
    """White streaks from dead dots in a print head: across the writing, or along it."""
    streaks, upright = grey.copy(), rng.random() < 0.65
    lines, at = streaks.T if upright else streaks, rng.uniform(0, spread)
    width, pitch = rng.uniform(0.08, 0.3) * spread, rng.uniform(0.45, 1.6) * spread
    while at < len(lines):
        lines[round(at) : round(at) + max(round(width * rng.uniform(0.7, 1.2)), 1)] = grey.max()
        at += width + pitch * rng.uniform(0.4, 1.4)
    return streaks


def _wobble(rng: Random) -> Floats:
    """None along a ruler."""
    if rng.random() < 0.35:
        return np.zeros(POINTS)
    waves = np.sin(np.outer(ALONG, rng.uniform(2, 12, 3)) + rng.uniform(0, 2 * np.pi, 3))
    return np.asarray(waves @ rng.uniform(0, 0.16, 3))


def _phases(turns: float, rng: Random) -> Floats:
    speeds = np.interp(ALONG, np.linspace(0, 1, 8), 1 + rng.uniform(0, 0.4) * rng.uniform(-1, 1, 8))
    return np.asarray(2 * np.pi * (rng.random() + turns * np.cumsum(speeds) / POINTS))
