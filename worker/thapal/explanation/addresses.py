"""Panels for a whole address: its blocks and lines, what each network read, and how it all was weighed."""

import math
from collections.abc import Iterator, Sequence

import cv2
import numpy as np
from PIL import Image, ImageDraw

from thapal.explanation.sheet import ACCENT, COLOURS, FAINT, GOOD, LINE, PICTURE_WIDTH, TEXT, Panel, Picture
from thapal.image.page.contrast import STRIP_ROWS
from thapal.image.page.faces import corners_of, level_view
from thapal.presentation.typeface import draw_text
from thapal.recognition.evidence import Factor, LinesRead
from thapal.recognition.lines.finds import ReadLine

MOST_LINES, MOST_BLOCKS, MOST_FACTORS = 9, 5, 8
FACE_PIXELS = 400_000


def reading_panels(read: LinesRead) -> Iterator[Panel]:
    if read.blocks:
        yield Panel("Blocks", "the addressee in green", _face(read))
        rows = [
            (f"{number}.", block.why, f"{block.share:.4f}", block.share)
            for number, block in enumerate(read.blocks[:MOST_BLOCKS], 1)
        ]
        yield Panel("Addressee", "each block's chance", _table(rows))
    if read.lines:
        yield Panel("Lines", "and what was read", _lines(read.lines[-MOST_LINES:]))


def weighing_panel(factors: Sequence[Factor]) -> Panel:
    rows = [
        (
            f.kind,
            f.text,
            f"× {f.ratio:,.0f}" if f.ratio >= 10 else f"× {f.ratio:.2g}",
            math.log10(max(f.ratio, 1)) / 5,
        )
        for f in factors[:MOST_FACTORS]
    ]
    return Panel("Evidence", "for the best route", _table(rows or [("", "no code or listed name", "", 0.0)]))


def _face(read: LinesRead) -> Picture:
    """Upright, if the addressee's block says which way that is."""
    corners = read.blocks[0].corners
    along = (corners[1] - corners[0]) / np.linalg.norm(corners[1] - corners[0])
    view = level_view(
        read.grey,
        corners_of(read.grey),
        np.round(along) if abs(along).max() > 0.95 else along,
        1.0,
        FACE_PIXELS,
    )
    picture, back = cv2.cvtColor(view.grey, cv2.COLOR_GRAY2RGB), cv2.invertAffineTransform(view.to_scan)
    for number, block in enumerate(read.blocks[:MOST_BLOCKS], 1):
        points = np.rint(block.corners @ back[:, :2].T + back[:, 2]).astype(np.int32)
        colour = GOOD if block.share > 0.5 else ACCENT
        cv2.polylines(picture, [points], True, colour, 2, cv2.LINE_AA)
        cv2.putText(
            picture,
            str(number),
            (points[0] - (0, 5)).tolist(),
            cv2.FONT_HERSHEY_SIMPLEX,
            0.6,
            colour,
            2,
            cv2.LINE_AA,
        )
    return picture


def _lines(lines: Sequence[ReadLine]) -> Picture:
    """Each line's reading. Under it stands the second opinion, or how another script sounds in English."""
    pitch, half = STRIP_ROWS + 8, PICTURE_WIDTH * 9 // 16
    picture = Image.new("RGB", (PICTURE_WIDTH, pitch * len(lines)), "white")
    canvas = ImageDraw.Draw(picture)
    for row, line in enumerate(lines):
        strip = Image.fromarray(255 - line.strip.darkness())
        strip.thumbnail((half - 10, STRIP_ROWS))
        picture.paste(strip, (0, row * pitch))
        for span in line.clear_codes:
            y = row * pitch + STRIP_ROWS + 1
            canvas.line((span.start * strip.width, y, span.end * strip.width, y), COLOURS[0], 3)
        texts = [transcript.text for transcript in line.transcripts]
        if line.in_script:
            texts = [line.in_script.text, texts[0] if line.has_english else line.in_script.sounded.text]
        for number, text in enumerate(texts):
            baseline = row * pitch + (22 if len(texts) == 1 else 15 + 17 * number)
            draw_text(canvas, (half, baseline), text.strip(), 15, FAINT if number else TEXT)
    return np.asarray(picture)


def _table(rows: Sequence[tuple[str, str, str, float]]) -> Picture:
    picture = Image.new("RGB", (PICTURE_WIDTH, LINE * len(rows) + 8), "white")
    canvas = ImageDraw.Draw(picture)
    for row, (kind, text, figure, share) in enumerate(rows, 1):
        baseline = LINE * row - 4
        draw_text(canvas, (0, baseline), kind, 14, FAINT)
        draw_text(canvas, (70, baseline), text[:48], 15, TEXT)
        canvas.rectangle((430, baseline - 12, 430 + 120 * min(share, 1), baseline), COLOURS[0])
        draw_text(canvas, (562, baseline), figure, 15, TEXT)
    return np.asarray(picture)
