"""Type, and what thermal and dot-matrix printers make of it."""

import re
import textwrap
from collections.abc import Sequence

import cv2
import numpy as np
from PIL import Image, ImageDraw
from PIL.ImageFont import FreeTypeFont

from benchmarks.mail.dice import Dice

CAPITAL = 0.7  # a capital's height, as a share of the type's size


def typeset(
    lines: Sequence[str], face: FreeTypeFont, leading: float = 1.2, align: str = "left"
) -> np.ndarray:
    """Coverage from 0 to 255."""
    widths = [face.getlength(line) for line in lines]
    width, pitch = round(max(widths)) + 4, face.size * leading
    image = Image.new("L", (width, round(pitch * (len(lines) - 1) + 1.25 * face.size)))
    draw = ImageDraw.Draw(image)
    for number, line in enumerate(lines):
        x = (width - widths[number]) * {"left": 0, "centre": 0.5, "right": 1}[align]
        draw.text((round(x), round(0.95 * face.size + number * pitch)), line, 255, face, anchor="ls")
    return np.array(image)


def typeset_in_two_scripts(
    lines: Sequence[str], face: FreeTypeFont, latin: FreeTypeFont, leading: float
) -> np.ndarray:
    """Each font file holds one script. Signs above and below need more room than Latin letters do."""
    runs = [
        [(run, latin if run.isascii() else face) for run in re.findall("[ -~]+|[^ -~]+", line)]
        for line in lines
    ]
    width = max(sum(font.getlength(run) for run, font in line) for line in runs) + face.size
    pitch = face.size * leading
    image = Image.new("L", (round(width), round(pitch * (len(lines) - 1) + 1.8 * face.size)))
    for number, line in enumerate(runs):
        x = face.size / 2
        for run, font in line:
            ImageDraw.Draw(image).text(
                (round(x), round(1.2 * face.size + number * pitch)), run, 255, font, "ls"
            )
            x += font.getlength(run)
    return np.array(image)


def flowed(dice: Dice, lines: Sequence[str], columns: int) -> list[str]:
    """As a shop's software sets an address: the name, then all the rest run on to the cell's edge."""
    comma = "," if dice.chance(0.6, "no-space-after-comma") else ", "
    text = comma.join(line.replace(", ", comma).rstrip(",") for line in lines[1:])
    if dice.chance(0.3, "wrapped-mid-word"):
        return [lines[0], *(text[at : at + columns].strip() for at in range(0, len(text), columns))]
    # The vertical tab lets a line break after a comma that has no space.
    wrapped = textwrap.wrap(text.replace(comma, ",\v"), columns, replace_whitespace=False, expand_tabs=False)
    return [lines[0], *(line.replace(",\v", comma) for line in wrapped)]


def thermal(dice: Dice, ink: np.ndarray, letter: float) -> np.ndarray:
    """Black or white dots, from a head with dead elements and too little heat."""
    dots = ink.astype(np.float32)
    if dice.chance(0.35, "broken-dots"):
        dots *= dice.numpy.uniform(dice.uniform(0.25, 0.42), 1.25, ink.shape).astype(np.float32)
        for solid in ((6, 6), (round(2 * letter), 1)):  # the head stays hot in blocks and in long bars
            dots += cv2.morphologyEx(ink, cv2.MORPH_OPEN, np.ones(solid, np.uint8))
    dots = (dots > 125).astype(np.uint8) * 255
    if dice.chance(0.4, "streaks"):
        streaked = dots.T if dice.chance(0.7) else dots
        for _ in range(max(1, round(len(streaked) / letter * dice.uniform(0.05, 0.4)))):
            at = dice.randrange(len(streaked))
            streaked[at : at + dice.randint(1, max(1, round(letter / 9)))] = 0
    return dots


def dot_matrix(dice: Dice, ink: np.ndarray, letter: float) -> np.ndarray:
    step = max(3, round(letter / dice.uniform(7.5, 10)))
    height, width = (side // step for side in ink.shape)
    struck = (
        cv2.resize(ink[: height * step, : width * step], (width, height), interpolation=cv2.INTER_AREA) > 95
    )
    offsets = np.arange(step) - (step - 1) / 2
    dot = np.clip(step * dice.uniform(0.36, 0.5) + 0.5 - np.hypot(*np.meshgrid(offsets, offsets)), 0, 1)
    return np.kron(struck, 255 * dot).astype(np.uint8)
