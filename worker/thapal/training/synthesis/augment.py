"""Data augmentation: what mail does to writing. Each kind takes a grey scan and returns a worn one."""

from collections.abc import Callable

import cv2
import numpy as np

from thapal.arrays import Grey
from thapal.image.band import Band, find_band
from thapal.training.synthesis.strokes import Random

Augmentation = Callable[[Grey, Random], Grey]


def ruled(grey: Grey, rng: Random) -> Grey:
    middle, _, spread = _band(grey)
    marks, pitch = _blank(grey), spread * rng.uniform(3.2, 8)
    baseline = middle + spread * (rng.normal(1.3, 0.4) if rng.random() < 0.8 else rng.uniform(-1.5, 1.5))
    shade, thickness, tilt = rng.uniform(20, 200), _pen(spread, rng), rng.normal(0, 0.012)
    for row in baseline + pitch * np.arange(-2, 3):
        _stroke(marks, [(0, row), (grey.shape[1], row + tilt * grey.shape[1])], shade, thickness)
    return _printed_on(grey, marks)


def underlined(grey: Grey, rng: Random) -> Grey:
    middle, skew, spread = _band(grey)
    marks, width = _blank(grey), grey.shape[1]
    xs = np.linspace(rng.uniform(0, 0.25) * width, rng.uniform(0.7, 1) * width, 8)
    ys = middle + spread * rng.uniform(1.3, 3) + skew * xs + np.cumsum(rng.normal(0, 0.1 * spread, 8))
    _stroke(marks, np.stack([xs, ys], axis=1), rng.uniform(0, 70), _pen(spread, rng))
    return _printed_on(grey, marks)


def boxed(grey: Grey, rng: Random) -> Grey:
    spread = _band(grey).spread
    grey = _padded(grey, *(rng.uniform(0, 1, 4) * spread * (1, 1, 4, 4)))
    marks, (height, width) = _blank(grey), grey.shape
    corners = np.array([(0, 0), (width, 0), (width, height), (0, height)], float)
    corners += np.array([(1, 1), (-1, 1), (-1, -1), (1, -1)]) * rng.uniform(0, 0.7 * spread, (4, 2))
    shade, thickness = rng.uniform(0, 130), _pen(spread, rng)
    for side in range(4):
        if rng.random() < 0.65:
            _stroke(marks, corners[[side, side - 1]], shade, thickness)
    if rng.random() < 0.12:  # a box for each letter, which few writers heed
        for column in np.arange(rng.uniform(0, 4 * spread), width, spread * rng.uniform(3.5, 8)):
            _stroke(marks, [(column, 0), (column, height)], rng.uniform(shade, 200), thickness)
    return _printed_on(grey, marks)


def crowded(grey: Grey, rng: Random) -> Grey:
    """Bits of the line above, and sometimes of the one below."""
    middle, _, spread = _band(grey)
    other = cv2.divide(grey, np.full_like(grey, _paper(grey) | 1), scale=255)
    top = max(0.0, spread * rng.uniform(2.6, 4.8) - middle)
    grey = _padded(grey, top, rng.uniform(0, spread), 0, 0)
    for side in (-1, 1) if rng.random() < 0.4 else (-1,):
        shifted = np.roll(other[:, ::-1], rng.integers(other.shape[1]), axis=1)
        move = np.array([[1, 0, 0], [0, 1, top + side * spread * rng.uniform(4.2, 6.2)]])
        grey = _printed_on(grey, cv2.warpAffine(shifted, move, grey.shape[::-1], borderValue=(255,)))
    return grey


