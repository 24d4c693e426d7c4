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
    return len(pieces.boxes) > 2 and _share(pieces.boxes, height, *band) > LEAST_SHARE


@kernel
def _share(boxes: Ints, height: int, middle: float, skew: float, spread: float) -> float:
    """The ink in whole letters that lie off the band, or, where it spans both lines, over other letters."""
    heights, areas = boxes[:, 3] - boxes[:, 1], boxes[:, 4]
    usual = (heights * areas).sum() / areas.sum()
    letters = boxes[np.minimum(heights, 2 * (boxes[:, 2] - boxes[:, 0])) >= LETTER_HEIGHT * usual]
    if len(letters) > MOST_LETTERS:
        return 0.0
    apart = count = 0
    for left, top, right, bottom, area in letters:
        if top == 0 or bottom == height:
            continue
        centre = middle + skew * (left + right) / 2
        off_band = max(top - centre, centre - bottom) > CORE_SPREADS * spread
        off_band &= bottom - top > LETTER_SIZE * spread
        for other in letters if spread > SPANNING_SPREAD * usual else letters[:0]:
            off_band |= other[0] < right and left < other[2] and bottom <= other[1] and other[3] < height
        if off_band:
            apart, count = apart + area, count + 1
    return float(apart / areas.sum()) if count > 1 else 0.0
