"""Bends and wears the keyed lines anew for each showing, and sets them in rows with the rehearsed ones."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import cv2
import numpy as np

from thapal.arrays import Grey, Ints
from thapal.engines.lines.classes import FRAME_WIDTH, SYMBOLS
from thapal.image.page.contrast import STRIP_ROWS, strip_darkness
from thapal.training.keyed.lessons import Lesson, chances_of
from thapal.training.keyed.lines import KEPT_ROWS, ZOOM
from thapal.training.lines.ink import Ink
from thapal.training.lines.paper import on_paper
from thapal.training.synthesis.chance import one_of
from thapal.training.synthesis.strokes import Random

KEYED_ROWS, REHEARSED_ROWS, ROW_WIDTH = 4, 2, 768
GAP = 8  # pixels between the strips of a row
CONTEXT = 40  # pixels that are shown on either side of a line's stretches, at most
NARROWEST = 48  # pixels; less is not worth showing
_PEN = np.ones((2, 2), np.uint8)


class Target(NamedTuple):
    row: int
    first: int  # frame
    end: int
    classes: Ints


class Batch(NamedTuple):
    rows: Grey  # [row, 1, y, x], the keyed ones first
    targets: Sequence[Target]


def batches(lessons: Sequence[Lesson], rehearsed: Sequence[Ink], rng: Random) -> Iterator[Batch]:
    """Without end."""
    totals = np.cumsum(chances_of(lessons))
    while True:
        rows = np.zeros((KEYED_ROWS + REHEARSED_ROWS, 1, STRIP_ROWS, ROW_WIDTH), np.uint8)
        targets: list[Target] = []
        for number, (row,) in enumerate(rows):
            used = 0
            while (room := ROW_WIDTH - used) >= NARROWEST:
                if number < KEYED_ROWS:
                    lesson = lessons[int(np.searchsorted(totals, rng.random() * totals[-1]))]
                    strip, own = _shown(lesson, room, rng)
                    start = used // FRAME_WIDTH
                    targets += [Target(number, start + t.first, start + t.end, t.classes) for t in own]
                else:
                    strip = on_paper(one_of(rehearsed, rng), one_of(rehearsed, rng).darkness, rng)[:, :room]
                row[:, used : used + strip.shape[1]] = strip
                used += strip.shape[1] + GAP + -strip.shape[1] % FRAME_WIDTH
        yield Batch(rows, targets)


def _shown(lesson: Lesson, room: int, rng: Random) -> tuple[Grey, list[Target]]:
    """The part of the line around its stretches, and those of them that fit the room."""
    strip = _worn(_bent(lesson.line.grey, lesson.line.width, rng), rng)
    width = strip.shape[1]
    starts = [stretch.span.start * width for stretch in lesson.stretches] or [rng.uniform(0, width / 2)]
    last = max((stretch.span.end * width for stretch in lesson.stretches), default=width)
    start = min(starts) if last - min(starts) < room - CONTEXT else one_of(starts, rng)
    left = max(int(start - rng.uniform(0.3, 1) * CONTEXT), 0)
    strip = strip[:, left : min(int(last + rng.uniform(0.3, 1) * CONTEXT), left + room)]
    targets = []
    for stretch in lesson.stretches:
        first, end = (round((share * width - left) / FRAME_WIDTH) for share in stretch.span)
        frames = strip.shape[1] // FRAME_WIDTH
        if first >= 0 and end <= frames + 1 and min(end, frames) - first > len(stretch.text):
            targets.append(Target(0, first, min(end, frames), np.array([*map(SYMBOLS.index, stretch.text)])))
    return strip, targets


def _bent(grey: Grey, width: int, rng: Random) -> Grey:
    """At a strip's size. Along its middle it is only stretched, so a stretch keeps its share of the line."""
    columns = max(round(width * np.exp(rng.normal(0.02, 0.11))), 16)
    xs = np.linspace(0, grey.shape[1] - 1, columns, dtype=np.float32)[None]
    ys = (np.arange(STRIP_ROWS, dtype=np.float32)[:, None] - (STRIP_ROWS - 1) / 2) * ZOOM
    ys *= np.exp(rng.normal(0, 0.07))
    knots = rng.normal(0, rng.uniform(0.2, 1.1), (3, columns // 12 + 2, 2)).astype(np.float32)
    wobble = cv2.resize(knots, (columns, STRIP_ROWS), interpolation=cv2.INTER_CUBIC)
    map_x = xs + ys * rng.normal(0, 0.13) + wobble[..., 0]
    map_y = ys + (KEPT_ROWS - 1) / 2 + rng.normal(0, 1.2) + wobble[..., 1]
    maps = map_x.astype(np.float32), map_y.astype(np.float32)
    return cv2.remap(grey, *maps, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE)


def _worn(grey: Grey, rng: Random) -> Grey:
    """Lightly, as it has been through a camera already."""
    kind = rng.random()
    if kind < 0.2:
        grey = cv2.addWeighted(grey, 0.4, cv2.erode(grey, _PEN), 0.6, 0)
    elif kind < 0.45:
        grey = cv2.GaussianBlur(grey, (3, 3), rng.uniform(0.4, 0.8))
    noise = rng.standard_normal(grey.shape, np.float32) * (rng.uniform(0, 0.25) * float(grey.std()))
    darkness = strip_darkness(np.clip(grey + noise, 0, 255).astype(np.uint8))
    curve = 255 * np.linspace(0, 1, 256) ** np.exp(rng.normal(0, 0.2))
    return cv2.LUT(darkness, curve.astype(np.uint8))
