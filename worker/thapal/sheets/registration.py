"""Finds a sheet in a scan or a photo by its corner marks, whichever way it lies, and reads its key."""

from dataclasses import dataclass

import cv2
import numpy as np

from thapal.arrays import Floats, Grey
from thapal.errors import DataError
from thapal.sheets.key import Key
from thapal.sheets.layout import KEY, MARK_PATTERNS, MARKS, Rectangle

DOTS = 8  # a millimetre in what is cut out: about 200 dpi
LEAST_MARKS = 3  # a staple or a fold may take one
SURVEY_SIDE = 1800  # pixels; marks are looked for at this size
WORST_FIT = 2.0  # millimetres between where a mark is and where the others put it
QUIET_ZONE = 4.0  # millimetres of paper round the QR code


@dataclass(frozen=True)
class RegisteredSheet:
    scan: Grey
    to_scan: Floats  # the 3 x 3 map from millimetres on the sheet

    def view(self, area: Rectangle) -> Grey:
        """That part of the sheet, square on."""
        half = 0.5 / DOTS
        to_sheet = np.array([[1 / DOTS, 0, area.left + half], [0, 1 / DOTS, area.top + half], [0, 0, 1]])
        size, flags = (round(area.width * DOTS), round(area.height * DOTS)), cv2.WARP_INVERSE_MAP
        return cv2.warpPerspective(
            self.scan, self.to_scan @ to_sheet, size, None, flags | cv2.INTER_LINEAR, cv2.BORDER_REPLICATE
        )

    def key(self) -> Key:
        """Looks where the code should be, and then for where a curled page has put it."""
        view = self.view(KEY.grown(QUIET_ZONE))
        corners = ((KEY.corners - KEY.corners[0] + QUIET_ZONE) * DOTS).astype(np.float32)
        for picture in (view, cv2.GaussianBlur(view, (0, 0), 1.2)):
            text = (
                cv2.QRCodeDetector().decode(picture, corners[None])[0]
                or cv2.QRCodeDetectorAruco().detectAndDecode(picture)[0]
                or cv2.QRCodeDetector().detectAndDecode(picture)[0]
            )
            if text:
                return Key.from_text(text)
        raise DataError("its QR code cannot be read. Scan it again, flat and at 150 dpi or more")


def register(scan: Grey) -> RegisteredSheet:
    shrink = min(1.0, SURVEY_SIDE / max(scan.shape))
    found = _marks(_scaled(scan, shrink))
    if len(found) < LEAST_MARKS:
        raise DataError(
            f"{len(found)} of a collection sheet's {len(MARKS)} corner marks show, "
            f"and {LEAST_MARKS} are needed. Scan the whole page"
        )
    printed = np.concatenate([MARKS[number].corners for number in found])
    seen = (np.concatenate(list(found.values())) + 0.5) / shrink
    to_scan = np.asarray(cv2.findHomography(printed, seen)[0], np.float64)
    if to_scan.shape != (3, 3) or _misfit(to_scan, printed, seen) > WORST_FIT:
        raise DataError("its corner marks are not where a flat sheet has them. Flatten it and scan it again")
    # Sampling a much finer scan directly would step over thin strokes.
    dots = np.sqrt(_hull_area(seen) / _hull_area(printed))
    shrink = DOTS / dots if dots > 1.6 * DOTS else 1.0
    to_pixels = np.array([[shrink, 0, -0.5], [0, shrink, -0.5], [0, 0, 1]])
    return RegisteredSheet(_scaled(scan, shrink), to_pixels @ to_scan)


def _marks(survey: Grey) -> dict[int, Floats]:
    """The corners of each mark that shows."""
    settings = cv2.aruco.DetectorParameters()
    settings.cornerRefinementMethod = cv2.aruco.CORNER_REFINE_SUBPIX
    corners, numbers, _ = cv2.aruco.ArucoDetector(MARK_PATTERNS, settings).detectMarkers(survey)
    pairs = zip([] if numbers is None else numbers.ravel().tolist(), corners, strict=True)
    marks = [
        (int(number), np.asarray(points[0], np.float64)) for number, points in pairs if number < len(MARKS)
    ]
    if len(dict(marks)) < len(marks):
        raise DataError("it shows more than one sheet. Scan them one at a time")
    return dict(marks)


def _misfit(to_scan: Floats, printed: Floats, seen: Floats) -> float:
    return float(np.abs(cv2.perspectiveTransform(seen[None], np.linalg.inv(to_scan))[0] - printed).max())


def _hull_area(points: Floats) -> float:
    return cv2.contourArea(cv2.convexHull(points.astype(np.float32)))


def _scaled(scan: Grey, scale: float) -> Grey:
    if scale == 1 or min(scan.shape) * scale < 1:
        return scan
    return cv2.resize(scan, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)