def postmarked(grey: Grey, rng: Random) -> Grey:
    spread = _band(grey).spread
    marks, (height, width) = _blank(grey), grey.shape
    shade, thickness = rng.uniform(50, 190), _pen(spread, rng)
    if rng.random() < 0.65:
        centre, radius = rng.uniform((0, -height), (width, 2 * height)), spread * rng.uniform(4, 12)
        angles = np.linspace(0, 2 * np.pi, 48)
        ring = np.stack([np.cos(angles), np.sin(angles)], axis=1)
        for size in (1.0, rng.uniform(0.6, 0.92)):
            _stroke(marks, centre + ring * radius * size, shade, thickness)
        date = "".join(rng.choice(list("0123456789 .ABCDEHMNOPRST"), 7))
        corner = (int(centre[0] - 0.6 * radius), int(centre[1]))
        cv2.putText(marks, date, corner, cv2.FONT_HERSHEY_SIMPLEX, radius / 110, (shade,), 1, cv2.LINE_AA)
    else:
        start, end = sorted((rng.uniform(0.2, 0.8) * width, float(rng.choice((0, width)))))
        xs = np.linspace(start, end, 40)
        wave = spread * rng.uniform(0.3, 0.9) * np.sin(xs / spread * rng.uniform(0.4, 0.9))
        for row in rng.uniform(-0.5, 0.7) * height + spread * rng.uniform(1.6, 3) * np.arange(4):
            _stroke(marks, np.stack([xs, row + wave], axis=1), shade, thickness)
    return _printed_on(grey, marks)


def skewed(grey: Grey, rng: Random) -> Grey:
    angle = np.radians(rng.uniform(-8.5, 8.5))
    return _mapped(grey, np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]]))


def slanted(grey: Grey, rng: Random) -> Grey:
    return _mapped(grey, np.array([[1, -rng.uniform(-0.35, 0.7)], [0, 1]]))


def darkened(grey: Grey, rng: Random) -> Grey:
    """A dark, grainy envelope in uneven light."""
    paper, contrast = rng.uniform(80, 220), rng.uniform(0.4, 0.9)
    light = _field(grey, rng.uniform(rng.uniform(0.5, 0.9), 1.1, (2, 4)))
    worn = (1 - contrast + grey.astype(np.float32) * (contrast / 255)) * light * paper
    return _grainy(worn, rng, paper * contrast * rng.uniform(0.01, 0.075))


def one_bit(grey: Grey, rng: Random) -> Grey:
    """Thresholded, as sorters' cameras do, with specks and pinholes."""
    grey = _grainy(grey, rng, rng.uniform(0, 10))
    otsu, _ = cv2.threshold(grey, 0, 255, cv2.THRESH_OTSU)
    level = otsu + (_paper(grey) - otsu) * rng.uniform(-0.25, 0.4)
    bits = np.where(grey > level, 255, 0).astype(np.uint8)
    density = rng.uniform(0, 0.13) ** 2
    for value, size, share in ((0, 1, 1.0), (255, 1, 2.0), (0, 2, 0.1), (0, 3, 0.015)):
        ys, xs = rng.integers(grey.shape, size=(int(grey.size * density * share), 2)).T
        for dy, dx in np.ndindex(size, size):
            bits[ys - dy, xs - dx] = value
    return bits


def coarse(grey: Grey, rng: Random) -> Grey:
    """Low resolution: an x-height of 7 to 12 pixels."""
    return _resampled(grey, rng, rng.uniform(3.2, 5.5), cv2.INTER_AREA)


def aliased(grey: Grey, rng: Random) -> Grey:
    """A thumbnail made with no smoothing, so that strokes break up."""
    return _resampled(grey, rng, rng.uniform(2.0, 4.5), cv2.INTER_LINEAR)


def blurred(grey: Grey, rng: Random) -> Grey:
    return cv2.GaussianBlur(grey, (0, 0), _band(grey).spread * rng.uniform(0.04, 0.15))


def compressed(grey: Grey, rng: Random) -> Grey:
    _, jpeg = cv2.imencode(".jpg", grey, (cv2.IMWRITE_JPEG_QUALITY, int(rng.integers(8, 45))))
    return np.asarray(cv2.imdecode(jpeg, cv2.IMREAD_GRAYSCALE))


