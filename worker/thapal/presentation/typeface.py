"""Draws text of any script that Thapal reads, in the bundled Noto fonts."""

from functools import cache
from itertools import groupby
from pathlib import Path

from PIL import ImageDraw, ImageFont, features

from thapal.alphabets import script_of
from thapal.alphabets.scripts import MODULES
from thapal.alphabets.sinhala import JOINER

FONTS = Path(__file__).parent.parent / "data" / "fonts"
RARE_SCRIPTS = tuple(script for script in MODULES if script != "latin")  # few machines have fonts for them
# What only one script's font can draw, though it is no letter. A joiner must stay in its word's run.
_NOT_LETTERS = {digit: script for script in MODULES for digit in MODULES[script].OWN_DIGITS} | {
    JOINER: "sinhala"
}

Colour = int | str | tuple[int, int, int]


def font_file(script: str) -> Path:
    return FONTS / MODULES[script].FONT


def can_shape() -> bool:
    """Whether Pillow joins Indian letters properly, for which it needs the system's FriBiDi."""
    return bool(features.check("raqm"))


def draw_text(
    canvas: ImageDraw.ImageDraw, at: tuple[float, float], text: str, size: int, colour: Colour
) -> float:
    """Writes from `at`, the left end of the baseline, and returns the column where the text ends."""
    x, baseline = at
    for font, run in _runs(text, size):
        canvas.text((x, baseline), run, colour, font, anchor="ls")
        x += font.getlength(run)
    return x


def text_width(text: str, size: int) -> float:
    return sum(font.getlength(run) for font, run in _runs(text, size))


def _runs(text: str, size: int) -> list[tuple[ImageFont.FreeTypeFont, str]]:
    runs = []
    for script, letters in groupby(
        text, lambda letter: script_of(letter) or _NOT_LETTERS.get(letter, "latin")
    ):
        run = "".join(letters)
        if script != "latin" and not can_shape():
            run = "".join(MODULES[script].to_units(run))  # unjoined, but in the order they are written
        runs.append((_font(script, size), run))
    return runs


@cache
def _font(script: str, size: int) -> ImageFont.FreeTypeFont:
    return ImageFont.truetype(font_file(script), size)
