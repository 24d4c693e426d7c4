"""Printed words and filled-in collection sheets, drawn with the bundled fonts."""

import cv2
import numpy as np
from PIL import Image, ImageDraw

from tests.support.needs import missing
from thapal.presentation.typeface import can_shape, draw_text, text_width
from thapal.sheets.layout import BOXES, PAGE


def printed(text, size=48, margin=12):
    if not can_shape():
        missing("FriBiDi, to shape Tamil")
    paper = Image.new("L", (round(text_width(text, size)) + 2 * margin, 3 * size // 2 + 2 * margin), 255)
    draw_text(ImageDraw.Draw(paper), (margin, margin + size), text, size, 0)
    return np.array(paper)


def png(grey):
    return cv2.imencode(".png", grey)[1].tobytes()


def turned(grey, degrees, paper=255):
    """On a canvas large enough to hold it."""
    image = Image.fromarray(grey).rotate(degrees, Image.Resampling.BILINEAR, expand=True, fillcolor=paper)
    return np.array(image)


def filled(sheet, texts, dpi=150, shade=40):
    """A blank sheet with `texts[n]` written in box n, counted from 0."""
    dots = dpi / 25.4
    size = round(PAGE.width * dots), round(PAGE.height * dots)
    page = Image.fromarray(cv2.resize(sheet, size, interpolation=cv2.INTER_AREA))
    for number, text in texts.items():
        at = (BOXES[number].left + 8) * dots, (BOXES[number].top + 10) * dots
        draw_text(ImageDraw.Draw(page), at, text, round(7 * dots), shade)
    return np.array(page)
