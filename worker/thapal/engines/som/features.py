"""A glyph as a vector: scaled to 32 x 32, and its edges found with the Sobel masks."""

from collections.abc import Sequence

import cv2
import numpy as np

from thapal.arrays import Floats, Mask
from thapal.compiled import kernel
from thapal.engines.glyphs import framed

FRAME = 32
CELLS, DIRECTIONS = 8, 4
PAPER_FEATURES = FRAME * FRAME
POOLED_FEATURES = CELLS * CELLS * DIRECTIONS
POOL_WIDTH = 0.55  # cells

_PADDED = FRAME + 2
_CENTRES = (np.arange(CELLS)[:, None] + 0.5) * FRAME / CELLS + 0.5
_POOL = np.exp(-0.5 * ((np.arange(_PADDED) - _CENTRES) / (POOL_WIDTH * FRAME / CELLS)) ** 2).astype(
    np.float32
)


def features_of(glyphs: Sequence[Mask], paper: bool) -> Floats:
    """A row of length 1 for each glyph, so that the pen's width does not count."""
    features = (edge_images if paper else pooled_edges)(glyphs).reshape(len(glyphs), -1)
    return np.asarray(features / np.maximum(np.linalg.norm(features, axis=1, keepdims=True), 1e-6))


def edge_images(glyphs: Sequence[Mask]) -> Floats:
    """The paper's features, [glyph, row, column]: the strength of the edges, median filtered."""
    strength = cv2.medianBlur(cv2.magnitude(*_sobel(glyphs)), 3)
    return np.asarray(strength.reshape(-1, _PADDED, _PADDED)[:, 1:-1, 1:-1], np.float32)


def pooled_edges(glyphs: Sequence[Mask]) -> Floats:
    """[glyph, direction, row, column]: the edges by direction, blurred down to 8 x 8.

    Pixel by pixel, a stroke that has moved a little is as far off as a missing one, and / equals \\.
    """
    across, down = (slopes.reshape(-1, _PADDED, _PADDED) for slopes in _sobel(glyphs))
    planes = (_by_direction(across, down).reshape(-1, _PADDED) @ _POOL.T).reshape(-1, _PADDED, CELLS)
    return np.asarray(np.sqrt(_POOL @ planes)).reshape(-1, DIRECTIONS, CELLS, CELLS)


def _sobel(glyphs: Sequence[Mask]) -> tuple[Floats, Floats]:
    """Of all the frames at once, one under another with a margin between."""
    column = np.pad(framed(glyphs, FRAME), ((0, 0), (1, 1), (1, 1))).reshape(-1, _PADDED)
    across = cv2.Sobel(column, cv2.CV_32F, 1, 0, borderType=cv2.BORDER_CONSTANT)
    down = cv2.Sobel(column, cv2.CV_32F, 0, 1, borderType=cv2.BORDER_CONSTANT)
    return np.asarray(across, np.float32), np.asarray(down, np.float32)


@kernel
def _by_direction(across: Floats, down: Floats) -> Floats:
    """Splits each gradient into its parts along the nearest axis and the nearest diagonal."""
    planes = np.empty((len(across), DIRECTIONS, _PADDED, _PADDED), np.float32)
    for glyph in range(len(across)):
        for y in range(_PADDED):
            for x in range(_PADDED):
                dx, dy = across[glyph, y, x], down[glyph, y, x]
                diagonal = np.float32(2**0.5) * min(abs(dx), abs(dy))
                planes[glyph, 0, y, x] = max(abs(dx) - abs(dy), 0)
                planes[glyph, 1, y, x] = diagonal if dx * dy > 0 else 0
                planes[glyph, 2, y, x] = max(abs(dy) - abs(dx), 0)
                planes[glyph, 3, y, x] = diagonal if dx * dy < 0 else 0
    return planes
