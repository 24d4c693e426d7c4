"""Any kind of pixel to 8-bit grey, as it would look on paper."""

import cv2
import numpy as np
from PIL import Image
from PIL.ExifTags import Base as Tag
from PIL.TiffImagePlugin import TiffImageFile

from thapal.arrays import Grey

_WHITE_IS_ZERO = 0  # a TIFF's photometric interpretation
_SHEET_COVERAGE = 0.8  # of its outline; writing covers under half of its own, and paper all
_LIGHT_INK = 200  # paler than this would vanish on white
_STRAY_SHARE = 0.01  # of the pixels; fewer dark ones than this are not writing
_DARKEST_PAPER = 16  # of 255; a picture with nothing brighter has 10 or 12 bits in its 16


def grey_of(page: Image.Image) -> Grey:
    if page.format == "JPEG":
        page.draft("L", None)  # decodes the brightness alone
    if page.mode.startswith(("I", "F")):
        return _from_deep(page)
    if page.has_transparency_data:
        rgba = page if page.mode in ("LA", "RGBA") else page.convert("RGBA")
        return _on_paper(np.array(rgba.convert("L")), np.array(rgba.getchannel("A")))
    if page.mode == "L":
        return np.array(page)
    grey = np.array(page.getchannel("L") if page.mode == "LAB" else page.convert("L"))
    # Pillow keeps only the high byte of 16-bit colour.
    if page.mode == "RGB" and page.format != "JPEG" and 0 < (brightest := int(grey.max())) < _DARKEST_PAPER:
        grey *= 255 // brightest
    return grey


def _from_deep(page: Image.Image) -> Grey:
    """Scales by the bits in use, since cameras put 10, 12 or 14 in a 16-bit file."""
    inverted = (
        isinstance(page, TiffImageFile) and page.tag_v2.get(Tag.PhotometricInterpretation) == _WHITE_IS_ZERO
    )
    levels = np.maximum(np.nan_to_num(np.asarray(page)), 0)
    if page.mode == "F":
        grey = np.rint(levels * (255 / max(float(levels.max()), 1.0))).astype(np.uint8)
    else:
        grey = (levels >> max(int(levels.max()).bit_length() - 8, 0)).astype(np.uint8)
    if "transparency" in page.info:
        return _on_paper(grey, (levels != page.info["transparency"]) * np.uint8(255))
    positive: Grey = ~grey if inverted else grey
    return positive


def _on_paper(grey: Grey, alpha: Grey) -> Grey:
    if alpha.min() == 255:
        return grey
    paper = Image.new("L", grey.shape[::-1], _ground_for(grey, alpha))
    paper.paste(Image.fromarray(grey), mask=Image.fromarray(alpha))
    return np.array(paper)


def _ground_for(grey: Grey, alpha: Grey) -> int:
    """What to put behind: more of the same for a cut-out of paper, and a contrast for bare ink."""
    visible = (alpha > alpha.max() // 2).view(np.uint8)
    outlines, _ = cv2.findContours(visible, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)
    if not outlines:
        return 255
    counts = cv2.calcHist([grey], [0], visible, [256], [0, 256]).ravel()
    darkest, median = np.searchsorted(counts.cumsum(), counts.sum() * np.array([_STRAY_SHARE, 0.5]))
    outline = cv2.contourArea(cv2.convexHull(np.concatenate(outlines)))
    is_sheet = counts.sum() > _SHEET_COVERAGE * outline and np.count_nonzero(counts) > 1
    if is_sheet:
        return int(median)
    return 0 if darkest > _LIGHT_INK else 255
