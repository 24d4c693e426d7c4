"""Printed address blocks, and what a phone does to them."""

import cv2
import numpy as np
from PIL import Image, ImageDraw

from tests.support.needs import missing
from thapal.presentation.typeface import can_shape, draw_text, text_width

SIZE = 34
MARGIN = 50


def block(text, pitch=54, size=SIZE):
    """Lines are parted by slashes."""
    if not text.isascii() and not can_shape():
        missing("FriBiDi, to shape Tamil")
    lines = text.split(" / ")
    width = round(max(text_width(line, size) for line in lines))
    paper = Image.new("L", (width + 2 * MARGIN, pitch * len(lines) + 2 * MARGIN), 255)
    for number, line in enumerate(lines):
        draw_text(ImageDraw.Draw(paper), (MARGIN, MARGIN + size + number * pitch), line, size, 30)
    return np.array(paper)


def ruled(grey, pitch=54):
    rules = np.full_like(grey, 255)
    rules[(MARGIN + SIZE + 2) % pitch :: pitch] = 120
    return np.minimum(grey, rules)


def ruled_across(grey):
    return ruled(grey.T, 45).T.copy()


def postmarked(grey):
    """Two rings, across the ends of the lines."""
    marks = np.full_like(grey, 255)
    for radius in (85, 115):
        cv2.circle(marks, (grey.shape[1] - 130, 130), radius, 110, 2, cv2.LINE_AA)
    return np.minimum(grey, marks)


def shadowed(grey):
    light = np.interp(np.arange(grey.shape[1]), (150, 220), (0.45, 0.9))
    return (grey * light).astype(np.uint8)


def on_cloth(grey):
    size = grey.shape[1] + 240, grey.shape[0] + 240
    weave = np.random.default_rng(1).integers(40, 200, (size[1] // 6, size[0] // 6), np.uint8)
    photo = cv2.resize(weave, size, interpolation=cv2.INTER_CUBIC)
    photo[120:-120, 120:-120] = grey
    return photo


def from_afar(grey):
    """A small part of a large photo."""
    return cv2.copyMakeBorder(grey, 1100, 700, 900, 1500, cv2.BORDER_CONSTANT, value=255)


def bowed(grey):
    rows, columns = np.indices(grey.shape, np.float32)
    return cv2.remap(grey, columns, rows + 14 * np.sin(np.pi * columns / grey.shape[1]), 1, borderValue=255)
