"""Clean writing at one size, which can be joined into lines, boxed, underlined or struck out."""

from collections.abc import Sequence
from typing import NamedTuple

import cv2
import numpy as np

from thapal.arrays import Grey
from thapal.engines.lines.classes import BREAK, STRUCK
from thapal.image.paper import darkness_of
from thapal.training.synthesis.chance import one_of
from thapal.training.synthesis.strokes import Random

ROWS = 64
MIDDLE = ROWS // 2
SPREAD = 7.5  # the ink's vertical deviation; capitals come out about 25 rows high
# Paths from the middle row: after the writing, or before it where x is negative.
_COMMA, _DOT, _DASH = [(7, 7), (7, 10), (4, 15)], [(5, 8), (6, 9)], [(7, 0), (19, -1)]
_BRACKETS = [(-2, -14), (-7, -5), (-7, 6), (-2, 14)], [(3, -14), (8, -5), (8, 6), (3, 14)]
_STOPS = ([_COMMA], [_COMMA], [_DOT], [_DASH], [_DASH], [_DOT, [(5, -4), (6, -3)]], list(_BRACKETS))


class Ink(NamedTuple):
    darkness: Grey  # `ROWS` high; 255 is full ink
    classes: list[int]
    printed: bool = False


def cleaned(grey: Grey) -> Grey:
    darkness, threshold = darkness_of(grey)
    return np.asarray(darkness * (darkness > threshold // 3))


def sized(darkness: Grey, *, by_edges: bool = False) -> Grey:
    """Centred on `ROWS`, with the standard spread and no margin at the ends.

    With `by_edges` a headline does not count, as it does not when a strip is cut.
    """
    columns = np.flatnonzero(darkness.max(axis=0) > 60)
    if len(columns) < 2:
        return np.zeros((ROWS, 8), np.uint8)
    darkness = darkness[:, columns[0] : columns[-1] + 1]
    ink = cv2.absdiff(darkness, np.roll(darkness, 1, axis=1)) if by_edges else darkness
    profile, rows = (
        cv2.reduce(ink, 1, cv2.REDUCE_SUM, dtype=cv2.CV_32F)[:, 0] + 1e-3,
        np.arange(len(darkness)),
    )
    middle = profile @ rows / profile.sum()
    scale = SPREAD / max(np.sqrt(profile @ (rows - middle) ** 2 / profile.sum()), 2.0)
    if scale < 0.7:
        darkness = cv2.blur(darkness, (round(1 / scale + 0.2),) * 2)
    matrix = np.array([[scale, 0, 1], [0, scale, MIDDLE - middle * scale]])
    return cv2.warpAffine(darkness, matrix, (int(darkness.shape[1] * scale) + 3, ROWS))


def joined(parts: Sequence[Ink], rng: Random) -> Ink:
    """With a space between the parts, each a little larger or higher than its neighbour."""
    images, classes = [], list[int]()
    for part in parts:
        scale, width = rng.uniform(0.85, 1.15), part.darkness.shape[1]
        matrix = np.array([[scale, 0, 0], [0, scale, MIDDLE * (1 - scale) + rng.normal(0, 1.5)]])
        gap = rng.uniform(7, 26) if rng.random() < 0.85 else rng.uniform(26, 70)
        images.append(cv2.warpAffine(part.darkness, matrix, (int(width * scale + gap), ROWS)))
        classes += [BREAK, *part.classes] if classes else part.classes
    return Ink(np.hstack(images), classes, all(part.printed for part in parts))


def punctuated(ink: Ink, rng: Random) -> Ink:
    """With a comma, stop, dash or colon after it, or in brackets. A word break stands for any of them."""
    darkness = cv2.copyMakeBorder(ink.darkness, 0, 0, 10, 24, cv2.BORDER_CONSTANT)
    end, paths = darkness.shape[1] - 24, one_of(_STOPS, rng)
    for path in paths:
        points = np.array(path) + rng.normal(0, 1.2, 2) + (end if path[0][0] > 0 else 10, MIDDLE)
        cv2.polylines(darkness, [points.astype(np.int32)], False, (255,), one_of((1, 2, 2), rng), cv2.LINE_AA)
    return ink._replace(darkness=darkness[:, 0 if paths[0][0][0] < 0 else 10 :])


def in_cells(characters: Sequence[Grey], rng: Random) -> Grey:
    """Evenly spaced: in printed boxes, on a comb, over dashes, or with nothing between."""
    pitch = int(max(rng.uniform(24, 46), 0.9 * max(c.shape[1] for c in characters)))
    line = np.zeros((ROWS, pitch * len(characters) + 30), np.uint8)
    half, shade, thick = int(rng.uniform(14, 23)), int(rng.uniform(70, 255)), one_of((1, 1, 2), rng)
    kind, inset = (
        one_of(("boxes", "boxes", "boxes", "comb", "dashes", "none"), rng),
        one_of((0, 0, 2, 4), rng),
    )
    for index, character in enumerate(characters):
        left, right = 8 + index * pitch + inset, 8 + (index + 1) * pitch - inset
        if kind == "boxes":
            cv2.rectangle(line, (left, MIDDLE - half), (right, MIDDLE + half), (shade,), thick)
        elif kind == "comb":
            corners = [(left, MIDDLE + 4), (left, MIDDLE + half), (right, MIDDLE + half), (right, MIDDLE + 4)]
            cv2.polylines(line, [np.array(corners)], False, (shade,), thick)
        elif kind == "dashes":
            cv2.line(line, (left + 3, MIDDLE + half), (right - 3, MIDDLE + half), (shade,), thick)
        start = max(0, int((left + right - character.shape[1]) / 2 + rng.normal(0, 2)))
        cell = line[:, start : start + character.shape[1]]
        np.maximum(cell, np.roll(character, int(rng.normal(0, 1.5)), 0)[:, : cell.shape[1]], out=cell)
    return line


def struck_out(ink: Ink, rng: Random) -> Ink:
    """By one or more strokes of the pen, a cross or a zigzag."""
    darkness = cv2.copyMakeBorder(ink.darkness, 0, 0, 6, 6, cv2.BORDER_CONSTANT)
    width, kind = darkness.shape[1], rng.random()
    if kind < 0.7:
        xs = np.linspace(rng.uniform(0, 7), width - rng.uniform(0, 7), 5)
        paths = [
            np.column_stack(
                [xs, np.linspace(rng.normal(MIDDLE, 3), rng.normal(MIDDLE, 3), 5) + rng.normal(0, 0.7, 5)]
            )
            for _ in range(one_of((1, 1, 1, 2, 2, 3), rng))
        ]
    elif kind < 0.8:
        paths = [np.array([(0, MIDDLE - rise), (width, MIDDLE + rise)]) for rise in (-11, 11)]
    else:
        xs = np.arange(0, width, rng.uniform(3, 9))
        ys = MIDDLE + rng.uniform(6, 13) * (-1) ** np.arange(len(xs))
        paths = [np.column_stack([xs, ys]) + rng.normal(0, 2, (len(xs), 2))]
    points = [(path * 16).astype(np.int32) for path in paths]
    cv2.polylines(darkness, points, False, (255,), one_of((1, 2, 2, 3), rng), cv2.LINE_AA, 4)
    return Ink(darkness, [STRUCK], ink.printed)


def underlined(ink: Ink, rng: Random) -> Ink:
    darkness = ink.darkness.copy()
    start, end = (MIDDLE + rng.uniform(11, 19) + rng.normal(0, 1.5, 2)).astype(int).tolist()
    cv2.line(darkness, (0, start), (darkness.shape[1], end), (255,), one_of((1, 2), rng), cv2.LINE_AA)
    return ink._replace(darkness=darkness)
