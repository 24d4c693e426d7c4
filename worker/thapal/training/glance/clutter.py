"""What mail shows besides writing. Each function draws on a page of darkness, from 0 to 255."""

import cv2
import numpy as np

from thapal.arrays import Floats, Grey
from thapal.training.lines.paper import noise_field
from thapal.training.synthesis.chance import one_of
from thapal.training.synthesis.strokes import Random

FRACTION_BITS = 4


def stroke(page: Grey, points: Floats, shade: float, thickness: int = 1, *, closed: bool = False) -> None:
    fixed = (points * 2**FRACTION_BITS).astype(np.int32)
    cv2.polylines(page, [fixed], closed, (shade,), thickness, cv2.LINE_AA, FRACTION_BITS)


def rule(page: Grey, origin: Floats, along: Floats, pitch: float, rng: Random) -> None:
    """Parallel lines over the whole page, one of them through `origin`."""
    rules, shade, reach = np.zeros_like(page), 25 + 230 * rng.random() ** 1.5, 2 * len(page)
    down, thickness = np.array([-along[1], along[0]]), 1 + (pitch > 25 and rng.random() < 0.3)
    for offset in np.arange(-(reach // pitch), reach // pitch) * pitch:
        stroke(rules, origin + offset * down + np.outer((-reach, reach), along), shade, thickness)
    if rng.random() < 0.2:  # dotted
        period = int(rng.integers(3, 8))
        gaps = np.arange(len(page)) % period < period // 2
        (rules.T if abs(along[0]) > abs(along[1]) else rules)[gaps] = 0
    np.maximum(page, rules, out=page)


def barcode(rng: Random) -> Grey:
    widths = rng.integers(1, 5, 2 * int(rng.integers(15, 60)))
    row = np.repeat(np.arange(len(widths)) % 2 * 255, widths).astype(np.uint8)
    return np.tile(row, (int(len(row) * rng.uniform(0.14, 0.5)), 1))


def square_code(rng: Random) -> Grey:
    side = int(rng.integers(14, 40))
    cells = (rng.random((side, side * one_of((1, 1, 1, 3), rng))) < 0.5) * np.uint8(255)
    return np.asarray(cells.repeat(4, axis=0).repeat(4, axis=1))


def stamp(rng: Random) -> Grey:
    """A picture in a frame with teeth."""
    height, width = rng.integers(70, 130, 2).tolist()
    shades = sum(noise_field((height, width), rng, grain) * rng.uniform(5, 50) for grain in (1, 2, 3))
    picture = np.clip(shades + rng.uniform(40, 170), 0, 255).astype(np.uint8)
    for _ in range(rng.integers(5)):
        centre, axes = rng.integers(15, 70, 2).tolist(), rng.integers(5, 40, 2).tolist()
        cv2.ellipse(picture, centre, axes, 0, 0, 360, (rng.uniform(0, 255),), one_of((-1, 2), rng))
    framed = cv2.copyMakeBorder(picture, 8, 8, 8, 8, cv2.BORDER_CONSTANT, value=(0,))
    framed[[0, 1, -2, -1], ::5] = framed[::5, [0, 1, -2, -1]] = 120
    return framed


def cancellation(rng: Random) -> Grey:
    """A postmark's rings, and the waves beside them."""
    mark, xs = np.zeros((130, 330), np.uint8), np.arange(135.0, 330, 4)
    for radius in (62, 42)[: rng.integers(1, 3)]:
        cv2.circle(mark, (65, 65), radius, (255,), 2, cv2.LINE_AA)
    wave = rng.uniform(0, 7) * np.sin(xs / rng.uniform(6, 16))
    for y in np.linspace(20, 110, rng.integers(0, 8)):
        stroke(mark, np.column_stack([xs, y + wave]), 255, 2)
    return mark


def pattern(shape: tuple[int, ...], rng: Random) -> Grey:
    """Security print, or a bag's design."""
    ys, xs = np.ogrid[: shape[0], : shape[1]]
    waves = [
        np.sin((ys * down + xs * across).astype(np.float32) + noise_field(shape, rng, 3) * rng.uniform(0, 2))
        for down, across in rng.normal(0, one_of((0.15, 0.4, 0.9), rng), (2, 2))
    ]
    shades = one_of((waves[0], waves[0] * waves[1], np.maximum(*waves), noise_field(shape, rng, 2)), rng)
    return np.asarray(np.clip((shades - rng.uniform(0, 0.8)) * 600, 0, 255), np.uint8)


def crease(page: Grey, rng: Random) -> None:
    steps = rng.normal(rng.normal(0, 20, 2), 8, (int(rng.integers(2, 9)), 2))
    stroke(
        page, rng.uniform(0, len(page), 2) + steps.cumsum(axis=0), rng.uniform(20, 160), one_of((1, 2), rng)
    )
