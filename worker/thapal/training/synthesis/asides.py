"""What stands beside a name, or in its place: numbers, stops, scribbles and stamps."""

from collections.abc import Sequence
from string import digits

import cv2
import numpy as np

from thapal.arrays import Grey
from thapal.training.synthesis.chance import one_of
from thapal.training.synthesis.fonts import Font
from thapal.training.synthesis.strokes import Random, Strokes, curve, path, strokes_of

DIGIT_HEIGHT = 1.3  # x-heights

Digits = Sequence[Sequence[Strokes]]  # ten shapes for each font


def digit_shapes(fonts: Sequence[Font]) -> Digits:
    return [[_digit(font, digit) for digit in digits] for font in fonts if font.covers(digits + "abc")]


def number(rng: Random) -> str:
    """A postal district, or a postcode."""
    return "".join(rng.choice(list(digits), rng.choice((1, 1, 2, 2, 5, 6))))


def written_number(shapes: Digits, rng: Random) -> list[Strokes | None]:
    hand = one_of(shapes, rng)
    lead: list[Strokes | None] = [dash(rng)] if rng.random() < 0.5 else [None]
    return lead + [hand[int(digit)] for digit in number(rng)]


def dash(rng: Random) -> Strokes:
    return path([(0, -0.5), (rng.uniform(0.3, 0.9), rng.normal(-0.5, 0.05))])


def stop(rng: Random) -> Strokes:
    """A full stop or a comma."""
    tail = rng.uniform(0.2, 0.6) if rng.random() < 0.5 else 0.04
    return path([(0.3 * tail, -0.05), (0, tail)])


def scribble(rng: Random) -> Strokes:
    count = rng.integers(8, 50)
    xs = np.cumsum(rng.normal(rng.uniform(0.1, 0.5), rng.uniform(0.1, 1.0), count))
    ys = rng.normal(-0.5, rng.uniform(0.3, 0.9), count)
    if rng.random() < 0.4:  # a zigzag, or a row of loops
        ys = 0.3 * ys + 0.6 * (-1.0) ** (np.arange(count) // rng.integers(1, 3))
    return curve(list(zip(xs, ys, strict=True)), int(rng.integers(0, 3)))


def stamp(rng: Random) -> Grey:
    """Frames, rings, bar codes or blotches."""
    height, width = int(rng.integers(40, 90)), int(rng.integers(60, 300))
    image = np.full((height, width), 255, np.uint8)
    kind = rng.integers(3)
    if kind == 0:
        knots = rng.random((rng.integers(4, 30), rng.integers(6, 80))).astype(np.float32)
        blotches = cv2.resize(knots, (width, height), interpolation=cv2.INTER_CUBIC)
        image[blotches < rng.uniform(0.15, 0.5)] = 0
    elif kind == 1:
        image[height // 5 : -height // 5, np.repeat(rng.random(width) < 0.45, rng.integers(1, 4))[:width]] = 0
    else:
        for _ in range(rng.integers(2, 9)):
            (x0, y0), (x1, y1) = rng.integers((width, height), size=(2, 2)).tolist()
            pen = int(rng.integers(1, 4))
            if rng.random() < 0.5:
                cv2.rectangle(image, (x0, y0), (x1, y1), (0,), pen)
            else:
                cv2.circle(image, (x0, y0), 4 + y1 // 2, (0,), pen, cv2.LINE_AA)
    return image


def _digit(font: Font, digit: str) -> Strokes:
    strokes = strokes_of((font.render(digit, 96)[0] > 100).astype(np.uint8), 5)
    corner = strokes[:, 0].min(), strokes[:, 1].max()
    strokes[:, :2] = (strokes[:, :2] - corner) * DIGIT_HEIGHT / np.ptp(strokes[:, 1])
    return strokes
