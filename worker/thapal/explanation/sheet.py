"""Lays panels out one under another, with the verdict at the foot."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import cv2
import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw

from thapal.arrays import Grey
from thapal.presentation.typeface import draw_text, text_width
from thapal.verdict import Verdict

Picture = NDArray[Any]  # grey, or red, green and blue
Colour = tuple[int, int, int]

TEXT, FAINT, ACCENT, GOOD = (31, 41, 51), (154, 165, 177), (213, 60, 40), (0, 130, 95)
COLOURS = ((0, 114, 178), (213, 94, 0), (0, 158, 115), (170, 68, 153))  # told apart by most colour-blind eyes

MARGIN, CAPTION_WIDTH, PICTURE_WIDTH = 20, 190, 640
TALLEST_STRIP, TALLEST_PAGE = 150, 480
LINE = 28
SHOWN_CANDIDATES = 4


class Label(NamedTuple):
    column: float  # of the picture
    text: str
    colour: Colour


class Panel(NamedTuple):
    title: str
    note: str
    picture: Picture
    labels: Sequence[Label] = ()


def on_white(darkness: Grey) -> Picture:
    return cv2.cvtColor(255 - darkness, cv2.COLOR_GRAY2RGB)


def draw_sheet(panels: Sequence[Panel], verdict: Verdict) -> Image.Image:
    strips = [*map(_strip, panels), _verdict_strip(verdict)]
    return Image.fromarray(np.vstack([np.asarray(strip) for strip in strips]))


def _strip(panel: Panel) -> Image.Image:
    picture = Image.fromarray(panel.picture).convert("RGB")
    is_a_page = picture.height > 2 * TALLEST_STRIP or picture.width == PICTURE_WIDTH  # or drawn to fit
    tallest = TALLEST_PAGE if is_a_page else TALLEST_STRIP
    scale = min(PICTURE_WIDTH / picture.width, tallest / picture.height)
    size = (max(1, round(picture.width * scale)), max(1, round(picture.height * scale)))
    height = max(size[1] + LINE * bool(panel.labels), 2 * LINE) + MARGIN // 2
    strip, canvas = _captioned(height, panel.title, panel.note)
    strip.paste(picture.resize(size, Image.Resampling.BICUBIC), (CAPTION_WIDTH, 4))
    for column, text, colour in panel.labels:
        left = CAPTION_WIDTH + column * scale - text_width(text, 20) / 2
        draw_text(canvas, (left, size[1] + LINE - 4), text, 20, colour)
    return strip


def _verdict_strip(verdict: Verdict) -> Image.Image:
    candidates = verdict.candidates[:SHOWN_CANDIDATES]
    note = str(verdict.reason) if verdict.reason else f"confidence {verdict.confidence:g}"
    strip, canvas = _captioned(LINE * (len(candidates) + 1) + 2 * MARGIN, verdict.status.title(), note)
    outcome = f"route {verdict.place.route}" if verdict.place else verdict.detail or ""
    draw_text(canvas, (CAPTION_WIDTH, LINE), outcome, 17, GOOD if verdict.accepted else ACCENT)
    for row, candidate in enumerate(candidates, 2):
        baseline, bar = LINE * row, CAPTION_WIDTH + 430
        draw_text(canvas, (CAPTION_WIDTH, baseline), candidate.name, 17, TEXT)
        draw_text(canvas, (CAPTION_WIDTH + 260, baseline), candidate.route, 14, FAINT)
        canvas.rectangle((bar, baseline - 12, bar + 120 * candidate.confidence, baseline), COLOURS[0])
        draw_text(canvas, (bar + 132, baseline), f"{candidate.confidence:.6f}", 15, TEXT)
    return strip


def _captioned(height: int, title: str, note: str) -> tuple[Image.Image, ImageDraw.ImageDraw]:
    strip = Image.new("RGB", (CAPTION_WIDTH + PICTURE_WIDTH + MARGIN, height), "white")
    canvas = ImageDraw.Draw(strip)
    canvas.line((MARGIN, 0, strip.width - MARGIN, 0), (228, 231, 235))
    room = CAPTION_WIDTH - MARGIN - 6
    draw_text(canvas, (MARGIN, LINE), title, max(9, min(17, int(17 * room / text_width(title, 17)))), TEXT)
    draw_text(canvas, (MARGIN, LINE + 20), note, 13, (98, 110, 123))
    return strip, canvas
