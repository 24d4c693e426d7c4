"""Puts clean writing on paper and cuts it out as the line finder would: off centre, among others."""

from functools import cache
from typing import NamedTuple

import cv2
import numpy as np

from thapal.arrays import Floats, Grey
from thapal.engines.lines.classes import FRAME_WIDTH
from thapal.image.page.contrast import STRIP_ROWS, strip_darkness
from thapal.training.lines.ink import MIDDLE, ROWS, Ink
from thapal.training.synthesis.chance import one_of
from thapal.training.synthesis.strokes import Random

FEWEST_FRAMES_A_CLASS = 1.9
MOST_FRAMES_A_CLASS = 7.0
_PEN = np.ones((2, 2), np.uint8)


class StripShape(NamedTuple):
    rows: int = STRIP_ROWS
    stretch: float = 1.0
    spared: float = 0.0  # the share of lines with little wear: a dense script bears less


LATIN_STRIP = StripShape()


def on_paper(ink: Ink, neighbour: Grey, rng: Random, shape: StripShape = LATIN_STRIP) -> Grey:
    """The strip that the network is given."""
    if shape.spared and rng.random() < shape.spared:
        darkness = _warped(_crowded(ink.darkness, neighbour, rng), len(ink.classes), rng, 0.3, shape)
        return strip_darkness(cv2.bitwise_not(darkness))
    darkness = as_printed(ink.darkness, rng) if ink.printed else as_penned(ink.darkness, rng)
    darkness = _crowded(darkness, neighbour, rng)
    darkness = _warped(darkness, len(ink.classes), rng, 0.15 if ink.printed else 1.0, shape)
    return strip_darkness(_photographed(darkness, rng))


def as_penned(darkness: Grey, rng: Random) -> Grey:
    kind = rng.random()
    if kind < 0.22:
        return cv2.dilate(darkness, _PEN)
    if kind < 0.4:  # a pen that skips, or pencil
        return cv2.multiply(darkness, noise_field(darkness.shape, rng, 1) * 0.22 + 0.75, dtype=cv2.CV_8U)
    return darkness


def as_printed(darkness: Grey, rng: Random) -> Grey:
    kind = rng.random()
    if kind < 0.14:  # dots that do not join
        pitch = int(rng.integers(3, 5))
        dots = np.zeros_like(darkness)
        dots[::pitch, ::pitch] = (cv2.blur(darkness, (2, 2))[::pitch, ::pitch] > 70) * np.uint8(255)
        return cv2.dilate(dots, np.ones((pitch - 1, pitch - 1), np.uint8))
    if kind < 0.34:  # dead elements of a thermal head
        darkness = darkness.copy()
        if rng.random() < 0.6:
            darkness[:, rng.random(darkness.shape[1]) < rng.uniform(0.02, 0.16)] //= 6
        else:
            darkness[rng.random(ROWS) < rng.uniform(0.04, 0.16)] //= 6
    elif kind < 0.48:
        return cv2.multiply(darkness, noise_field(darkness.shape, rng, 0) * 0.35 + 0.7, dtype=cv2.CV_8U)
    elif kind < 0.62:
        return cv2.dilate(darkness, _PEN)
    return darkness


