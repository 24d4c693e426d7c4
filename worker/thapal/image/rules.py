"""Finds ruled lines, underlines and box edges: ink that runs nearly straight for longer than any letter."""

import cv2
import numpy as np

from thapal.arrays import Grey, Ints, Mask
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
    suspect = max(int(SUSPECT_SHARE * cv2.boundingRect(ink)[2]), 24)
    level, longest = straight_lengths(cv2.transpose(faint), suspect)

    # How long a rule must be depends on the size of the writing, which rules distort: set suspects aside.
    rest = ink if longest < suspect else _erase_level(ink, level, suspect)
    band = find_band(rest)
    shortest = max(suspect, int(min(LEVEL_RULE_SPREADS * band.spread, 0.96 * width)))
    if headline and longest >= shortest:
        _spare_headline(level.T, band)
    if shortest == suspect and not headline:
        kept = rest
    else:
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
        upright, tallest = straight_lengths(faint, shortest)
        if tallest >= shortest:
            kept = _erase_upright(kept, upright, shortest)
    return kept, band if kept is rest else find_band(kept)


def _spare_headline(lengths: Lengths, band: Band) -> None:
    rows, columns = np.ogrid[: lengths.shape[0], : lengths.shape[1]]
    offset = (rows - band.middle - band.skew * columns) / band.spread
    lengths[(offset > HEADLINE_SPREADS[0]) & (offset < HEADLINE_SPREADS[1])] = 0


def straight_lengths(ink: Mask, of_interest: int = 0) -> tuple[Lengths, int]:
    """For each ink pixel, the length of the longest nearly vertical path of ink through it; and the most.

    If the most is less than `of_interest`, the lengths are left unfinished.
    """
    lengths = np.empty(ink.shape, np.int16)
    return lengths, _measure_paths(ink, of_interest, lengths, np.zeros((4, ink.shape[1] + 2), np.int16))


@kernel
def _measure_paths(ink: Mask, of_interest: int, lengths: Lengths, reaches: Lengths) -> int:
    """Down and then up. `reaches` holds the paths that end in the last two rows of each, between zeros."""
    height, width = ink.shape
    longest = np.int16(0)
    for y in range(height):
        above, here, drift = y & 1, ~y & 1, np.int16(-(y % DRIFT_PERIOD == 0))
        for x in range(width):
            aside = np.int16(max(reaches[above, x], reaches[above, x + 2]) & drift)
            length = np.int16(max(reaches[above, x + 1], aside) + 1) if ink[y, x] else np.int16(0)
            reaches[here, x + 1] = lengths[y, x] = length
            longest = max(longest, length)
    for step in range(height if longest >= of_interest else 0):
        y = height - 1 - step
        below, here, drift = 2 + (y & 1), 2 + (~y & 1), np.int16(-((y + 1) % DRIFT_PERIOD == 0))
        for x in range(width):
            aside = np.int16(max(reaches[below, x], reaches[below, x + 2]) & drift)
            rest, inked = max(reaches[below, x + 1], aside), np.int16(-np.int16(ink[y, x]))
            reaches[here, x + 1] = (rest + 1) & inked
            lengths[y, x] += rest & inked
    return int(longest)


def _erase_level(ink: Mask, lengths: Lengths, shortest: int) -> Mask:
    """`lengths` is transposed."""
    return cv2.transpose(_erase_upright(cv2.transpose(ink), lengths, shortest))


def _erase_upright(ink: Mask, lengths: Lengths, shortest: int) -> Mask:
    kept, runs = ink.copy(), np.empty((np.count_nonzero(ink), 3), np.int32)
    _erase(kept, lengths, shortest, runs, np.zeros(ink.shape[1] + 1, np.int32))
    return kept


@kernel
def _erase(ink: Mask, lengths: Lengths, shortest: int, runs: Ints, by_thickness: Ints) -> None:
    """Erases each run that lies across a long path and is no thicker than such runs usually are."""
    height, width = ink.shape
    count = 0
    for y in range(height):
        first, last = np.int32(width), np.int32(-1)
        for column in range(width):
            on_a_path = lengths[y, column] >= np.int16(shortest)
            first = min(first, np.int32(column if on_a_path else width))
            last = max(last, np.int32(column if on_a_path else -1))
        x = int(first)
        while x <= last:
            if lengths[y, x] >= shortest and ink[y, x]:
                left = x
                while left > 0 and ink[y, left - 1]:
                    left -= 1
                while x < width and ink[y, x]:
                    x += 1
                runs[count, 0], runs[count, 1], runs[count, 2] = y, left, x
                by_thickness[x - left] += 1
                count += 1
            x += 1
    median, thinner = 0.0, 0
    for thickness in range(width + 1):
        for rank in ((count - 1) // 2, count // 2):
            median += thickness / 2 if thinner <= rank < thinner + by_thickness[thickness] else 0.0
        thinner += by_thickness[thickness]
    for run in range(count):
        if runs[run, 2] - runs[run, 1] <= 1.35 * median + 1:
            for x in range(runs[run, 1], runs[run, 2]):
                ink[runs[run, 0], x] = 0
