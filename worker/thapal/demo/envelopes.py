"""Made-up letters for trying the desk. Many are misspelt and postmarked, so that the reader rejects some."""

import io
import random
from collections.abc import Sequence

from PIL import Image, ImageDraw, ImageFilter

from thapal.lexicon import Place
from thapal.presentation.typeface import draw_text, text_width

_ADDRESSEES = ("The Manager", "The Principal", "The Secretary", "The Librarian", "The Householder")
_STREETS = ("Temple Road", "Main Street", "Station Road", "Hospital Road", "Beach Road", "Market Lane")
_SIZE, _LEFT, _TOP, _LEADING = 46, 90, 110, 78
DAMAGED = 0.6


def envelope(places: Sequence[Place], chance: random.Random) -> bytes:
    """An address block, as a JPEG file."""
    place = chance.choice(places)
    town, code = chance.choice((place.name, place.name_en or place.name)), place.postcode
    if is_damaged := chance.random() < DAMAGED:
        town, code = _misspelt(place.name_en or place.name, chance), None
    lines = (chance.choice(_ADDRESSEES), f"{chance.randint(1, 240)}, {chance.choice(_STREETS)}", town, code)
    paper = chance.randint(222, 244)
    image = Image.new("L", (820, 440), paper)
    pen, ink = ImageDraw.Draw(image), chance.randint(30, 90)
    for number, line in enumerate(filter(None, lines)):
        draw_text(pen, (_LEFT + 14 * number, _TOP + _LEADING * number), line, _SIZE, ink)
    if is_damaged:
        _cancel(pen, _LEFT + 28 + text_width(town, _SIZE) * chance.uniform(0.5, 0.8), chance)
    image = image.rotate(chance.uniform(-3, 3), Image.Resampling.BICUBIC, fillcolor=paper)
    file = io.BytesIO()
    image.filter(ImageFilter.GaussianBlur(chance.uniform(0.5, 1.1))).save(file, "JPEG", quality=80)
    return file.getvalue()


def _misspelt(name: str, chance: random.Random) -> str:
    """Its first letters stay, so that a person can still find it."""
    letters = list(name)
    for at in chance.sample(range(4, len(name)), min(2, max(0, len(name) - 4))):
        letters[at] = chance.choice(("", "e", "h", "u"))
    return "".join(letters)


def _cancel(pen: ImageDraw.ImageDraw, left: float, chance: random.Random) -> None:
    """A postmark's ring and bars, struck over the end of the town."""
    middle, tone = _TOP + 2 * _LEADING - _SIZE / 3, chance.randint(70, 130)
    pen.ellipse((left, middle - 75, left + 150, middle + 75), outline=tone, width=4)
    for rise in range(-36, 37, 18):
        pen.line((left + 12, middle + rise, left + 330, middle + rise - 22), tone, 3)