# In the order they happen to a piece, each with its chance in training.
KINDS: dict[str, tuple[Augmentation, float]] = {
    "slant": (slanted, 0.03),
    "line above": (crowded, 0.12),
    "underline": (underlined, 0.07),
    "ruled lines": (ruled, 0.14),
    "box edges": (boxed, 0.12),
    "postmark": (postmarked, 0.08),
    "skew": (skewed, 0.25),
    "blur": (blurred, 0.15),
    "dark envelope": (darkened, 0.2),
    "1-bit with specks": (one_bit, 0.1),
    "low resolution": (coarse, 0.1),
    "thumbnail": (aliased, 0.1),
    "heavy JPEG": (compressed, 0.1),
}
# Several of one group leave nothing that a person could read, and so nothing to learn.
_SELDOM_TOGETHER = (
    (crowded, underlined, ruled, boxed, postmarked),
    (blurred, darkened, one_bit, coarse, aliased, compressed),
)


def augmented(grey: Grey, rng: Random, severity: float = 1.0) -> Grey:
    """Tightly cropped writing given margins, and whatever wear chance brings."""
    grey = _padded(grey, *(rng.uniform(0, 1, 4) ** 2 * (14, 14, 30, 30)))
    befallen = [kind for kind, chance in KINDS.values() if rng.random() < chance * severity]
    for group in _SELDOM_TOGETHER:
        met = [kind for kind in befallen if kind in group]
        for index in rng.permutation(len(met))[1 if rng.random() < 0.85 else 2 :]:
            befallen.remove(met[index])
    for kind in befallen:
        grey = kind(grey, rng)
    return grey


def _band(grey: Grey) -> Band:
    return find_band(
        cv2.adaptiveThreshold(grey, 1, cv2.ADAPTIVE_THRESH_MEAN_C, cv2.THRESH_BINARY_INV, 31, 18)
    )


def _paper(grey: Grey) -> int:
    sample = np.sort(grey[::3, ::3], axis=None)
    return int(sample[len(sample) * 2 // 3])


def _blank(grey: Grey) -> Grey:
    return np.full_like(grey, 255)


def _pen(spread: float, rng: Random) -> int:
    return max(1, round(spread * rng.uniform(0.06, 0.26)))


def _stroke(marks: Grey, points: object, shade: float, thickness: int) -> None:
    sixteenths = (np.asarray(points) * 16).astype(np.int32)
    cv2.polylines(marks, [sixteenths], False, (shade,), thickness, cv2.LINE_AA, shift=4)


def _printed_on(grey: Grey, marks: Grey) -> Grey:
    return cv2.multiply(grey, marks, scale=1 / 255)


def _padded(grey: Grey, top: float, bottom: float, left: float, right: float) -> Grey:
    sides = int(top), int(bottom), int(left), int(right)
    return cv2.copyMakeBorder(grey, *sides, cv2.BORDER_CONSTANT, value=(_paper(grey),))


def _mapped(grey: Grey, matrix: np.ndarray) -> Grey:
    height, width = grey.shape
    corners = np.array([(0, 0), (width, 0), (0, height), (width, height)]) @ matrix.T
    wide, tall = np.ptp(corners, axis=0).astype(int)
    placed = np.column_stack([matrix, -corners.min(axis=0)])
    return cv2.warpAffine(grey, placed, (int(wide), int(tall)), borderValue=(_paper(grey),))


def _field(grey: Grey, knots: np.ndarray) -> np.ndarray:
    return cv2.resize(knots.astype(np.float32), grey.shape[::-1], interpolation=cv2.INTER_LINEAR)


def _grainy(image: np.ndarray, rng: Random, deviation: float) -> Grey:
    size = rng.uniform(1, 2)
    grain = rng.standard_normal((int(image.shape[0] / size) + 1, int(image.shape[1] / size) + 1), np.float32)
    return np.asarray(np.clip(image + _field(image, grain) * deviation, 0, 255), np.uint8)


def _resampled(grey: Grey, rng: Random, spread: float, method: int) -> Grey:
    scale = min(1.0, spread / _band(grey).spread)
    size = (
        max(4, round(grey.shape[1] * scale * rng.uniform(0.9, 1.25))),
        max(4, round(grey.shape[0] * scale)),
    )
    small = cv2.resize(grey, size, interpolation=method)
    if rng.random() < 0.5:
        return small
    enlargement = cv2.INTER_NEAREST if rng.random() < 0.2 else cv2.INTER_LINEAR
    return cv2.resize(small, (2 * size[0], 2 * size[1]), interpolation=enlargement)
