"""Paper, as blue, green and red bytes, and ink laid on it."""

from functools import cache

import cv2
import numpy as np

from benchmarks.mail.dice import Dice
from benchmarks.mail.ink import fonts
from benchmarks.mail.ink.penning import Ink
from benchmarks.mail.ink.printing import typeset

Colour = tuple[int, int, int]

PAPERS = {
    (246, 246, 246): 5,
    (240, 228, 226): 2,
    (205, 232, 246): 1.5,
    (125, 168, 200): 1.2,
    (205, 228, 200): 0.6,
}
PENS = {"blue": (165, 60, 45), "black": (48, 42, 42), "red": (95, 85, 235), "pencil": (122, 120, 120)}
BLACK = (25, 25, 25)
PRESS_COLOURS = (BLACK, (70, 70, 70), (60, 60, 190), (140, 70, 40))
_NOISE_SIDE = 512


def blank(dice: Dice, width: int, height: int, colour: Colour | None = None) -> np.ndarray:
    paper = np.empty((height, width, 3), np.uint8)
    cv2.rectangle(paper, (0, 0), (width, height), colour or dice.pick(PAPERS), cv2.FILLED)
    return paper


def lay(paper: np.ndarray, coverage: np.ndarray, colour: Colour, x: int = 0, y: int = 0) -> None:
    """Ink is a filter: it lets through its own colour's share of the light. What overhangs is lost."""
    coverage = coverage[max(0, -y) : max(0, len(paper) - y), max(0, -x) : max(0, paper.shape[1] - x)]
    if coverage.size:
        x, y = max(x, 0), max(y, 0)
        under = paper[y : y + len(coverage), x : x + coverage.shape[1]]
        passed = 255 - np.arange(256)[:, None, None] * (1 - np.array(colour) / 255)
        light = cv2.LUT(cv2.cvtColor(coverage, cv2.COLOR_GRAY2BGR), passed.astype(np.uint8))
        under[:] = cv2.multiply(under, light, scale=1 / 255)


def lay_writing(dice: Dice, paper: np.ndarray, ink: Ink, x: int = 0, y: int = 0) -> None:
    pen = dice.pick({"blue": 5, "black": 3, "red": 1, "pencil": 1}, "pen")
    pressure = clouds(dice, ink.pen.shape, 0.6 * ink.letter, dice.uniform(150, 240), 275)
    coverage = cv2.multiply(ink.pen, pressure, scale=1 / 255)
    if pen == "pencil" or dice.chance(0.12, "skipping-pen"):
        coverage = cv2.multiply(
            coverage, clouds(dice, ink.pen.shape, ink.letter / 12, 90, 330), scale=1 / 255
        )
    lay(paper, ink.press, dice.choice(PRESS_COLOURS), x, y)
    lay(paper, coverage, PENS[pen], x, y)


def rule(dice: Dice, paper: np.ndarray, ink: Ink, kind: str, x: int = 0, y: int = 0) -> None:
    """Rules for writing whose corner is at x, y. They carry the words, or run `across` them."""
    rules = np.zeros(paper.shape[:2], np.uint8)
    thickness = max(1, round(ink.letter * dice.uniform(0.03, 0.07)))
    if kind in ("ruled", "dotted", "squared"):
        first = y + ink.first_baseline + ink.letter * dice.uniform(-0.1, 0.15)
        for row in np.arange(first % ink.pitch, len(rules), ink.pitch).astype(int):
            rules[row : row + thickness] = 255
    if kind in ("across", "squared"):
        for column in np.arange(x % ink.pitch, rules.shape[1], ink.pitch).astype(int):
            rules[:, column : column + thickness] = 255
    if kind == "dotted":
        rules[:, np.arange(rules.shape[1]) // (2 * thickness) % 2 == 0] = 0
    if kind == "ruled" and dice.chance(0.3):
        column = round(x + ink.letter * dice.uniform(0.5, 3))
        rules[:, column : column + thickness] = 255
    lay(paper, rules, dice.choice(((205, 175, 160), (170, 170, 170), (120, 115, 115), (175, 165, 220))))


def overprint(dice: Dice, paper: np.ndarray, letter: float) -> None:
    """A security pattern, or the print on the sheet's other side showing through."""
    words = typeset(["Account  Statement 2041  Total  Received with thanks"], fonts.font("pt-serif", 24), 1.0)
    scale = letter / 24 * dice.uniform(0.6, 1.1)
    tile = cv2.resize(np.pad(words, 9), None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)
    if dice.chance(0.6):
        tile = cv2.GaussianBlur(tile[:, ::-1], (0, 0), scale)
    lay(paper, tiled(tile, paper.shape), dice.choice(((222, 218, 218), (235, 215, 200), (205, 215, 235))))


def clouds(dice: Dice, shape: tuple[int, ...], size: float, low: float, high: float) -> np.ndarray:
    """Smooth blotches about `size` pixels across, between two levels, cut off at 255."""
    height, width = shape[:2]
    coarse = dice.numpy.uniform(
        low, high, (round(height / max(size, 1.5)) + 2, round(width / max(size, 1.5)) + 2)
    )
    return cv2.resize(coarse.clip(0, 255).astype(np.uint8), (width, height), interpolation=cv2.INTER_LINEAR)


def tiled(tile: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
    height, width = shape[:2]
    return cv2.repeat(tile, height // len(tile) + 1, width // tile.shape[1] + 1)[:height, :width]


def grainy(dice: Dice, image: np.ndarray, sigma: float) -> np.ndarray:
    noise = tiled(np.roll(_noise(), dice.randrange(_NOISE_SIDE), axis=0), image.shape)
    if image.ndim == 3:
        noise = cv2.cvtColor(noise, cv2.COLOR_GRAY2BGR)
    return cv2.addWeighted(image, 1, noise, sigma / 32, -4 * sigma)


@cache
def _noise() -> np.ndarray:
    return np.random.default_rng(0).normal(128, 32, (_NOISE_SIDE, _NOISE_SIDE)).clip(0, 255).astype(np.uint8)