def _crowded(darkness: Grey, neighbour: Grey, rng: Random) -> Grey:
    """With margins, the tails of the lines above and below, and rules."""
    left, right = rng.integers(0, 22, 2).tolist()
    page = cv2.copyMakeBorder(darkness, 0, 0, left, right, cv2.BORDER_CONSTANT)
    width = page.shape[1]
    for side in (1, -1):
        if rng.random() < 0.45:
            step, start = int(rng.uniform(27, 44)), int(rng.integers(max(1, width - neighbour.shape[1] // 2)))
            rows, own = (slice(step, None), slice(-step))[::side]
            part = page[rows, start : start + neighbour.shape[1]]
            np.maximum(part, neighbour[own, : part.shape[1]], out=part)
    kind = rng.random()
    if kind < 0.42:
        rules, shade, thick = np.zeros_like(page), (int(rng.uniform(25, 200)),), one_of((1, 1, 2), rng)
        pitch, lean = rng.uniform(30, 55), rng.normal(0, 2.5)
        if kind < 0.3:
            on_the_rule = rng.random() < 0.75
            first = MIDDLE + rng.uniform(7, 16) if on_the_rule else rng.uniform(0, ROWS)
            for y in (first - pitch, first, first + pitch):
                pale = shade if on_the_rule else (shade[0] // 2,)  # or it would be a strike
                cv2.line(rules, (0, int(y - lean)), (width, int(y + lean)), pale, thick, cv2.LINE_AA)
        if kind > 0.27:
            for x in np.arange(rng.uniform(0, pitch), width, pitch * one_of((0.7, 1, 1, 8), rng)):
                cv2.line(
                    rules, (int(x - lean), 0), (int(x + lean), ROWS), (shade[0] * 2 // 3,), 1, cv2.LINE_AA
                )
        if rng.random() < 0.15:
            rules[:, np.arange(width) % 7 < 3] = 0
        np.maximum(page, rules, out=page)
    if rng.random() < 0.04:  # the ring of a postmark
        centre = int(rng.integers(width)), int(rng.normal(MIDDLE, 40))
        cv2.circle(page, centre, int(rng.uniform(35, 90)), (int(rng.uniform(80, 220)),), 2, cv2.LINE_AA)
    return page


def _warped(darkness: Grey, classes: int, rng: Random, unsteadiness: float, shape: StripShape) -> Grey:
    height = shape.rows
    step = float(np.exp(rng.normal(np.log(1.38), 0.14))) * STRIP_ROWS / height  # of the ink, to a pixel here
    width = darkness.shape[1] / step * shape.stretch * np.exp(rng.normal(0.08, 0.16))
    width = min(width, FRAME_WIDTH * MOST_FRAMES_A_CLASS * (classes + 8))
    columns = int(max(width, FRAME_WIDTH * FEWEST_FRAMES_A_CLASS * classes + 12))
    ys = np.arange(height, dtype=np.float32)[:, None] - (height - 1) / 2
    xs = np.linspace(0, darkness.shape[1], columns, dtype=np.float32)[None]
    slant, wobble = rng.normal(0, 0.05 + 0.13 * unsteadiness), rng.uniform(0.1, 1.1) * unsteadiness
    course = np.linspace(rng.normal(0, 2.2), rng.normal(0, 2.2), columns, dtype=np.float32) + rng.normal(
        MIDDLE, 1.5
    )
    size = height, columns
    map_x = xs + ys * (step * slant) + noise_field(size, rng, 2) * (1.3 * wobble)
    map_y = course + ys * step + noise_field(size, rng, 2) * wobble
    if step > 1.3:
        darkness = cv2.blur(darkness, (2, 2))
    strip = cv2.remap(darkness, map_x.astype(np.float32), map_y.astype(np.float32), cv2.INTER_LINEAR)
    if rng.random() < 0.05:  # a tight crop takes the tops or the feet of the letters
        rows = int(height / 2 - rng.uniform(8, 12) / step)
        strip[one_of((slice(rows), slice(height - rows, None)), rng)] = 0
    return strip


def _photographed(darkness: Grey, rng: Random) -> Grey:
    shape, contrast = darkness.shape, rng.uniform(0.3, 1.0) ** 1.5
    ink = darkness.astype(np.float32) * (contrast / max(int(darkness.max()), 1))
    if rng.random() < 0.14:  # security print, or the grain of the paper
        waves = np.sin(noise_field(shape, rng, 3) * 2 + _slopes(shape, rng)) + np.sin(_slopes(shape, rng))
        ink = np.maximum(ink, np.abs(waves) * (contrast * rng.uniform(0.04, 0.2)))
    light = rng.uniform(110, 245) * (1 + noise_field(shape, rng, 3) * rng.uniform(0, 0.07))
    grey = (light * (1 - ink)).astype(np.float32)
    if rng.random() < 0.1:  # a shadow's edge, or the edge of the sheet
        edge = one_of((np.s_[:, : rng.integers(shape[1])], np.s_[:4], np.s_[-4:]), rng)
        grey[edge] *= rng.uniform(0.35, 0.9)
    if rng.random() < 0.3:
        grey = cv2.GaussianBlur(grey, (5, 5), rng.uniform(0.4, 0.95))
    grey += noise_field(shape, rng, 0) * (rng.uniform(0, 1) ** 3 * 13 * contrast)
    scan = cv2.convertScaleAbs(np.maximum(grey, 0))
    if rng.random() < 0.25:
        scale = rng.uniform(0.55, 0.95)
        small = cv2.resize(scan, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)
        if rng.random() < 0.5:
            file = cv2.imencode(".jpg", small, (cv2.IMWRITE_JPEG_QUALITY, int(rng.integers(35, 85))))[1]
            small = np.asarray(cv2.imdecode(file, cv2.IMREAD_GRAYSCALE))
        scan = cv2.resize(small, shape[::-1], interpolation=cv2.INTER_LINEAR)
    elif rng.random() < 0.07:  # a sorter's one-bit image
        scan = (strip_darkness(scan) < rng.uniform(70, 120)) * np.uint8(255)
    return np.asarray(scan)


def _slopes(shape: tuple[int, ...], rng: Random) -> Floats:
    down, along = rng.normal(0, 0.5, 2).astype(np.float32)
    slopes: Floats = np.add.outer(
        np.arange(shape[0], dtype=np.float32) * down, np.arange(shape[1], dtype=np.float32) * along
    )
    return slopes


def noise_field(shape: tuple[int, ...], rng: Random, smoothness: int) -> Floats:
    """Noise of deviation 1, cut from a sheet of it."""
    sheet = _noise(smoothness)
    top, left = rng.integers(len(sheet) - shape[0]), rng.integers(sheet.shape[1] - shape[1])
    return sheet[top : top + shape[0], left : left + shape[1]]


@cache
def _noise(smoothness: int) -> Floats:
    white = np.random.default_rng(smoothness).standard_normal((400, 5000), np.float32)
    noise = cv2.GaussianBlur(white, (0, 0), (0.5, 1.6, 5.0, 20.0)[smoothness])
    return np.asarray(noise / noise.std(), np.float32)
