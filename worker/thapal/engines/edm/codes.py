"""A letter's eleven-direction codes: which way its projection curve runs at each step."""

from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar, NamedTuple

import cv2
import numpy as np

from thapal.arrays import Floats, Grey, Mask

SIDE = 40  # every letter is scaled to a square of this many pixels
DIRECTIONS = "123456789AB"  # from steeply down to steeply up, 18 degrees each
USUAL_COVER = 0.35  # of the square is ink in a font of ordinary weight
SHAPE_WEIGHT = 5  # the code of the box's shape counts as this many others
SHAPE_STEP = 0.22  # of the logarithm of width over height, from one code to the next

Codes = Grey  # uint8, 1 to 11


class CodeLimits(NamedTuple):
    """The paper's R1 < R2 < R3: the most similarity that each kind of pattern may lack."""

    whole: float  # a pattern between two gaps
    residue: float  # what is left of one after a cut
    trial: float  # the front of a cut pattern, or several merged


def direction_codes(angles: Floats) -> Codes:
    """Table 1 of the paper. An angle in degrees on the border of two codes takes the lower."""
    return np.ceil((angles + 99) / 18).astype(np.uint8)


def curve_codes(curves: Floats, step: float = 1.0) -> Codes:
    """The code of each move along the last axis, with its points taken to lie `step` apart."""
    return direction_codes(np.degrees(np.arctan(np.diff(curves) / step)))


def as_text(codes: Codes) -> str:
    return "".join(DIRECTIONS[code - 1] for code in codes)


def likeness(one: Codes, other: Codes) -> Floats:
    """The paper's similarity of two codes: the lesser over the greater."""
    return np.asarray(np.minimum(one, other) / np.maximum(one, other))


def square_of(letter: Mask) -> Floats:
    """The share of each pixel that is ink, once a tightly cropped letter is scaled to the square."""
    square = cv2.resize(letter.astype(np.float32), (SIDE, SIDE), interpolation=cv2.INTER_AREA)
    return np.asarray(square, np.float32)


@dataclass(frozen=True)
class WholeCurve:
    """The paper's coding: the 39 moves of the one vertical projection, all of equal weight."""

    step: float = 2.0  # at 1, whole pixel counts never give codes 4, 5, 7 or 9
    overlap: float = 0.0  # letters part only at a blank column
    limits: ClassVar = CodeLimits(0.2, 0.22, 0.28)

    @cached_property
    def weights(self) -> Floats:
        return np.full(SIDE - 1, 1 / (SIDE - 1))

    def codes(self, letter: Mask) -> Codes:
        return curve_codes(square_of(letter).sum(axis=0), self.step)


@dataclass(frozen=True)
class BandedCurves:
    """The same codes for smoothed projections of several bands, down and across, and one for the shape.

    One vertical projection cannot tell how high ink lies, and from column to column it is mostly noise.
    """

    bands: int = 4
    points: int = 10  # on each curve
    step: float = 6.0
    overlap: float = 0.5  # a tail may reach this far, as a share of the narrower letter, under a neighbour
    limits: ClassVar = CodeLimits(0.1, 0.11, 0.22)

    @cached_property
    def weights(self) -> Floats:
        weights = np.append(SHAPE_WEIGHT, np.ones(2 * self.bands * (self.points + 1)))
        return np.asarray(weights / weights.sum())

    def codes(self, letter: Mask) -> Codes:
        square = square_of(letter)
        square *= SIDE * USUAL_COVER / square.mean()  # so that bold and light faces climb alike
        across, along = self._windows
        moves = curve_codes(np.vstack([across @ square @ along, across @ square.T @ along]), self.step)
        shape = round(5 + np.log(letter.shape[1] / letter.shape[0]) / SHAPE_STEP)
        return np.append(np.uint8(min(max(shape, 1), len(DIRECTIONS))), moves)

    @cached_property
    def _windows(self) -> tuple[Floats, Floats]:
        """Each curve starts and ends on the paper beside the letter, at zero."""
        return _bells(self.bands), np.pad(_bells(self.points), ((1, 1), (0, 0))).T


Coding = WholeCurve | BandedCurves
CODINGS: tuple[Coding, ...] = (WholeCurve(), BandedCurves())  # a model records its coding's position here


def _bells(count: int) -> Floats:
    """Rows of weights that average `count` overlapping strips of the square."""
    pitch = SIDE / count
    centres = (np.arange(count) + 0.5) * pitch - 0.5
    bells = np.exp(-2 * ((np.arange(SIDE) - centres[:, None]) / pitch) ** 2)
    return np.asarray(bells / bells.sum(axis=1).max(), np.float32)
