"""Marks drawn on printed words, by other code than training uses."""

import cv2
import numpy as np

from tests.support.print import printed

SIZE, MARGIN = 48, 40
BASELINE = MARGIN + SIZE
MIDDLE = BASELINE - 13  # of the small letters, in all three fonts

# Each town's region, its route, and its letters as they would go into boxes.
TOWNS = {
    "Karaikudi": ("in-tn", "Sivaganga", "K A R A I K U D I"),
    "பொள்ளாச்சி": ("in-tn", "Coimbatore", "பொ ள் ளா ச் சி"),
    "ਲੁਧਿਆਣਾ": ("in-pb", "Ludhiana", "ਲੁ ਧਿ ਆ ਣਾ"),
}


def word(text):
    return printed(text, SIZE, MARGIN)


def drawn(grey, *strokes, shade=0, pen=2):
    """Each stroke is columns, from 0 at the word's start to 1 at its end, and rows below its middle."""
    marks = np.full_like(grey, 255)
    for along, rows in strokes:
        points = np.column_stack(
            [MARGIN + np.multiply(along, grey.shape[1] - 2 * MARGIN), np.add(MIDDLE, rows)]
        )
        cv2.polylines(marks, [points.astype(np.int32)], False, shade, pen, cv2.LINE_AA)
    return np.minimum(grey, marks)


_ENDS, _ALONG = (-0.03, 1.03), np.linspace(-0.03, 1.03, 200)

STRIKES = {
    "ruler": lambda grey: drawn(grey, (_ENDS, (0, 0))),
    "rising": lambda grey: drawn(grey, (_ENDS, (5, -4))),
    "marker": lambda grey: drawn(grey, (_ENDS, (-1, 2)), pen=5),
    "pencil": lambda grey: drawn(grey, (_ENDS, (1, -2)), shade=130),
    "twice": lambda grey: drawn(grey, (_ENDS, (-4, -5)), (_ENDS, (5, 3))),
    "slash": lambda grey: drawn(grey, (_ENDS, (20, -22))),
    "cross": lambda grey: drawn(grey, (_ENDS, (20, -22)), (_ENDS, (-22, 20))),
    "wave": lambda grey: drawn(grey, (_ALONG, 6 * np.sin(_ALONG * 40))),
    "zigzag": lambda grey: drawn(grey, (np.linspace(0, 1, 17), np.resize((-15, 15), 17))),
}

NOT_STRIKES = {
    "plain": lambda grey: grey,
    "underline": lambda grey: drawn(grey, (_ENDS, (22, 20))),
    "underline that touches": lambda grey: drawn(grey, (_ENDS, (14, 15))),
    "double underline": lambda grey: drawn(grey, (_ENDS, (20, 20)), (_ENDS, (26, 27))),
    "on a ruled line": lambda grey: drawn(grey, ((-1, 2), (14, 14)), ((-1, 2), (-42, -42)), shade=90, pen=1),
    "across ruled lines": lambda grey: drawn(
        grey, *(((-1, 2), (row, row)) for row in (-36, 0, 36)), shade=150, pen=1
    ),
    "in a frame": lambda grey: drawn(grey, ((-0.08, 1.08, 1.08, -0.08, -0.08), (-42, -42, 34, 34, -42))),
}


def boxed(letters, style, empty=4):
    cells = [printed(letter, 40, 0) for letter in letters.split()]
    pitch = max(cell.shape[1] for cell in cells) + 26
    paper = np.full((120, pitch * (len(cells) + empty) + 40), 255, np.uint8)
    for number, cell in enumerate(cells):
        left = 20 + number * pitch + (pitch - cell.shape[1]) // 2
        paper[33 : 33 + len(cell), left : left + cell.shape[1]] = cell
    for left in range(20, paper.shape[1] - 21, pitch):
        if style == "comb":
            cv2.polylines(
                paper,
                [np.array([(left, 78), (left, 98), (left + pitch, 98), (left + pitch, 78)])],
                False,
                0,
                2,
            )
        else:
            inset, shade = (4, 0) if style == "squares" else (0, 110)
            cv2.rectangle(paper, (left + inset, 22), (left + pitch - inset, 98), shade, 2)
    return paper


def dotted(grey, pitch=3, step=6, radius=2):
    lit = cv2.resize(grey, None, fx=1 / pitch, fy=1 / pitch, interpolation=cv2.INTER_AREA) < 160
    paper = np.full(np.multiply(lit.shape, step), 255, np.uint8)
    for y, x in (np.argwhere(lit) * step).tolist():
        cv2.circle(paper, (x, y), radius, 0, -1)
    return paper


def streaked(grey, upright, every=9, width=2):
    streaks = grey.copy()
    lines = streaks.T if upright else streaks
    lines[np.arange(len(lines)) % every < width] = 255
    return streaks
