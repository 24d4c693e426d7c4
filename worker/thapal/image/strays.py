"""Sets aside what is not the word: specks, and bits of the lines above and below."""

import numpy as np

from thapal.arrays import Ints, Mask
from thapal.compiled import kernel
from thapal.image.band import Band
from thapal.image.pieces import Pieces, paint

SPECK_AREA = 0.07  # square spreads; a pulli dot covers about twice this or more
LETTER_SIZE = 1.1  # spreads; smaller pieces do not stretch the word's ends
CORE_SPREADS = 1.2  # every letter reaches this close to the middle
DOT_SPREADS = 3.2  # and every dot this close
NEIGHBOUR_SIZE = 1.3  # spreads; a larger piece cut by the top or bottom edge is another line's
FRAGMENT_REACH = 2.0  # spreads; faint letters break up, so small pieces this near the word belong to it
FAR_GAP = 9.0  # spreads; wider than any space between words
BAR_ASPECT = 0.25  # width over height
BAR_GAP = 2.5  # spreads; a lone bar this far out is the edge of a box
FAR_SHARE = 0.06  # of the ink; less than this beyond a far gap is dirt
EDGE_REACH = 0.4  # of the height; a piece on an edge that reaches no farther in may be another line's
MOST_AT_EDGES = 0.7  # of the ink; more than this is the word itself, cropped off centre


def without_strays(pieces: Pieces, shape: tuple[int, ...], band: Band) -> Mask:
    boxes = pieces.boxes
    keep, letters = np.zeros(len(boxes), np.uint8), np.empty((len(boxes), 4), np.int32)
    if not (count := _near_the_band(boxes, shape[0], *band, keep, letters)):
        return np.zeros(shape, np.uint8)
    start, end = _extent(sorted(letters[:count].tolist()), band.spread)
    _keep_between(boxes, start - FRAGMENT_REACH * band.spread, end + FRAGMENT_REACH * band.spread, keep)
    return paint(pieces.runs, keep, *shape)


def without_edge_bits(pieces: Pieces, shape: tuple[int, ...], least_share: float) -> Mask | None:
    """The ink less what hangs in from the top or bottom edge, or None if that is little, or nearly all."""
    inner = np.empty(len(pieces.boxes), np.uint8)
    share = _hanging_share(pieces.boxes, shape[0], inner)
    return paint(pieces.runs, inner, *shape) if least_share < share < MOST_AT_EDGES else None


@kernel
def _hanging_share(boxes: Ints, height: int, inner: Mask) -> float:
    hanging = total = 0
    for piece in range(len(boxes)):
        top, bottom, area = boxes[piece, 1], boxes[piece, 3], boxes[piece, 4]
        from_the_top = top == 0 and bottom < EDGE_REACH * height
        hangs = from_the_top or (bottom == height and top > (1 - EDGE_REACH) * height)
        inner[piece] = not hangs
        hanging, total = hanging + hangs * area, total + area
    return hanging / max(total, 1)


@kernel
def _near_the_band(
    boxes: Ints, height: int, middle: float, skew: float, spread: float, keep: Mask, letters: Ints
) -> int:
    """Marks the pieces that may be of the word. Notes those that are letters, and counts them."""
    count = 0
    for piece in range(len(boxes)):
        left, top, right, bottom, area = boxes[piece]
        wide, tall = right - left, bottom - top
        centre = middle + skew * (left + wide / 2)
        distance = max(top - centre, centre - bottom, 0.0) / spread
        size = max(wide, tall) / spread
        cut_off = top == 0 or bottom == height
        if area < SPECK_AREA * spread * spread or distance > DOT_SPREADS:
            continue
        if distance > CORE_SPREADS and cut_off and (size > NEIGHBOUR_SIZE or top > 0):
            continue
        keep[piece] = 1
        if distance <= CORE_SPREADS and size >= LETTER_SIZE:
            letter = letters[count]
            letter[0], letter[1], letter[2], letter[3] = left, right, area, wide < BAR_ASPECT * tall
            count += 1
    return count


@kernel
def _keep_between(boxes: Ints, start: float, end: float, keep: Mask) -> None:
    for piece in range(len(boxes)):
        if boxes[piece, 0] > end or boxes[piece, 2] < start:
            keep[piece] = 0


def _extent(letters: list[list[int]], spread: float) -> tuple[int, int]:
    """The columns that the letters (left, right, area, is a bar) span, less box edges and far dirt."""
    if len(letters) > 1 and letters[0][3] and letters[1][0] - letters[0][1] > BAR_GAP * spread:
        letters = letters[1:]
    reach = max(letter[1] for letter in letters[:-1] or letters)
    if letters[-1][3] and letters[-1][0] - reach > BAR_GAP * spread:
        letters = letters[:-1]
    total = sum(letter[2] for letter in letters)
    start, end, seen = letters[0][0], letters[0][1], 0
    for left, right, area, _ in letters:
        if left - end > FAR_GAP * spread:
            if seen < FAR_SHARE * total:
                start = left
            elif total - seen < FAR_SHARE * total:
                break
        end, seen = max(end, right), seen + area
    return start, end
