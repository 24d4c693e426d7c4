"""The kinds of line that the network learns from. Each is a function from chance to clean `Ink`."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import cv2
import numpy as np

from thapal.engines.lines.classes import OTHER, classes_of
from thapal.image.decode import decode
from thapal.labelled import Sample
from thapal.training.lines.ink import Ink, cleaned, in_cells, joined, sized, struck_out, underlined
from thapal.training.lines.wording import Fragments, cased
from thapal.training.synthesis.chance import one_of
from thapal.training.synthesis.fonts import Font
from thapal.training.synthesis.latin_hands import InFont, Writer
from thapal.training.synthesis.strokes import Random

Source = Callable[[Random], Ink]


@dataclass(frozen=True)
class WrittenLines:
    text: Callable[[Random], str]
    writer: Writer
    capitals: float = 0.25
    printed: bool = False

    def __call__(self, rng: Random) -> Ink:
        text = cased(self.text(rng), self.capitals, rng)
        if self.printed and rng.random() < 0.3:
            text = text.replace(", ", ",")
        text = text if self.printed else text.replace("+", "")
        return Ink(sized(255 - self.writer(text, rng)), classes_of(text), self.printed)


@dataclass(frozen=True)
class Boxed:
    """A code, or now and then a name, with one character to a cell."""

    wording: Fragments
    writers: Sequence[Writer]
    names: float = 0.2  # their share

    def __call__(self, rng: Random) -> Ink:
        text = (
            self.wording.code(rng)
            if rng.random() >= self.names
            else one_of(self.wording.offices, rng).upper()[:10]
        )
        text, writer, seed = (
            "".join(filter(str.isalnum, text)),
            one_of(self.writers, rng),
            rng.integers(2**31),
        )
        # One seed for all, so that they share a hand and a pen.
        cells = [sized(255 - writer(character, np.random.default_rng(seed))) for character in text]
        return Ink(in_cells(cells, rng), classes_of(text))


@dataclass(frozen=True)
class RealLines:
    lines: Sequence[Ink]

    @classmethod
    def of(cls, samples: Iterable[Sample], *, foreign: bool = False) -> "RealLines":
        lines = (
            Ink(sized(cleaned(decode(sample.read()))), [OTHER] if foreign else classes_of(sample.text))
            for sample in samples
        )
        return cls([line for line in lines if line.classes and line.darkness.shape[1] < 2400])

    def __call__(self, rng: Random) -> Ink:
        return one_of(self.lines, rng)


@dataclass(frozen=True)
class ForeignLines:
    """Words of other scripts, each list with fonts that can draw it."""

    scripts: Sequence[tuple[Sequence[str], Sequence[Font]]]

    def __call__(self, rng: Random) -> Ink:
        words, fonts = one_of(self.scripts, rng)
        text, penned = (
            " ".join(one_of(words, rng) for _ in range(rng.integers(1, 3)))[:16],
            rng.random() < 0.75,
        )
        return Ink(sized(255 - InFont(fonts, penned)(text, rng)), [OTHER], not penned)


@dataclass(frozen=True)
class Together:
    sources: Sequence[Source]

    def __call__(self, rng: Random) -> Ink:
        parts = [source(rng) for source in self.sources]
        return joined(parts if rng.random() < 0.8 else parts[::-1], rng)


def struck(source: Source) -> Source:
    return lambda rng: struck_out(source(rng), rng)


def with_underline(source: Source) -> Source:
    return lambda rng: underlined(source(rng), rng)


def upside_down(source: Source) -> Source:
    def turned(rng: Random) -> Ink:
        ink = source(rng)
        return Ink(cv2.flip(ink.darkness, -1), [OTHER], ink.printed)

    return turned


def bars(rng: Random) -> Ink:
    """A piece of a barcode."""
    widths = rng.integers(1, 6, 2 * int(rng.integers(8, 30)))
    row = np.repeat(np.arange(len(widths)) % 2 * 255, widths).astype(np.uint8)
    return Ink(sized(np.tile(row, (26, 1))), [OTHER], True)
