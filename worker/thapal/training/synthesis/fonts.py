"""Fonts: which letters each can draw, and text drawn in them."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
from fontTools.ttLib import TTFont
from PIL import ImageFont, features

from thapal.arrays import Grey
from thapal.errors import DataError

FONT_SUFFIXES = {".ttf", ".otf", ".woff"}


@dataclass(frozen=True)
class Font:
    path: Path
    letters: frozenset[str]

    def covers(self, text: str) -> bool:
        return self.letters.issuperset(text)

    def render(self, text: str, size: int) -> tuple[Grey, int]:
        """The text's ink (255 is full) and the row of its baseline."""
        mask, (_, top) = _sized(self.path, size).getmask2(text, mode="L", anchor="ls")
        width, height = mask.size
        return np.frombuffer(bytes(mask), np.uint8).reshape(height, width), -top


def find_fonts(paths: Iterable[Path]) -> list[Font]:
    """The font files named, and those in the folders named."""
    files = []
    for path in paths:
        if not path.exists():
            raise DataError(f"{path}: no such font or folder")
        files += sorted(f for f in path.rglob("*") if f.suffix in FONT_SUFFIXES) if path.is_dir() else [path]
    if files and not features.check("raqm"):
        raise DataError("Pillow cannot shape Indian scripts here. Install FriBiDi (Debian: libfribidi0)")
    return [Font(file, _letters(file)) for file in files]


def _letters(file: Path) -> frozenset[str]:
    try:
        with TTFont(file, lazy=True) as font:
            return frozenset(map(chr, font.getBestCmap() or ())) | {" "}
    except Exception as error:  # fontTools raises whatever its parser trips on
        raise DataError(f"{file} is not a font that can be read: {error}") from error


@cache
def _sized(path: Path, size: int) -> ImageFont.FreeTypeFont:
    return ImageFont.truetype(path, size)
