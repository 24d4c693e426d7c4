"""Takes away the paper and what it lies on, whose grain or pattern would pass for ink."""

import cv2
import numpy as np

from thapal.arrays import Grey, Ints, Mask
from thapal.image.paper import FAINTEST_INK

STRIDE = 4  # the ground is judged on every fourth pixel
LIGHT_INK_LEAD = 3.0
DIMMEST = 0.12  # of the brightest paper is added to all, for in the dark a camera's noise rivals the light
WIDEST_PEN = 23  # pixels
ROUGH = 6  # of 255, over the shade of the calmest part of the image
BARE_SHARE = 0.3  # even the densest writing leaves more of its paper bare; wood and cloth have less
INK_QUANTILE = 0.92  # counts as full ink; any lower, and the loops of a blurred word fill in
ENCLOSED = 21  # cells of 8 pixels
LEAST_INK = 0.002  # of the image
THRESHOLDS = (70, 118)  # the range of the level at which darkness is ink


def writing_in(grey: Grey) -> tuple[Grey, int]:
    """Darkness, with none off the sheet, and the level at which it is ink."""
    sample = np.ascontiguousarray(grey[::STRIDE, ::STRIDE])
    around = cv2.medianBlur(sample, 5)
    lighter, darker = (_cubed(cv2.subtract(a, b)) for a, b in ((sample, around), (around, sample)))
    if lighter > LIGHT_INK_LEAD * darker:
        grey, around = cv2.bitwise_not(grey), cv2.bitwise_not(around)
    grey = cv2.convertScaleAbs(grey, alpha=1 - DIMMEST, beta=1 + DIMMEST * around.max())
    shade = _shade(grey, WIDEST_PEN)
    coarse = _shade(np.ascontiguousarray(grey[::STRIDE, ::STRIDE]), 7)
    sheet = _on_the_sheet(np.ascontiguousarray(coarse[::2, ::2]))
    sheet = cv2.resize(sheet, grey.shape[::-1], interpolation=cv2.INTER_NEAREST)
    levels, threshold = _stretch(np.bincount(shade[::2, ::2][sheet[::2, ::2] > 0], minlength=256))
    return cv2.LUT(shade, levels) * sheet, threshold


def _shade(grey: Grey, window: int) -> Grey:
    """How much darker each pixel is than the paper around it, as a share of that paper's light."""
    paper = cv2.morphologyEx(grey, cv2.MORPH_CLOSE, np.ones((window, window), np.uint8))
    return cv2.bitwise_not(cv2.divide(grey, paper, scale=255))


def _cubed(image: Grey) -> float:
    values = image.astype(np.float32)
    return float((values * values * values).sum())


def _on_the_sheet(shade: Grey) -> Mask:
    """Everything but the rough regions that reach the image's edge and have little that is bare."""
    usual = cv2.medianBlur(shade, 7)
    rough_from = np.partition(usual.ravel(), usual.size // 8)[usual.size // 8] + float(ROUGH)
    rough = cv2.morphologyEx(
        (usual > rough_from).astype(np.uint8), cv2.MORPH_CLOSE, np.ones((3, 3), np.uint8)
    )
    count, labels = cv2.connectedComponents(rough)
    regions = np.asarray(labels, np.int32)
    bare = np.bincount(regions.ravel(), (shade <= rough_from - ROUGH / 3).ravel(), count)
    ground = np.zeros(count, np.uint8)
    ground[np.concatenate([regions[0], regions[-1], regions[:, 0], regions[:, -1]])] = 1
    ground[0] = 0
    ground &= bare < BARE_SHARE * np.bincount(regions.ravel(), minlength=count)
    off = cv2.dilate(ground[regions], np.ones((5, 5), np.uint8))  # the ground reaches right up to the sheet
    sheet = np.asarray(1 - off, np.uint8)
    # Dense writing that a shadow joins to the ground has paper on either side, as the ground has not.
    window = np.ones((ENCLOSED, ENCLOSED), np.uint8)
    return np.asarray(np.maximum(sheet, cv2.erode(cv2.dilate(sheet, window), window, borderValue=(0,))))


def _stretch(counts: Ints) -> tuple[Grey, int]:
    """The table that sends the paper's shade to 0 and the ink's to 255, and the threshold between them.

    Writing is so small a part of a photo that Otsu's rule may split the paper's own noise. So the threshold
    starts from the darkest pixels, and settles midway between the paper and those above it.
    """
    shades, total = np.arange(256), np.cumsum(counts)
    paper, darkest = np.searchsorted(total, total[-1] * np.array([0.5, 1 - LEAST_INK]))
    if darkest - paper < 2 * FAINTEST_INK:
        darkest = np.searchsorted(total, total[-1] - 3)  # a word or two on a large sheet
    if darkest - paper < 2 * FAINTEST_INK:
        return np.zeros(256, np.uint8), 255
    split = (paper + darkest) // 2
    for _ in range(2):
        split = max(int(paper + np.average(shades[split:], weights=counts[split:])) // 2, paper + 1)
    ink = max(np.searchsorted(total, total[split - 1] + INK_QUANTILE * counts[split:].sum()), split)
    levels = np.clip((shades - paper) * 255 / (ink - paper), 0, 255).astype(np.uint8)
    return levels, int(np.clip(levels[split], *THRESHOLDS))
