"""Finds the rings of a postmark. Unrolled about their centre they are straight, and are traced as rules."""

import cv2
import numpy as np

from thapal.arrays import Floats, Grey
from thapal.compiled import kernel, subroutine
from thapal.image.page.ruling import FAINTEST_RULE, upright_lengths
from thapal.image.pieces import Pieces

RADII = (5.5, 30.0)  # spreads; a smaller ring may be a letter
TRIES, SAMPLES = 300, 48
CLEAR = 4  # pixels to either side of a ring's stroke
BARE_SHARE = 0.5  # of a ring lies on bare paper
TRACED_SHARE = 0.2  # of a turn

_TURN = np.exp(2j * np.pi * np.arange(SAMPLES) / SAMPLES)
_LOTS = np.random.default_rng(0).random((TRIES, 3))


def without_rings(darkness: Grey, pieces: Pieces, spread: float) -> Grey:
    """The same array, if there is no postmark."""
    sides = pieces.boxes[:, 2:4] - pieces.boxes[:, :2]
    runs = pieces.runs[(sides.min(axis=1) > 1.5 * RADII[0] * spread)[pieces.runs[:, 3]]]
    if not len(runs):
        return darkness
    points = (runs[:, 1] + runs[:, 2] - 1) / 2 + 1j * runs[:, 0]
    triples = points[(_LOTS * len(points)).astype(int)]
    centre, radius = _best_ring(darkness, triples, _TURN, RADII[0] * spread, RADII[1] * spread)
    return _erased(darkness, centre, radius) if radius else darkness


def _erased(darkness: Grey, centre: complex, radius: float) -> Grey:
    """Of that ring, and of others about the same centre."""
    radii = np.arange(0.55 * radius, 1.5 * radius)
    turn = round(2 * np.pi * radius)
    angles = np.arange(turn * 5 // 4) * 2 * np.pi / turn  # past a full turn, so that no arc is cut short
    places = (centre + np.exp(1j * angles)[:, None] * radii).astype(np.complex64)
    unrolled = cv2.remap(darkness, places.real.copy(), places.imag.copy(), cv2.INTER_LINEAR)
    found = places[upright_lengths(unrolled) > TRACED_SHARE * turn]
    rings = np.zeros_like(darkness)
    rows, columns = (np.rint(part).astype(int) for part in (found.imag, found.real))
    rings[rows.clip(0, rings.shape[0] - 1), columns.clip(0, rings.shape[1] - 1)] = 1
    return np.asarray(darkness * (1 - cv2.morphologyEx(rings, cv2.MORPH_CLOSE, np.ones((2, 2), np.uint8))))


@kernel
def _best_ring(
    darkness: Grey, triples: Floats, turn: Floats, least: float, most: float
) -> tuple[complex, float]:
    """Of the circles through three points each, the one that is most often a lone stroke. Else radius 0."""
    best, found = BARE_SHARE * len(turn), (0j, 0.0)
    for a, b, c in triples:
        if a == b or abs(((c - a) / (b - a)).imag) < 0.05:
            continue
        ratio = (c - a) / (b - a)
        centre = a + (b - a) * (ratio - abs(ratio) ** 2) / (2j * ratio.imag)
        radius, bare = abs(a - centre), 0
        if least < radius < most:
            for way in turn:
                on = centre + radius * way
                inked = _is_ink(darkness, on) or _is_ink(darkness, on - way) or _is_ink(darkness, on + way)
                aside = _is_ink(darkness, on - CLEAR * way) or _is_ink(darkness, on + CLEAR * way)
                bare += inked and not aside
        if bare > best:
            best, found = bare, (centre, radius)
    return found


@subroutine
def _is_ink(darkness: Grey, point: complex) -> bool:
    x, y = round(point.real), round(point.imag)
    return bool(0 <= y < darkness.shape[0] and 0 <= x < darkness.shape[1] and darkness[y, x] > FAINTEST_RULE)
