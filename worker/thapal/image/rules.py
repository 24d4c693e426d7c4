"""Finds ruled lines, underlines and box edges: ink that runs nearly straight for longer than any letter."""

import cv2
import numpy as np

from thapal.arrays import Grey, Mask
from thapal.compiled import kernel
from thapal.image.band import Band, find_band

FAINT_RULE = 56  # darkness; printed rules are often paler than the pen, and fall under Otsu's threshold
DRIFT_PERIOD = 5  # a rule may step sideways once in this many pixels: 11 degrees
SUSPECT_SHARE = 0.4  # of the ink's width
LEVEL_RULE_SPREADS = 10.0  # ட touching ப makes a straight run of about 8 spreads
UPRIGHT_RULE_SPREADS = 6.5
UPRIGHT_RULE_SPREADS_EDGE_TO_EDGE = 4.6
HEADLINE_SPREADS = (-2.2, 0.5)  # where, about the band's middle, a Gurmukhi headline can lie

Lengths = Grey  # int16 at each pixel


def without_rules(ink: Mask, darkness: Grey, *, headline: bool) -> tuple[Mask, Band]:
    """The ink less its rules, and the band of what is left. Strokes that cross a rule stay whole."""
    height, width = ink.shape
    _, faint = cv2.threshold(darkness, FAINT_RULE, 1, cv2.THRESH_BINARY)
    level, longest = straight_lengths(cv2.transpose(faint))
    suspect = max(int(SUSPECT_SHARE * cv2.boundingRect(ink)[2]), 24)
    if longest >= suspect:
        level = cv2.transpose(level)

    # How long a rule must be depends on the size of the writing, which rules distort: set suspects aside.
    rest = ink if longest < suspect else _erase_level(ink, level, suspect)
    band = find_band(rest)
    shortest = max(suspect, int(min(LEVEL_RULE_SPREADS * band.spread, 0.96 * width)))
    if headline and longest >= shortest:
        _spare_headline(level, band)
    kept = ink if longest < shortest else _erase_level(ink, level, shortest)

    shortest = int(
        min(
            UPRIGHT_RULE_SPREADS * band.spread,
            max(UPRIGHT_RULE_SPREADS_EDGE_TO_EDGE * band.spread, 0.97 * height),
        )
    )
    if headline:  # the stem of a sihari runs from edge to edge of a tight crop
        shortest = int(UPRIGHT_RULE_SPREADS * band.spread)
    if shortest <= height:
        upright, tallest = straight_lengths(faint)
        if tallest >= shortest:
            kept = cv2.transpose(_erase_level(cv2.transpose(kept), cv2.transpose(upright), shortest))
    return kept, band if kept is rest else find_band(kept)


def _spare_headline(lengths: Lengths, band: Band) -> None:
    rows, columns = np.ogrid[: lengths.shape[0], : lengths.shape[1]]
    offset = (rows - band.middle - band.skew * columns) / band.spread
    lengths[(offset > HEADLINE_SPREADS[0]) & (offset < HEADLINE_SPREADS[1])] = 0


@kernel
def straight_lengths(ink: Mask) -> tuple[Lengths, int]:
    """For each ink pixel, the length of the longest nearly vertical path of ink through it; and the most."""
    height, width = ink.shape
    down = np.zeros((height + 2, width + 2), np.int16)
    up = np.zeros((height + 2, width + 2), np.int16)
    for y in range(height):
        drift = np.int16(y % DRIFT_PERIOD == 0)
        for x in range(width):
            before = max(down[y, x + 1], np.int16(drift * max(down[y, x], down[y, x + 2])))
            down[y + 1, x + 1] = (before + 1) * ink[y, x]
    lengths = np.empty((height, width), np.int16)
    longest = np.int16(0)
    for y in range(height - 1, -1, -1):
        drift = np.int16((y + 1) % DRIFT_PERIOD == 0)
        for x in range(width):
            before = max(up[y + 2, x + 1], np.int16(drift * max(up[y + 2, x], up[y + 2, x + 2])))
            up[y + 1, x + 1] = (before + 1) * ink[y, x]
        for x in range(width):
            lengths[y, x] = down[y + 1, x + 1] + up[y + 1, x + 1] - ink[y, x]
            longest = max(longest, lengths[y, x])
    return lengths, int(longest)


@kernel
def _erase_level(ink: Mask, lengths: Lengths, shortest: int) -> Mask:
    """Erases each vertical run that lies on a long path and is no thicker than such runs usually are."""
    height, width = ink.shape
    runs = []  # column, top, bottom
    longest = np.zeros(width, np.int16)
    for y in range(height):
        for x in range(width):
            longest[x] = max(longest[x], lengths[y, x])
    for x in range(width):
        if longest[x] < shortest:
            continue
        y = 0
        while y < height:
            if lengths[y, x] >= shortest and ink[y, x]:
                top = y
                while top > 0 and ink[top - 1, x]:
                    top -= 1
                while y < height and ink[y, x]:
                    y += 1
                runs.append((x, top, y))
            y += 1
    kept = ink.copy()
    if runs:
        thickness = np.median(np.array([bottom - top for _, top, bottom in runs]))
        for x, top, bottom in runs:
            if bottom - top <= 1.35 * thickness + 1:
                kept[top:bottom, x] = 0
    return kept
