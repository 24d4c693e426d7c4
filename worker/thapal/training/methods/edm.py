"""Makes the EDM table: the codes of every unit in every font."""

from collections.abc import Iterator, Sequence

import cv2
import numpy as np

from thapal.alphabets import Alphabet
from thapal.arrays import Grey, Mask
from thapal.engines.edm.codes import CODINGS, BandedCurves, Coding
from thapal.engines.edm.skew import SLANTS, sharpest_shear, sheared
from thapal.errors import DataError
from thapal.model import Part
from thapal.training.examples import ExampleStream
from thapal.training.material import Material
from thapal.training.plan import Progress, TrainingPlan, quiet
from thapal.training.synthesis.chance import Mixture
from thapal.training.synthesis.fonts import Font
from thapal.training.synthesis.sources import Rendered
from thapal.training.synthesis.texts import Texts

SIZES = (56,)  # pixels to the em; smoothed curves hardly change with size
REDRAWN = 0.3  # of the exam's print is thinned and bent, to stand for designs that have no templates
HANDWRITTEN = 0.15  # of the exam, so that the engine learns to doubt what it cannot read
SEVERITY = 0.3
# Alone, these signs are drawn with a dotted circle. Each is printed on a letter, which is then cut off.
_CARRIER, _SIGNS_BEFORE, _SIGNS_AFTER = "ப", "ெேை", "ா"


def fit(material: Material, plan: TrainingPlan) -> Part:
    if material.alphabet.headline:
        raise DataError(
            f"edm parts letters at gaps, and {material.alphabet.script} joins them by a headline. "
            "Choose another --engine"
        )
    coding = BandedCurves()
    table = templates(material.fonts, material.alphabet, coding, progress=plan.progress)
    part = {"coding": np.array(CODINGS.index(coding)), **table}
    start = plan.start.parts.get("edm") if plan.start and plan.start.alphabet == material.alphabet else None
    if start is None or start["coding"] != part["coding"]:
        return part
    return {**part, **{name: np.concatenate([start[name], part[name]]) for name in table}}


def exam(material: Material) -> ExampleStream:
    """What confidence is calibrated on: mostly print."""
    sources = Mixture([(_printed(material, REDRAWN), 1 - HANDWRITTEN), (material.exam.source, HANDWRITTEN)])
    return ExampleStream(material.alphabet, sources, severity=SEVERITY)


def stand_ins(material: Material) -> tuple[ExampleStream, str]:
    """What two models are compared on: print alone, as handwriting would not tell them apart."""
    return ExampleStream(
        material.alphabet, _printed(material), severity=SEVERITY
    ), "words printed in the fonts just learnt"


def templates(
    fonts: Sequence[Font],
    alphabet: Alphabet,
    coding: Coding,
    sizes: Sequence[int] = SIZES,
    progress: Progress = quiet,
) -> Part:
    rows = set()
    for done, font in enumerate(fonts, 1):
        for size in sizes:
            rows |= {
                (unit, *coding.codes(letter).tolist()) for unit, letter in _letters(font, alphabet, size)
            }
        progress("Templates", done, len(fonts), "")
    if not rows:
        raise DataError(f"edm learns from fonts, and has none that draws {alphabet.script}. Give --fonts")
    table = np.array(sorted(rows))
    return {
        "units": table[:, 0].astype(np.int16),
        "codes": table[:, 1:].astype(np.uint8),
    }


def printed_unit(font: Font, unit: str, size: int) -> Grey:
    """One unit's ink; 255 is full."""
    if unit not in _SIGNS_BEFORE + _SIGNS_AFTER:
        return font.render(unit, size)[0]
    ink = font.render(_CARRIER + unit, size)[0]
    left, _, width, _ = cv2.boundingRect(ink)
    carrier = cv2.boundingRect(font.render(_CARRIER, size)[0])[2] + 1
    return ink[:, left + carrier :] if unit in _SIGNS_AFTER else ink[:, : left + width - carrier]


def _printed(material: Material, redrawn: float = 0.0) -> Rendered:
    return Rendered(material.fonts, Texts.of(material.names, material.alphabet), redrawn)


def _letters(font: Font, alphabet: Alphabet, size: int) -> Iterator[tuple[int, Mask]]:
    """An italic's letters come twice: upright as in a word, and leaning as when they stand alone."""
    units = [unit for unit in alphabet.units if font.covers(unit)]
    if not units:
        return
    ys, xs = np.nonzero(font.render("".join(units[13:100:6] or units), size)[0] > 127)
    slants = {0.0, sharpest_shear(xs, ys, SLANTS) if len(xs) else 0.0}
    for unit in units:
        ink = np.ascontiguousarray(printed_unit(font, unit, size))
        for slant in slants if ink.any() else ():
            letter = sheared(ink, 0.0, slant)
            left, top, width, height = cv2.boundingRect(letter)
            if width:
                yield alphabet.index(unit), letter[top : top + height, left : left + width]
