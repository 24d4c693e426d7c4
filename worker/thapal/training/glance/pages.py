"""Small pages of writing and clutter, as the glance sees mail, each with the cores of its lines."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import cv2
import numpy as np

from thapal.arrays import Floats, Grey
from thapal.engines.lines import stretched
from thapal.image.marks.runs import runs_of
from thapal.image.page.blobs import core_inset
from thapal.image.page.strips import SPREADS_A_HEIGHT
from thapal.image.scaling import shrunk
from thapal.training.glance import clutter
from thapal.training.lines.ink import MIDDLE, ROWS, SPREAD, Ink, joined
from thapal.training.lines.paper import as_penned, as_printed, noise_field
from thapal.training.synthesis.chance import one_of
from thapal.training.synthesis.strokes import Random

SIDE = 192
INK_HEIGHT = SPREADS_A_HEIGHT * SPREAD
HEIGHTS = (7.0, 46.0)  # of a line, in pixels of the page
WORD_GAP = np.ones((1, 33), np.uint8)  # of the ink; a wider gap parts two cores
OVERSIZE = 1.5  # pages are drawn larger and then shrunk, as a scan is


class Inks(NamedTuple):
    written: Sequence[Ink]
    printed: Sequence[Ink]


class Page:
    def __init__(self, rng: Random) -> None:
        side = round(SIDE * OVERSIZE)
        self.rng = rng
        self.darkness, self.cores, self.taken = (np.zeros((side, side), np.uint8) for _ in range(3))

    def write_block(self, inks: Inks, height: float, angle: float) -> None:
        """Lines under one another, wherever there is still room."""
        rng, side = self.rng, len(self.darkness)
        printed = rng.random() < 0.45
        stock, unsteady = (inks.printed, 0.1) if printed else (inks.written, 1.0)
        pitch = height * (rng.uniform(0.8, 1.45) if printed else 0.72 + 1.2 * rng.random() ** 1.4)
        along, down = _axes(angle)
        count, strength = int(rng.integers(1, 4 + int(side / pitch))), _strength(rng)
        origin = (
            side / 2
            + rng.normal(0, side / 7, 2)
            - along * rng.uniform(0, side / 2)
            - down * pitch * count / 2
        )
        indent, aspect = rng.normal(0, 0.6) * unsteady * height, math.exp(rng.normal(-0.05, 0.17))
        if rng.random() < (0.1 if printed else 0.55):
            self._rule(origin + down * height * rng.uniform(0.1, 0.7), along, pitch)
        for number in range(count):
            start = origin + down * (number * pitch + rng.normal(0, 0.06) * height * unsteady)
            start += along * (number * indent + rng.normal(0, 0.7) * height * unsteady)
            for _ in range(one_of((1, 1, 2, 3), rng)):  # columns
                size = height * math.exp(rng.normal(0, 0.08 if rng.random() < 0.9 else 0.25))
                turn = angle + rng.normal(0, 0.025) * unsteady
                own = strength if rng.random() < 0.85 else _strength(rng)
                length = self._write(_phrase(stock, rng), start, turn, size, aspect, own)
                gap = height * rng.uniform(1.1, 4)
                start = start + along * (length + gap)
            if printed and rng.random() < 0.15:  # a table's edge
                edge = origin + down * (number + 0.5) * pitch - along * height * rng.uniform(0.1, 0.6)
                corner = np.array([edge + along * side, edge, edge - down * pitch * rng.integers(1, 6)])
                clutter.stroke(self.darkness, corner, 255 * strength, one_of((1, 2), rng))

    def add_clutter(self, angle: float) -> None:
        rng, side = self.rng, len(self.darkness)
        draw = one_of((clutter.barcode, clutter.square_code, clutter.stamp, clutter.cancellation), rng)
        figure = draw(rng)
        scale = rng.uniform(0.35, 1.2)
        layer = self._placed(figure, rng.uniform(-30, side - 30, 2), angle, scale, scale)
        cv2.max(self.darkness, cv2.convertScaleAbs(layer, alpha=_strength(rng)), self.darkness)
        if draw is not clutter.cancellation:  # which falls on writing too
            cv2.bitwise_or(self.taken, cv2.dilate(layer, np.ones((5, 5), np.uint8)), self.taken)

    def _rule(self, origin: Floats, along: Floats, pitch: float) -> None:
        kind = self.rng.random()
        if kind < 0.8:
            clutter.rule(self.darkness, origin, along, pitch, self.rng)
        if kind > 0.65:
            clutter.rule(
                self.darkness, origin, along[::-1] * (-1, 1), pitch * self.rng.uniform(0.6, 1.5), self.rng
            )

    def _write(
        self, ink: Grey, start: Floats, angle: float, height: float, aspect: float, strength: float
    ) -> float:
        """Gives the line's length. One that would fall on something else is left out."""
        scale, (along, down) = height / INK_HEIGHT, _axes(angle)
        inked = (ink[MIDDLE - 12 : MIDDLE + 12].max(axis=0, keepdims=True) > 50).view(np.uint8)
        words = cv2.morphologyEx(np.pad(inked, ((0, 0), (20, 20))), cv2.MORPH_CLOSE, WORD_GAP)[0, 20:-20]
        cores = np.zeros_like(self.cores)
        for first, end in (runs_of(words > 0) * scale * aspect).tolist():
            length = max(end - first + 0.2 * height, 0.8 * height)
            inset = core_inset(length, height)
            reach = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]) * (
                np.array([length, height]) / 2 - inset - 0.5
            )
            corners = start + along * (first + end) / 2 + reach @ np.array([along, down])
            fixed = np.round(corners * 2**clutter.FRACTION_BITS).astype(np.int32)
            cv2.fillConvexPoly(cores, fixed, (255,), cv2.LINE_8, clutter.FRACTION_BITS)
        if cores.any() and not (cores & self.taken).any():
            layer = self._placed(ink, start - down * MIDDLE * scale, angle, scale * aspect, scale)
            gain = strength * 255 / max(int(layer.max()), 60)
            cv2.max(self.darkness, cv2.convertScaleAbs(layer, alpha=gain), self.darkness)
            self.cores |= cores
            reach = np.ones((int(0.5 * height) | 1,) * 2, np.uint8)
            cv2.bitwise_or(self.taken, cv2.dilate(cores, reach), self.taken)
        return float(ink.shape[1] * scale * aspect)

    def _placed(self, figure: Grey, corner: Floats, angle: float, across: float, down: float) -> Grey:
        small = shrunk(figure, max(round(figure.shape[1] * across), 1), max(round(len(figure) * down), 1))
        return cv2.warpAffine(small, np.column_stack([*_axes(angle), corner + 0.5]), self.darkness.shape)


