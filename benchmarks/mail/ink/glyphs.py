"""Letters and words as strokes: traced from fonts, or drawn from a few knots in the forms common in India."""

from functools import cache, lru_cache

import numpy as np
from PIL import Image, ImageDraw

from benchmarks.mail.ink.fonts import font
from benchmarks.mail.ink.strokes import Strokes, curve, joined, traced

TRACING_SIZE = 72
_TYPICAL = {"latin": "EHKR", "tamil": "படம", "gurmukhi": "ਕਮਰ", "devanagari": "कमर", "sinhala": "ගපය"}
_TYPICAL_HEIGHT = {"latin": 1.0, "tamil": 0.62, "gurmukhi": 0.85, "devanagari": 0.85, "sinhala": 0.7}

# A stroke is its knots, each `x,y` in tenths of a capital's height, upwards. A `/` lifts the pen.
INDIAN_FORMS = {
    "1": ("0,7.5 3,10 / 3,10 3,0 / 0,0 6,0", "1,8 2.5,10 / 2.5,10 2,0 / -0.5,0 5,0.4"),
    "2": (
        "0.5,7.5 3,10 5.3,7.5 3.5,2.5 1,0 0,1.3 1.5,2.5 4,0.8 7,0.3",
        "1.5,7 0.6,8.5 3,10 5,7.5 3,2 0.8,0.2 0,1.6 2,2.3 5,0 6.8,1.2",
    ),
    "4": (
        "0.5,10 0.2,6 2,4.6 4.3,6.3 5,10 / 5,10 4.6,4 3.2,-1.5",
        "0.4,10 0,5 2,3.2 4.3,5 4.8,9.5 / 4.8,9.5 4.9,3 6,0",
        "1.5,10 0,4.5 / 0,4.5 2.5,4.2 5,5 / 5,8.5 4.3,0",
    ),
    "7": (
        "0,9.6 3,9.7 6,10 / 6,10 2.3,0 / 1.5,4.8 6.5,5.3",
        "0,8 0.3,10 / 0.3,10 5.5,9.8 / 5.5,9.8 3,0 / 1,4.5 7,5",
    ),
    "9": (
        "5,9 2.8,10 0.3,7.6 1.8,5.3 4.4,6.8 5,9.3 / 5,9.3 5,3 3,-0.8 0,0.8",
        "4.8,9.3 2,9.8 0.3,7 2.3,5.4 5,8.5 / 5,9.3 4.6,2 2.5,-1.8 0.6,-0.7 2,1",
    ),
    "I": (
        "0,9.6 4,10 8,10 / 4.6,10 4.6,3 3,0 0,1.6",
        "0,10 8,10 / 4,10 3.8,0 / 2.2,0 5,0.2",
        "0.5,8.6 2,10 6.5,10 / 4.8,10 4.8,3 3.4,0.2 0,0.6",
    ),
    "r": (
        "0,0 1.6,4 1.6,6.2 0.4,5.6 1.8,4.6 4,5.2 / 4,5.2 3.7,1.5 4.6,0 6,1",
        "0,5.5 0.6,0 / 0.5,3.4 2,5.4 3.3,5 3.4,1 5,0.2",
    ),
    "s": ("0,0.8 2,3.5 2.8,6 / 2.8,6 4.3,2.2 3,0 1,0.8",),
}


@cache
def indian_form(letter: str, variant: int) -> Strokes:
    strokes = [
        curve([[float(number) for number in knot.split(",")] for knot in stroke.split()])
        for stroke in INDIAN_FORMS[letter][variant].split("/")
    ]
    glyph = joined(strokes).scaled(0.1, -0.1)
    return joined([glyph], advance=float(glyph.points[:, 0].max()))


@lru_cache(maxsize=4096)
def from_font(family: str, text: str, script: str = "latin") -> Strokes:
    face = font(family, TRACING_SIZE, script=script)
    advance, margin = face.getlength(text), TRACING_SIZE
    image = Image.new("L", (round(advance) + 2 * margin, 3 * TRACING_SIZE))
    ImageDraw.Draw(image).text((margin, 2 * TRACING_SIZE), text, 255, face, anchor="ls", stroke_width=0.4)
    strokes = traced(np.asarray(image) > 100).moved(-margin, -2 * TRACING_SIZE)
    scale = _scale(family, script)
    return joined([strokes], advance).scaled(scale, scale)


@cache
def _scale(family: str, script: str) -> float:
    face = font(family, TRACING_SIZE, script=script)
    heights = [-face.getbbox(letter, anchor="ls")[1] for letter in _TYPICAL[script]]
    return 1.06 * _TYPICAL_HEIGHT[script] / float(np.median(heights))  # tracing takes off half a stroke
