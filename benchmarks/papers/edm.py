"""Engine `edm` against Pilevar's figure: `python -m benchmarks.papers.edm --data FOLDER`.

Words are rendered at 6 to 36 pt and 300 dpi, degraded as by a scanner, and read with no lexicon.
The share of characters right is one less the edit distance over the length, in written units.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import click
import cv2
import numpy as np

from benchmarks.real_words import data_option, print_table
from thapal.alphabets import alphabet_for
from thapal.arrays import Grey
from thapal.engines import edm
from thapal.engines.edm.codes import BandedCurves, Coding, WholeCurve
from thapal.engines.edm.tree import CodeTree
from thapal.errors import UnreadableScan
from thapal.image.word import Word, prepare
from thapal.model import bundled_path, load_model
from thapal.training.methods.edm import printed_unit, templates
from thapal.training.recipes.library import Library
from thapal.training.synthesis.fonts import Font
from thapal.training.synthesis.texts import Texts

DPI = 300
POINTS = (6, 8, 10, 12, 18, 24, 36)
# The paper took "six of the simplest fonts". Its own are not open, so these plain text faces stand in.
SIX_FONTS = (
    "NotoSansTamil-Regular",
    "NotoSerifTamil-Regular",
    "Lohit-Tamil",
    "HindMadurai-Medium",
    "MuktaMalar-Regular",
    "MeeraInimai-Regular",
)
TAMIL = alphabet_for("tamil")


class Printed(NamedTuple):
    word: Word | None
    spelling: tuple[int, ...]
    points: int


def scanned(font: Font, text: str, points: float, rng: np.random.Generator) -> Grey:
    """The text as a bilevel scanner sees it, up to two degrees askew."""
    ink = font.render(text, round(points * DPI / 72))[0]
    ink = np.pad(ink, 8 + ink.shape[1] // 40)
    turn = cv2.getRotationMatrix2D((ink.shape[1] / 2, len(ink) / 2), rng.uniform(-2, 2), 1)
    ink = cv2.GaussianBlur(cv2.warpAffine(ink, turn, ink.shape[::-1]), (0, 0), 0.5)
    grain = 8 * rng.standard_normal(ink.shape, np.float32)
    return np.where(ink + grain > rng.uniform(95, 135), 0, 255).astype(np.uint8)


def printed(fonts: Sequence[Font], texts: Texts, count: int, seed: int) -> Iterator[Printed]:
    rng = np.random.default_rng(seed)
    for number in range(count):
        font, points = fonts[number // len(POINTS) % len(fonts)], POINTS[number % len(POINTS)]
        while not font.covers(text := texts.pick(rng)):
            pass
        word = None
        with suppress(UnreadableScan):
            word = prepare(scanned(font, text, points, rng))
        yield Printed(word, TAMIL.spell(text), points)


def run_together(font: Font, text: str, points: int) -> Printed:
    """Set so tightly that each letter's ink overlaps the next by a column."""
    size, spelling = round(points * DPI / 72), TAMIL.spell(text)
    ink, left = np.zeros((2 * size, 3 * size * len(spelling)), np.uint8), 10
    for unit in (TAMIL.units[index] for index in spelling):
        letter = printed_unit(font, unit, size)
        letter = letter[:, (letter > 127).any(axis=0)]
        baseline = font.render(unit if unit.isalpha() or len(unit) > 1 else "ப" + unit, size)[1]
        place = ink[4 * size // 3 - baseline :, left:][: len(letter), : letter.shape[1]]
        np.maximum(place, letter, out=place)
        left += letter.shape[1] - 1
    return Printed(prepare(255 - ink[:, : left + 10]), spelling, points)


def distance(one: Sequence[int], other: Sequence[int]) -> int:
    row = list(range(len(other) + 1))
    for done, unit in enumerate(one, 1):
        above, row = row, [done]
        for position, rival in enumerate(other):
            row.append(min(above[position] + (unit != rival), above[position + 1] + 1, row[-1] + 1))
    return row[-1]


def as_printed(units: Sequence[int]) -> list[int]:
    """ஔ is printed as ஒ and ள, so either reading is right."""
    apart = {TAMIL.index("ஔ"): (TAMIL.index("ஒ"), TAMIL.index("ள"))}
    return [part for unit in units for part in apart.get(unit, (unit,))]


def row(name: str, engine: edm.EdmEngine, words: Sequence[Printed]) -> list[str]:
    slips, lengths = [], np.array([len(as_printed(word.spelling)) for word in words])
    for word in words:
        read: tuple[int, ...] = ()
        with suppress(UnreadableScan):
            read = engine.transcribe(word.word) if word.word else ()
        slips.append(distance(as_printed(read), as_printed(word.spelling)))
    sizes = np.array([word.points for word in words])
    groups = [sizes > 0, *(sizes == points for points in np.unique(sizes))]
    shares = [f"{100 * (1 - np.array(slips)[group].sum() / lengths[group].sum()):.1f}" for group in groups]
    return [name, f"{lengths.sum():,}", *shares]


def engine_of(fonts: Sequence[Font], coding: Coding, points: Sequence[int]) -> edm.EdmEngine:
    sizes = [round(size * DPI / 72) for size in points]
    table = templates(fonts, TAMIL, coding, sizes)
    return edm.EdmEngine(coding, CodeTree.of(table["codes"], table["units"], coding.weights, len(TAMIL)))


@click.command()
@data_option
@click.option("--words", default=294, show_default=True, help="In each set of fonts.")
def command(data: Path, words: int) -> None:
    cv2.setNumThreads(1)
    library = Library(data)
    fonts, texts = library.fonts("tamil"), Texts.of(library.lines("vocabulary/tamil.txt")[::5], TAMIL)
    six = [font for font in fonts if font.path.stem in SIX_FONTS]
    bundled = edm.load(load_model(bundled_path("tamil", "edm")))
    engines = {
        "the paper's coding, templates of the six": engine_of(six, WholeCurve(), (7, 9, 11, 14, 20)),
        "smoothed curves, one band, templates of the six": engine_of(six, BandedCurves(bands=1), (14,)),
        "smoothed curves, four bands, templates of the six": engine_of(six, BandedCurves(), (14,)),
        "the bundled model": bundled,
    }
    for title, faces in (("The six fonts", six), ("Unseen designs", library.fonts("tamil", unseen=True))):
        sample = list(printed(faces, texts, words, seed=1))
        print_table(
            (title, "Characters", "All", *(f"{points} pt" for points in POINTS)),
            (
                row(name, engine, sample)
                for name, engine in engines.items()
                if faces is six or "smoothed" not in name
            ),
        )
    rng = np.random.default_rng(2)
    tight = [run_together(six[number % len(six)], texts.pick(rng), 12) for number in range(words // 7)]
    print_table(
        ("Every letter touching", "Characters", "All"), [row("the bundled model", bundled, tight)[:3]]
    )


if __name__ == "__main__":
    command()