def composed(inks: Inks, rng: Random) -> tuple[Grey, Grey]:
    """A page's darkness, and its cores."""
    page = Page(rng)
    angle = rng.normal(0, 0.05) if rng.random() < 0.7 else rng.uniform(0, math.pi)
    height = OVERSIZE * math.exp(rng.uniform(*np.log(HEIGHTS)))
    for _ in range(one_of((0, 0, 0, 1, 2, 3), rng)):
        page.add_clutter(angle + rng.normal(0, 0.03))
    for number in range(one_of((1, 1, 1, 2, 3), rng) * (rng.random() > 0.04)):
        turn = one_of((0, 0, math.pi / 2, rng.normal(0, 0.5)), rng) if number else 0
        size = max(height * math.exp(rng.normal(0, 0.4) * bool(number)), OVERSIZE * HEIGHTS[0])
        page.write_block(inks, size, angle + turn)
    if rng.random() < 0.15:
        page.darkness = np.maximum(page.darkness, _showing_through(inks, page, height, angle))
    if rng.random() < 0.25:
        design = clutter.pattern(page.darkness.shape, rng)
        if rng.random() < 0.5:  # strong, but only around the label
            reach = np.ones((int(height) | 1,) * 2, np.uint8)
            design = design * (cv2.dilate(page.taken, reach, iterations=3) == 0) * rng.uniform(0.2, 0.9)
        else:
            design = design * rng.uniform(0.05, 0.3) * page.darkness.max() / 255
        page.darkness = np.maximum(page.darkness, design.astype(np.uint8))
    for _ in range(one_of((0, 0, 0, 1, 4), rng)):
        clutter.crease(marks := np.zeros_like(page.darkness), rng)
        page.darkness = np.maximum(page.darkness, marks)
    cores = cv2.resize(page.cores, (SIDE, SIDE), interpolation=cv2.INTER_AREA)
    return cv2.resize(
        page.darkness, (SIDE, SIDE), interpolation=one_of((cv2.INTER_AREA, cv2.INTER_LINEAR), rng)
    ), cores


