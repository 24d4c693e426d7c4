"""Finds the rows of writing on a face: coarsely first, and closely only where the writing is small."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from thapal.arrays import Floats, Grey
from thapal.engines.lines import LineNetworks
from thapal.image.barcodes import barcodes_on
from thapal.image.page.blobs import (
    LEVEL,
    SAME_DIRECTION,
    Course,
    in_rows,
    lies_on,
    main_direction,
    usual_height,
)
from thapal.image.page.faces import bright_part, busy_part, level_view

LETTER_PIXELS = 4_000_000  # a larger scan is mostly belt, bag or table
GLANCE_PIXELS, FIRST_LOOK_PIXELS = 200_000, 130_000
LABEL_PIXELS = 200_000
MOST_PIXELS = 600_000
SMALLEST_HEIGHT, GOOD_HEIGHT = 9.0, 14.0  # pixels of writing, as the detector sees it
WIDEST_GAP = 2.0  # heights between the words of a row; any more may be the gap between two columns
WIDEST_GAP_IN_PRINT, LABEL_BLOBS = 0.25, 22
NEAR_A_BLOCK = 2.0  # heights
MIDDLE = 0.5  # of the face, each way


@dataclass(frozen=True, eq=False)
class FaceSurvey:
    grey: Grey
    networks: LineNetworks
    outline: Floats  # the corners of the part that was looked at
    scale: float = 0.0
    blobs: Sequence[Course] = ()
    barcodes: tuple[str, ...] = ()
    glanced: bool = False  # its blobs are the glance's, and not the detector's

    @classmethod
    def of(cls, grey: Grey, networks: LineNetworks) -> "FaceSurvey":
        """The glance takes the first look at a letter. A label's close print is too much for it."""
        if grey.size > LETTER_PIXELS:
            survey = cls(grey, networks, busy_part(grey)).by_the_detector()
        else:
            survey = cls(grey, networks, bright_part(grey), glanced=True)._whole(GLANCE_PIXELS)
        return replace(survey, barcodes=barcodes_on(grey, survey.outline, survey.along))

    def by_the_detector(self) -> "FaceSurvey":
        """The whole face afresh."""
        pixels = LABEL_PIXELS if self.grey.size > LETTER_PIXELS else FIRST_LOOK_PIXELS
        return replace(self, blobs=[], glanced=False)._whole(pixels)

    def closer_by_the_detector(self, focus: Sequence[Course]) -> "FaceSurvey | None":
        """After the glance there is always such a look, even if it is no closer."""
        if not self.glanced:
            return self.closer(focus)
        scale = self.scale * math.sqrt(FIRST_LOOK_PIXELS / GLANCE_PIXELS)
        return replace(self, scale=scale, glanced=False).closer(focus) or self.by_the_detector()

    def _whole(self, pixels: int) -> "FaceSurvey":
        survey = self._looked_at(self.outline, LEVEL, 2.0, pixels)
        if usual_height(survey.blobs, 0.4) * survey.scale < SMALLEST_HEIGHT:
            return survey.closer() or survey
        return survey

    @property
    def along(self) -> Floats:
        return main_direction(self.blobs)

    @property
    def is_a_label(self) -> bool:
        return self.grey.size > LETTER_PIXELS or len(self.barcodes) > 1

    def closer(self, focus: Sequence[Course] = ()) -> "FaceSurvey | None":
        """Level and larger, around `focus` or else the small writing. None if it would show no more."""
        height = usual_height(focus or self.blobs, 0.25)
        scale = min(max(GOOD_HEIGHT / height if self.blobs else 0.0, 1.5 * self.scale), 2.0)
        outline = self.outline
        fine = focus or [blob for blob in self.blobs if blob.height < 1.8 * height]
        if focus or len(fine) >= 6:
            outline = _around(fine, (5 if focus else 2.5) * height)
        closer = self._looked_at(
            outline, main_direction(fine or self.blobs), scale, MOST_PIXELS, 1.2 * self.scale
        )
        return None if closer is self else closer

    def places_that_matter(self, block: Sequence[Course], *, headed: bool) -> list[Floats]:
        """Beside the block, where its heading or its last line may be.

        Without an addressee's heading it may be a sender, so the middle of the face counts too.
        """
        places = [_around(block, NEAR_A_BLOCK * usual_height(block))]
        if not headed:
            centre = (self.outline.min(axis=0) + self.outline.max(axis=0)) / 2
            places.append(centre + MIDDLE * (self.outline - centre))
        return places

    def rows_by_direction(self) -> list[list[Course]]:
        """The rows that run one way, for each way that some do."""
        groups, rest = (
            list[list[Course]](),
            in_rows(
                self.blobs,
                WIDEST_GAP_IN_PRINT
                if self.is_a_label and (self.barcodes or len(self.blobs) >= LABEL_BLOBS)
                else WIDEST_GAP,
            ),
        )
        while rest and len(groups) < 3:
            along = main_direction(rest)
            along = max(rest, key=lambda row: abs(row.along @ along)).along
            runs = [abs(row.along @ along) > SAME_DIRECTION - 0.03 for row in rest]
            groups.append(
                [
                    row if row.along @ along > 0 else row.reversed()
                    for row, run in zip(rest, runs, strict=True)
                    if run
                ]
            )
            rest = [row for row, run in zip(rest, runs, strict=True) if not run]
        return groups

    def _looked_at(
        self, outline: Floats, along: Floats, scale: float, pixels: int, least: float = 0.0
    ) -> "FaceSurvey":
        view = level_view(self.grey, outline, along, scale, pixels)
        scale = 1 / math.hypot(*view.to_scan[0, :2])
        if scale < least:
            return self
        finder = self.networks.glance if self.glanced else self.networks.detect
        found = [view.in_scan(blob) for blob in finder(view.grey, 1.0)]
        axes = np.array([along, (-along[1], along[0])]).T
        low, high = (outline @ axes).min(axis=0), (outline @ axes).max(axis=0)
        ends = [blob.points[[0, -1]] @ axes for blob in self.blobs]
        beyond = [
            blob for blob, two in zip(self.blobs, ends, strict=True) if ((two < low) | (two > high)).any()
        ]
        found = [new for new in found if not any(lies_on(new, old) for old in beyond)]
        return replace(self, scale=scale, blobs=found + beyond)


def _around(courses: Sequence[Course], margin: float) -> Floats:
    margins = np.array([(-1, -1), (-1, 1), (1, -1), (1, 1)]) * margin
    return np.asarray((np.vstack([course.points for course in courses])[:, None] + margins).reshape(-1, 2))
