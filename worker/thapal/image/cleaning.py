"""From a grey scan of one name to its ink alone, and the band that the ink runs along."""

from typing import NamedTuple

import cv2
import numpy as np

from thapal.arrays import Grey, Mask
from thapal.errors import UnreadableScan
from thapal.image.band import Band, find_band
from thapal.image.paper import darkness_of
from thapal.image.pieces import find_pieces
from thapal.image.rules import without_rules
from thapal.image.second_line import has_second_line
from thapal.image.strays import without_edge_bits, without_strays
from thapal.verdict import Reason

MUCH_INK = 0.1  # a share of it; when this much proves not to be the word, the word is measured again
PALE_INK = 165  # mean darkness; ink this pale was judged beside something darker
USUAL_INK, PALEST_INK, PALE_THRESHOLD = 200, 100, 90
OFF_CENTRE = 0.22  # of the height; a word farther from the middle may itself be what touches the edge


class Cleaned(NamedTuple):
    darkness: Grey
    threshold: int
    ink: Mask
    band: Band
    second_line: bool


def clean(grey: Grey, headline: bool) -> Cleaned:
    darkness, threshold = darkness_of(grey)
    cleaned = _ink_of(darkness, threshold, headline)
    level = cv2.mean(darkness[::2], cleaned.ink[::2])[0]
    if level < PALE_INK:
        deepened = cv2.convertScaleAbs(darkness, alpha=USUAL_INK / max(level, PALEST_INK))
        again = _ink_of(deepened, min(threshold, PALE_THRESHOLD), headline)
        cleaned = again if cv2.countNonZero(again.ink) else cleaned
    if not cv2.countNonZero(cleaned.ink):
        raise UnreadableScan(Reason.BLANK, "there is no writing in the image")
    return cleaned


def _ink_of(darkness: Grey, threshold: int, headline: bool) -> Cleaned:
    _, ink = cv2.threshold(darkness, threshold, 1, cv2.THRESH_BINARY)
    ink, band = without_rules(ink, darkness, headline=headline)
    if headline:  # a sign at the edge of a tight crop is no bit of another line
        ink = np.pad(ink, ((1, 1), (0, 0)))
        band = band._replace(middle=band.middle + 1)
    pieces, enough = find_pieces(ink), (1 - MUCH_INK) * cv2.countNonZero(ink)
    if (inner := without_edge_bits(pieces, ink.shape, MUCH_INK)) is not None:
        inner_band = find_band(inner)
        row = inner_band.middle + inner_band.skew * ink.shape[1] / 2
        band = inner_band if abs(row / len(ink) - 0.5) < OFF_CENTRE else band
    word = without_strays(pieces, ink.shape, band)
    if 0 < cv2.countNonZero(word) < enough:
        band = find_band(word)
        word = without_strays(pieces, ink.shape, band)
    second_line = has_second_line(pieces, len(ink), band)
    if headline:
        word, band = word[1:-1], band._replace(middle=band.middle - 1)
    return Cleaned(darkness, threshold, word, band, second_line)
