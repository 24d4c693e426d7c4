"""Lines of words set down by a hand, with whatever the form had printed on it."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import cv2
import numpy as np
from PIL import Image, ImageDraw

from benchmarks.mail.dice import Dice
from benchmarks.mail.ink import fonts
from benchmarks.mail.ink.hands import Hand
from benchmarks.mail.ink.strokes import Strokes, curve, drawn, joined
from benchmarks.mail.text.wording import Line, Span

BOX = 1.45  # the side of a printed box for a digit, in capital heights
MARGIN = 1.0


@dataclass(frozen=True)
class Ink:
    """Coverage from 0 to 255 by the pen and by the press, in arrays of one shape."""

    pen: np.ndarray
    press: np.ndarray
    letter: float  # the height of a capital, in pixels
    first_baseline: float = 0.0
    pitch: float = 0.0


@dataclass
class Writing:
    """In capital heights. The first baseline is y = 0."""

    pitch: float
    strokes: list[Strokes] = field(default_factory=list)
    labels: list[tuple[str, float, float]] = field(default_factory=list)
    boxes: list[tuple[float, float]] = field(default_factory=list)  # bottom left corners


def write(dice: Dice, hand: Hand, lines: Sequence[Line], *, on_rules: bool = False) -> Writing:
    boxed = any(span.role == "boxed" for line in lines for span in line)
    form = lines[0][0].role == "label"
    close = not boxed and not form and dice.chance(0.2, "close-lines")
    writing = Writing(dice.uniform(1.25, 1.55) if close else dice.uniform(1.85 if boxed else 1.6, 2.5))
    indent = dice.uniform(0.4, 1.6) if not form and dice.chance(0.2, "stepped") else 0.0
    drift = 0.0 if on_rules or form else dice.gauss(0, 0.012)
    for number, line in enumerate(lines):
        x = 0.0 if form else number * indent + dice.gauss(0, 0.3)
        slope = drift * number / 2 + dice.gauss(0, 0.003 if on_rules or form or close else 0.009)
        _write_line(dice, hand, writing, line, x, number * writing.pitch, slope)
    return writing


def inked(dice: Dice, writing: Writing, letter: float) -> Ink:
    strokes = joined(writing.strokes)
    corners = [(x + dx, y + dy) for x, y in writing.boxes for dx, dy in ((0, 0), (BOX, -BOX))]
    corners += [
        (x + dx, y + dy) for text, x, y in writing.labels for dx, dy in ((0, -1), (_label_width(text), 0))
    ]
    every = np.vstack([strokes.points, *corners])
    origin = every.min(0) - MARGIN
    width, height = np.ceil((every.max(0) + MARGIN - origin) * letter).astype(int)

    def at(x: float, y: float) -> tuple[int, int]:
        return round((x - origin[0]) * letter), round((y - origin[1]) * letter)

    press = np.zeros((height, width), np.uint8)
    if writing.labels:
        image = Image.fromarray(press)
        face = fonts.font(dice.choice(fonts.NARROW), round(letter), bold=dice.chance(0.6))
        for text, x, y in writing.labels:
            ImageDraw.Draw(image).text(at(x, y), text, 255, face, anchor="ls")
        press = np.array(image)
    side = BOX * dice.choice((1.0, 1.0, 0.88))
    for x, y in writing.boxes:
        cv2.rectangle(press, at(x, y), at(x + side, y - BOX), 230, max(1, round(letter / 25)))
    pen = drawn(
        strokes.moved(*-origin).scaled(letter, letter), (width, height), letter * dice.spread(0.055, 0.13)
    )
    return Ink(pen, press, letter, at(0, 0)[1], writing.pitch * letter)


def _write_line(
    dice: Dice, hand: Hand, writing: Writing, line: Line, x: float, y: float, slope: float
) -> None:
    size = dice.uniform(0.92, 1.1)
    for span in line:
        if span.role == "label":
            writing.labels.append((span.text, x, y))
            x += _label_width(span.text) + dice.uniform(0.1, 0.9)
        elif span.role == "boxed":
            x = _fill_boxes(dice, hand, writing, span.text, x + 0.2, y + slope * x) + hand.space
        else:
            tight = span.text == "," or (span.text == "-" and dice.chance(0.6))
            x -= 0.85 * hand.space * tight
            for word in _words(dice, hand, span):
                shaped = _shaped(dice, hand, word, size)
                rise = np.outer(shaped.points[:, 0] + x, (0, slope))
                writing.strokes.append(Strokes(shaped.points + rise, shaped.lengths).moved(x, y))
                x += shaped.advance + hand.space * dice.uniform(0.7, 1.3) * (0.2 if tight else 1)


def _words(dice: Dice, hand: Hand, span: Span) -> list[Strokes]:
    if span.role == "town" and (real := hand.town(span.text)):
        return [real]
    words = [(hand.filler if span.role == "filler" else hand.word)(word) for word in span.text.split()]
    end = words[-1].advance
    if span.role == "struck":
        for height in dice.sample((0.3, 0.45, 0.6, 0.7), dice.randint(1, 3)):
            knots = [(x, -height + dice.gauss(0, 0.07)) for x in (-0.2, end / 2, end + 0.2)]
            words[-1] = joined([words[-1], curve(knots)], end)
    elif span.role in ("town", "code") and len(words) == 1 and dice.chance(0.1, "underlined"):
        knots = [(x, dice.uniform(0.13, 0.32)) for x in (-0.1, end / 2, end + 0.2)]
        words[-1] = joined([words[-1], curve(knots)], end)
    return words


def _shaped(dice: Dice, hand: Hand, word: Strokes, size: float) -> Strokes:
    """Slants the word, and bends it with ripples about as long as a letter and as long as a word."""
    points = word.points.astype(np.float64)
    for frequency, amplitude in ((1.2, 0.05), (4.5, 0.03)):
        waves, phases = dice.numpy.normal(0, frequency, (2, 2)).clip(-6, 6), dice.numpy.uniform(0, 7, 2)
        points = points + amplitude * np.sin(points @ waves + phases)
    size *= dice.uniform(0.95, 1.05)
    matrix = size * np.array([[hand.width, dice.gauss(0, 0.012)], [-hand.slant - dice.gauss(0, 0.03), 1]])
    return Strokes(points @ matrix + (0, dice.gauss(0, 0.04)), word.lengths, word.advance * matrix[0, 0])


def _fill_boxes(dice: Dice, hand: Hand, writing: Writing, code: str, x: float, y: float) -> float:
    for digit in code:
        writing.boxes.append((x, y + 0.22))
        glyph = _shaped(dice, hand, hand.word(digit), dice.uniform(0.85, 1.1))
        middle = (glyph.points[:, 0].min() + glyph.points[:, 0].max()) / 2
        writing.strokes.append(
            glyph.moved(x + 0.47 * BOX - middle + dice.gauss(0, 0.1), y + dice.gauss(0, 0.09))
        )
        x += BOX
    return x


def _label_width(text: str) -> float:
    return 0.6 * len(text)