def _showing_through(inks: Inks, front: Page, height: float, angle: float) -> Grey:
    """The letter inside, faint and blurred. It is no part of the address."""
    rng, back = front.rng, Page(front.rng)
    for _ in range(2):
        back.write_block(Inks(inks.printed, inks.printed), height * rng.uniform(0.4, 1), angle)
    blurred = cv2.GaussianBlur(back.darkness, (0, 0), rng.uniform(0.5, 1.5))
    strength = front.darkness[front.cores > 0].max(initial=0) / 255
    return cv2.convertScaleAbs(blurred, alpha=rng.uniform(0.05, 0.22) * strength)


def photographed(darkness: Grey, cores: Grey, rng: Random) -> tuple[Grey, Grey]:
    """Any way up, in uneven light, and cut or covered at an edge."""
    turns, shape = one_of((0, 0, 0, 1, 2, 3), rng), darkness.shape
    darkness, cores = np.rot90(darkness, turns), np.rot90(cores, turns).copy()
    shade = darkness * np.float32(rng.uniform(0.35, 1) / 255)
    light = 1 + noise_field(shape, rng, 3) * np.float32(rng.uniform(0, 0.09))
    grey = np.ascontiguousarray((1 - shade) * light)
    if rng.random() < 0.04:  # light writing on a dark band
        band = slice(*np.sort(rng.integers(0, SIDE, 2)))
        grey[band] = 0.15 + shade[band]
    if rng.random() < 0.25:
        grey *= 1 - cv2.blur(_beyond_an_edge(rng), (int(rng.integers(1, 25)),) * 2) * np.float32(
            rng.uniform(0.15, 0.65)
        )
    for _ in range(one_of((0, 0, 0, 1, 2), rng)):  # the belt, a thumb, or the margin put around a tight crop
        covered = _beyond_an_edge(rng) > 0
        grey[covered], cores[covered] = one_of((rng.uniform(0.05, 0.7), rng.uniform(0.85, 1.1)), rng), 0
    if rng.random() < 0.35:
        cv2.GaussianBlur(grey, (3, 3), rng.uniform(0.3, 0.9), grey)
    grey += noise_field(shape, rng, one_of((0, 0, 1), rng)) * np.float32(0.035 * rng.random() ** 3)
    return stretched(cv2.convertScaleAbs(np.maximum(grey, 0), alpha=rng.uniform(120, 240))), cores


def _beyond_an_edge(rng: Random) -> Floats:
    mask, distance = np.zeros((SIDE, SIDE), np.float32), SIDE * rng.uniform(0.25, 0.5)
    along, _ = _axes(rng.integers(4) * math.pi / 2 + one_of((0, 0.05, 1), rng) * rng.normal())
    radius = one_of((30, 5000, 5000), rng)
    cv2.circle(mask, (SIDE / 2 + along * (distance + radius)).astype(int).tolist(), radius, (1.0,), -1)
    return mask


def _phrase(stock: Sequence[Ink], rng: Random) -> Grey:
    parts = [one_of(stock, rng) for _ in range(one_of((1, 1, 2, 3), rng))]
    ink = parts[0] if len(parts) == 1 else joined(parts, rng)
    darkness = ink.darkness[
        :, : int(rng.integers(25, 80)) if rng.random() < 0.1 else 20 * ROWS
    ]  # as short as To
    return (as_printed if ink.printed else as_penned)(np.ascontiguousarray(darkness), rng)


def _strength(rng: Random) -> float:
    return rng.uniform(0.6, 1) if rng.random() < 0.7 else rng.uniform(0.22, 0.6)


def _axes(angle: float) -> tuple[Floats, Floats]:
    return np.array([math.cos(angle), math.sin(angle)]), np.array([-math.sin(angle), math.cos(angle)])
