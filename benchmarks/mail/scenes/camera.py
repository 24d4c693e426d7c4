"""What a phone or a sorter's camera does to a sheet."""

import cv2
import numpy as np

from benchmarks.mail.dice import Dice
from benchmarks.mail.scenes.paper import clouds, grainy

Box = tuple[int, int, int, int]  # x, y, width, height


def view(dice: Dice, shape: tuple[int, ...], degrees: float, tilt: float, scale: float = 1.0) -> np.ndarray:
    """The homography of a sheet turned anticlockwise and tilted, with its middle at the origin."""
    height, width = shape[:2]
    centring = np.array([[1, 0, -width / 2], [0, 1, -height / 2], [0, 0, 1]])
    leaning = np.eye(3)
    leaning[2, :2] = dice.numpy.uniform(-tilt, tilt, 2) / max(width, height)
    turning = np.vstack([cv2.getRotationMatrix2D((0, 0), degrees, scale), (0, 0, 1)])
    return turning @ leaning @ centring


def shifted(matrix: np.ndarray, x: float, y: float) -> np.ndarray:
    return np.array([[1, 0, x], [0, 1, y], [0, 0, 1]]) @ matrix


def outline(box: Box) -> np.ndarray:
    x, y, width, height = box
    return np.array([(x, y), (x + width, y), (x + width, y + height), (x, y + height)], np.float32)


def seen(points: np.ndarray, matrix: np.ndarray) -> Box:
    """The upright box around the points, after the homography."""
    x, y, width, height = cv2.boundingRect(
        cv2.perspectiveTransform(points.reshape(-1, 1, 2).astype(np.float32), matrix)
    )
    return x, y, width, height


def cropped(dice: Dice, paper: np.ndarray, coverage: np.ndarray, letter: float) -> np.ndarray:
    """The sheet a little askew, cut around the ink, and often into it."""
    long = paper.shape[1] > 6 * len(paper)
    degrees = (
        dice.uniform(-11, 11)
        if not long and dice.chance(0.2, "skewed")
        else dice.gauss(0, 0.8 if long else 1.8)
    )
    matrix = view(dice, paper.shape, degrees, tilt=0.18 if dice.chance(0.4) else 0.0)
    x, y, width, height = seen(cv2.convexHull(cv2.findNonZero(cv2.compare(coverage, 60, cv2.CMP_GT))), matrix)
    low, high = (-0.16, 0.15) if dice.chance(0.5, "tight-crop") else (0.1, 1.6)
    left, top, right, bottom = (round(letter * dice.uniform(low, high)) for _ in range(4))
    size = (width + left + right, height + top + bottom)
    return cv2.warpPerspective(
        paper, shifted(matrix, left - x, top - y), size, borderMode=cv2.BORDER_REPLICATE
    )


def with_thumb(dice: Dice, image: np.ndarray, letter: float) -> np.ndarray:
    """It holds the sheet at the edge, where it hides the least writing."""
    height, width = image.shape[:2]
    grey = cv2.cvtColor(image, cv2.COLOR_BGR2GRAY)
    reach = round(letter * dice.uniform(1.3, 2.2))
    spots = [(x, dice.randrange(height)) for x in (0, width) for _ in range(5)]

    def busyness(spot: tuple[int, int]) -> float:
        x, y = spot
        return float(grey[max(0, y - reach) : y + reach, max(0, x - 2 * reach) : x + 2 * reach].std())

    spot, angle = min(spots, key=busyness), dice.uniform(-30, 30)
    skin = np.array((95, 125, 180)) * dice.uniform(0.6, 1.1)
    for size in np.linspace(1, 0.3, 8):
        axes = (round(1.5 * reach * size), round(reach * size))
        cv2.ellipse(
            image, spot, axes, angle, 0, 360, (skin * (1.2 - 0.5 * size**3)).tolist(), -1, cv2.LINE_AA
        )
    return image


def lit(dice: Dice, image: np.ndarray, *, shadows: float = 0.3) -> np.ndarray:
    """Uneven and often dim light, with the shadow of the phone or of a fold."""
    height, width = image.shape[:2]
    small = (max(8, 96 * height // max(height, width)), max(8, 96 * width // max(height, width)))
    top = dice.uniform(115, 170) if dice.chance(0.2, "dim") else dice.uniform(200, 265)
    light = clouds(dice, small, 60, top * dice.uniform(0.7, 0.97), top).astype(np.float32)
    if dice.chance(shadows, "shadow"):
        shade = np.ones(small, np.float32)
        corners = dice.numpy.uniform(-0.4, 1.4, (4, 2)) * small[::-1]
        cv2.fillConvexPoly(shade, cv2.convexHull(corners.astype(np.int32)), dice.uniform(0.45, 0.78))
        light *= cv2.GaussianBlur(shade, (0, 0), dice.spread(0.6, 5))
    if image.ndim == 3:
        light = light[..., None] * dice.numpy.uniform(0.93, 1.0, 3)
    return cv2.multiply(image, cv2.resize(light.astype(np.uint8), (width, height)), scale=1 / 255)


def exposed(dice: Dice, image: np.ndarray, letter: float) -> bytes:
    """Blur in proportion to the letters, so that they stay legible; then noise and JPEG."""
    blur = dice.pick({"slight": 7, "soft": 2, "shaken": 1}, "blur")
    if blur == "shaken":
        length = max(3, round(letter * dice.uniform(0.1, 0.18)) | 1)
        trail = np.zeros((length, length), np.float32)
        start = dice.randrange(length)
        cv2.line(trail, (0, start), (length - 1, length - 1 - start), 1)
        image = cv2.filter2D(image, -1, trail / trail.sum())
    sigma = letter * (dice.uniform(0.04, 0.065) if blur == "soft" else dice.uniform(0.015, 0.035))
    image = grainy(dice, cv2.GaussianBlur(image, (0, 0), max(sigma, 0.45)), dice.spread(1, 5))
    return cv2.imencode(".jpg", image, (cv2.IMWRITE_JPEG_QUALITY, dice.randint(45, 88)))[1].tobytes()
