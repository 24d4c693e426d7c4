"""The tree-diagonal features of a whole word: 1 + 4 + 16 + 64 zones of an 88 x 88 image."""

import cv2
import numpy as np

from thapal.arrays import Floats, Grey, Mask
from thapal.errors import UnreadableScan
from thapal.image.word import Word
from thapal.verdict import Reason

THRESHOLD = 220  # the paper's, as are the next three
NORMAL_SIZE = (300, 100)
SIDE = 88
LEVELS = 4
ZONES = sum(4**level for level in range(LEVELS))
DIRECTIONS = ((1, 1), (1, -1), (0, 1), (1, 0))  # rows and columns a step: both diagonals, across and down
LEVELLED_SPREADS = 2.4  # each side of the line's middle
EVENNESS = 0.7  # how far columns are spaced by their ink, and not by their place on the paper
SOFTNESS = 3.5  # pixels of blur, so that a stroke passes from one zone to the next by degrees


def features_of(word: Word, paper: bool) -> Floats:
    """From 0 to 1."""
    return paper_features(paper_bitmap(word.scan)) if paper else crossing_features(levelled_bitmap(word))


def tree_diagonal(image: Floats | Mask) -> Floats:
    """For each zone, level by level and row by row, the mean of the sums along its 2n - 1 diagonals.

    Each pixel lies on one diagonal, so that is the zone's total over 2n - 1.
    """
    sides = [SIDE >> level for level in range(LEVELS)]
    totals = [image.reshape(SIDE // n, n, SIDE // n, n).sum(axis=(1, 3), dtype=np.float32) for n in sides]
    return np.concatenate([total.ravel() / (2 * n - 1) for total, n in zip(totals, sides, strict=True)])


def paper_bitmap(scan: Grey) -> Mask:
    """Thresholded, cropped to the ink, normalised to 300 x 100, and resized."""
    ink = _cropped((scan < THRESHOLD).view(np.uint8))
    for size in (NORMAL_SIZE, (SIDE, SIDE)):
        ink = _resized(ink, size)
    return ink


def paper_features(bitmap: Mask) -> Floats:
    features = tree_diagonal(bitmap)
    return np.asarray((features - features.min()) / max(np.ptp(features), 1e-6), np.float32)


def levelled_bitmap(word: Word) -> Mask:
    """The cleaned, upright word. Neither a long tail nor a wide gap moves its letters to other zones."""
    ink = word.upright(
        SIDE / (2 * LEVELLED_SPREADS * word.geometry.line_spread) / 2,
        round(2 * LEVELLED_SPREADS * word.geometry.line_spread),
    )
    left, _, width, _ = cv2.boundingRect(ink)
    if not width:
        raise UnreadableScan(Reason.BLANK, "there is no writing in the image")
    ink = ink[:, left : left + width]
    mass = cv2.blur(ink.sum(axis=0, dtype=np.float32)[None], (len(ink) // 3, 1))[0]
    reached = np.cumsum(EVENNESS * mass / mass.mean() + 1 - EVENNESS)
    columns = np.searchsorted(reached, (np.arange(4 * SIDE) + 0.5) / (4 * SIDE) * reached[-1])
    return cv2.resize(ink[:, columns], (4 * SIDE, SIDE), interpolation=cv2.INTER_NEAREST)


def crossing_features(bitmap: Mask) -> Floats:
    """A tree for each direction, of the strokes that its lines cross.

    The paper's sum of pixels says only how much ink a zone has, and that is mostly the pen's width. Crossings
    say which way the strokes run. They are counted before the word is squeezed square, which merges strokes.
    """
    padded, (height, width), trees = np.pad(bitmap, 2), bitmap.shape, []
    for down, across in DIRECTIONS:
        onward = padded[2 + 2 * down :, 2 + 2 * across :][:height, :width]
        edges = cv2.resize((bitmap ^ onward).astype(np.float32), (SIDE, SIDE), interpolation=cv2.INTER_AREA)
        trees.append(tree_diagonal(cv2.GaussianBlur(edges, (0, 0), SOFTNESS)) / _FULL_TREE)
    roots = np.sqrt(np.concatenate(trees))
    return np.asarray(np.minimum(roots / max(2.5 * roots.mean(), 1e-6), 1), np.float32)


def _cropped(ink: Mask) -> Mask:
    left, top, width, height = cv2.boundingRect(ink)
    if not width:
        raise UnreadableScan(Reason.BLANK, f"no ink is darker than {THRESHOLD}, the paper's threshold")
    return ink[top : top + height, left : left + width]


def _resized(ink: Mask, size: tuple[int, int]) -> Mask:
    return (cv2.resize(ink * np.uint8(255), size, interpolation=cv2.INTER_AREA) > 127).view(np.uint8)


_FULL_TREE = tree_diagonal(np.ones((SIDE, SIDE), np.uint8))
