"""The method's stages, drawn for `thapal explain`."""

import cv2
import numpy as np

from thapal.arrays import Grey, Mask
from thapal.engines.edm.codes import SIDE, WholeCurve, as_text, square_of
from thapal.engines.edm.letters import Segmenter

ZOOM = 3
CUT_GREY = 150
CODES_A_ROW = 13


def pictures_of(segmenter: Segmenter) -> list[tuple[str, Grey]]:
    slices, letters = segmenter.slices, segmenter.letters()
    ink = slices.primitives.ink
    projected = np.vstack([_drawn(ink), _drawn(_curve(ink.sum(axis=0), len(ink)))])
    for letter in letters[1:]:
        projected[:, slices.primitives.boxes[letter.first, 0]] = CUT_GREY
    cards = [_card(slices.ink(letter.first, letter.after), letter.similarity) for letter in letters]
    return [
        ("Projection", projected),
        ("Codes and matches", np.hstack(cards)),
    ]


def _card(letter: Mask, similarity: float) -> Grey:
    square = square_of(letter)
    stack = np.vstack([square, np.zeros((2, SIDE)), _curve(square.sum(axis=0), SIDE)])
    card = cv2.resize(_drawn(stack), None, fx=ZOOM, fy=ZOOM, interpolation=cv2.INTER_NEAREST)
    codes = as_text(WholeCurve().codes(letter))
    rows = [codes[start : start + CODES_A_ROW] for start in range(0, len(codes), CODES_A_ROW)]
    top = len(card)
    card = np.pad(card, ((0, 18 * len(rows) + 24), (8, 8)), constant_values=255)
    for number, text in enumerate([*rows, f"{similarity:.0%}"], 1):
        cv2.putText(card, text, (8, top + 18 * number), cv2.FONT_HERSHEY_SIMPLEX, 0.42, (0,), 1, cv2.LINE_AA)
    return card


def _curve(counts: Grey, height: int) -> Mask:
    return np.asarray(np.arange(height, 0, -1)[:, None] <= counts, np.uint8)


def _drawn(ink: Mask) -> Grey:
    return np.asarray(255 - 255 * ink.clip(0, 1), np.uint8)
