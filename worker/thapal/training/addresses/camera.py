"""Puts a written address on paper, and scans or photographs it."""

from typing import NamedTuple

import cv2
import numpy as np

from thapal.arrays import Floats, Grey, Shades
from thapal.training.addresses.layout import SPREAD, WrittenBlock
from thapal.training.synthesis.chance import one_of
from thapal.training.synthesis.strokes import Random

PHOTOS = 0.7  # of the blocks; the rest are scans
TURNED = 0.05  # of the photos lie on their side or their head


class Shot(NamedTuple):
    file: bytes
    town: Floats  # its middle, as x and y
    conditions: tuple[str, ...]


def shoot(written: WrittenBlock, rng: Random) -> Shot:
    photo = rng.random() < PHOTOS
    top, bottom, left, right = (rng.uniform(1, 22 if photo else 8, 4) * SPREAD).astype(int).tolist()
    darkness = cv2.copyMakeBorder(written.darkness, top, bottom, left, right, cv2.BORDER_CONSTANT)
    paper = 1 - darkness.astype(np.float32) * np.float32(rng.uniform(0.5, 0.92) / 255)
    marks, conditions = _marks(paper.shape, written.baselines + top, rng)
    paper *= marks / np.float32(255)
    if rng.random() < 0.15:  # the other side of the sheet shows through
        paper *= 1 - cv2.blur(darkness[::-1, ::-1], (5, 5)) * np.float32(rng.uniform(0.05, 0.15) / 255)

    move, size = _viewpoint(paper.shape, photo, rng)
    if photo and rng.random() < TURNED:
        for _ in range(rng.integers(1, 4)):
            move, size = np.array([[0, -1, size[1] - 1], [1, 0, 0], [0, 0, 1]]) @ move, size[::-1]
        conditions.append("turned")
    ground = _table(size, rng) if photo else np.ones(size[::-1], np.float32)
    image = cv2.warpPerspective(
        cv2.blur(paper, (2, 2)), move, size, ground, borderMode=cv2.BORDER_TRANSPARENT
    )
    town = cv2.perspectiveTransform((written.town + (left, top))[None, None], move)[0, 0]  # noqa: RUF005
    if photo:
        return Shot(_photographed(image, rng), town, ("photo", *conditions))
    grey = _grainy(image * 240, rng.uniform(1, 5), rng)
    if rng.random() < 0.3:
        grey = cv2.threshold(grey, 185, 255, cv2.THRESH_BINARY)[1]
    return Shot(cv2.imencode(".png", grey)[1].tobytes(), town, ("scan", *conditions))


def _marks(shape: tuple[int, ...], baselines: Floats, rng: Random) -> tuple[Grey, list[str]]:
    """Rules along or across the writing, the edge of a label, and a postmark."""
    (height, width), marks, conditions = shape, np.full(shape, 255, np.uint8), []
    pen = (rng.uniform(70, 200),), int(rng.integers(1, 3)), cv2.LINE_AA
    kind, pitch = rng.random(), baselines[1] - baselines[0] if len(baselines) > 1 else 6 * SPREAD
    if kind < 0.35:
        heeded = rng.random() < 0.7
        pitch *= 1 if heeded else rng.uniform(0.7, 1.3)
        xs, bow = np.linspace(0, width, 12), rng.normal(0, 0.3 * SPREAD)
        for row in np.arange(baselines[0] % pitch, height, pitch):
            points = np.column_stack([xs, row + bow * np.sin(xs / width * np.pi)])
            cv2.polylines(marks, [(points * 16).astype(np.int32)], False, *pen, shift=4)
        margin = int(rng.uniform(0, 0.2) * width)
        cv2.line(marks, (margin, 0), (margin, height), *pen)
        conditions.append("ruled")
    elif kind < 0.47:
        for column in np.arange(0, width, SPREAD * rng.uniform(4.5, 8)).astype(int).tolist():
            cv2.line(marks, (column, 0), (column + 4, height), *pen)
        conditions.append("ruled across")
    elif kind < 0.6:
        cv2.rectangle(marks, (8, 8), (width - 8, height - 8), *pen)
    if rng.random() < 0.15:
        x, y, radius = int(width * rng.uniform(0.6, 1)), int(height * rng.uniform(0, 0.6)), int(11 * SPREAD)
        for ring in (radius, radius * 3 // 4):
            cv2.circle(marks, (x, y), ring, *pen)
        cv2.putText(marks, "12 MAR 26", (x - radius * 2 // 3, y), cv2.FONT_HERSHEY_SIMPLEX, 0.8, *pen)
        conditions.append("postmark")
    return marks, conditions


def _viewpoint(shape: tuple[int, ...], photo: bool, rng: Random) -> tuple[Floats, tuple[int, int]]:
    height, width = shape
    corners = np.array([(0, 0), (width, 0), (width, height), (0, height)], np.float32)
    angle = np.radians(rng.normal(0, one_of((3, 3, 10), rng) if photo else 2))
    seen = corners @ np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
    seen += rng.normal(0, 0.025 * height * photo, (4, 2))
    seen *= min(rng.uniform(0.65, 1.35), 1400 / width)
    around = np.ptp(seen, axis=0) * rng.uniform(0, 0.25, (2, 2)) * (photo and rng.random() < 0.6)
    seen += around[0] - seen.min(axis=0)
    wide, tall = (seen.max(axis=0) + around[1]).astype(int).tolist()
    return np.asarray(cv2.getPerspectiveTransform(corners, seen.astype(np.float32)), float), (wide, tall)


def _table(size: tuple[int, int], rng: Random) -> Shades:
    """Plain, with a grain like wood, or patterned like cloth."""
    knots = one_of(((3, 3), (150, 6), (8, 160), (40, 50), (130, 170)), rng)
    pattern = _field(rng.normal(1, rng.uniform(0.03, 0.25), knots), size)
    return pattern * np.float32(rng.uniform(0.1, 0.9))


def _photographed(image: Shades, rng: Random) -> bytes:
    size = image.shape[::-1]
    light = _field(rng.uniform(rng.uniform(0.55, 0.9), 1, (3, 3)), size)
    if rng.random() < 0.35:  # the shadow of the phone
        shadow = _field(rng.random((3, 3)), (60, 45)) > 0.55
        light *= _field(cv2.blur(1 - shadow * rng.uniform(0.2, 0.55), (3, 3)), size)
    image = cv2.GaussianBlur(image * light * np.float32(rng.uniform(140, 250)), (0, 0), rng.uniform(0.4, 1.1))
    quality = (cv2.IMWRITE_JPEG_QUALITY, int(rng.integers(45, 90)))
    return cv2.imencode(".jpg", _grainy(image, rng.uniform(1, 4), rng), quality)[1].tobytes()


def _field(knots: Shades, size: tuple[int, ...]) -> Shades:
    return cv2.resize(knots.astype(np.float32), size, interpolation=cv2.INTER_CUBIC)


def _grainy(image: Shades, deviation: float, rng: Random) -> Grey:
    grain = rng.standard_normal(image.shape, np.float32) * deviation
    return np.asarray(np.clip(image + grain, 0, 255), np.uint8)
