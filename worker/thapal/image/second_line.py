"""Notices a second whole line of writing, which may be part of the name and would go unread."""

import numpy as np

from thapal.arrays import Ints
from thapal.compiled import kernel
from thapal.image.band import Band
from thapal.image.pieces import Pieces
from thapal.image.strays import CORE_SPREADS, LETTER_SIZE

LEAST_SHARE = 0.13  # of all the ink
LETTER_HEIGHT = 0.42  # of the usual piece's; dots and loose signs are lower
SPANNING_SPREAD = 0.55  # of the usual height; one line's spread is about a third of it
MOST_LETTERS = 300  # past this it is noise, and comparing every pair would be slow


def has_second_line(pieces: Pieces, height: int, band: Band) -> bool:
    count = len(pieces.boxes)
    return count > 2 and _share(pieces.boxes, height, *band, np.empty(count, np.int32)) > LEAST_SHARE


@kernel
def _share(boxes: Ints, height: int, middle: float, skew: float, spread: float, letters: Ints) -> float:
    """The ink in whole letters that lie off the band, or, where it spans both lines, over other letters."""
    total = weighted = 0
    for piece in range(len(boxes)):
        total += boxes[piece, 4]
        weighted += (boxes[piece, 3] - boxes[piece, 1]) * boxes[piece, 4]
    usual, found = weighted / total, 0
    for piece in range(len(boxes)):
        wide, tall = boxes[piece, 2] - boxes[piece, 0], boxes[piece, 3] - boxes[piece, 1]
        letters[found] = piece
        found += min(tall, 2 * wide) >= LETTER_HEIGHT * usual
    if found > MOST_LETTERS:
        return 0.0
    apart = count = 0
    for letter in range(found):
        left, top, right, bottom, area = boxes[letters[letter]]
        if top == 0 or bottom == height:
            continue
        centre = middle + skew * (left + right) / 2
        off_band = max(top - centre, centre - bottom) > CORE_SPREADS * spread
        off_band &= bottom - top > LETTER_SIZE * spread
        for rival in range(found if spread > SPANNING_SPREAD * usual else 0):
            other = boxes[letters[rival]]
            off_band |= other[0] < right and left < other[2] and bottom <= other[1] and other[3] < height
        if off_band:
            apart, count = apart + area, count + 1
    return apart / total if count > 1 else 0.0
