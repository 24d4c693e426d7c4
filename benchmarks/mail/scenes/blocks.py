"""Address blocks, cut out as a sorter cuts them."""

from pathlib import Path

import cv2
import numpy as np

from benchmarks.mail.dice import Dice
from benchmarks.mail.ink import fonts, printing
from benchmarks.mail.ink.hands import Hand
from benchmarks.mail.ink.penning import Ink, inked, write
from benchmarks.mail.ink.specimens import specimens
from benchmarks.mail.scenes import camera, paper
from benchmarks.mail.text import hindi, sinhala
from benchmarks.mail.text.indic import address_in
from benchmarks.mail.text.offices import Destination, in_one_of, india
from benchmarks.mail.text.wording import Address, address
from benchmarks.mail.truth import Sample, Truth

LETTER_HEIGHTS = {
    "tiny": (10, 14),
    "small": (14, 22),
    "medium": (22, 42),
    "large": (42, 70),
    "huge": (80, 130),
}
SIZES = {"tiny": 8, "small": 30, "medium": 48, "large": 12.5, "huge": 1.5}
WIDEST = 2200
WORDINGS = {"devanagari": hindi.address, "sinhala": sinhala.address}


def handwritten(dice: Dice, data: Path | None, script: str = "latin", letter: float | None = None) -> Sample:
    """Without `data`, the writing is made from fonts alone."""
    if script == "latin":
        worded = address(dice, destination(dice, data), written=True)
    else:
        worded = (
            WORDINGS[script](dice, written=True) if script in WORDINGS else address_in(script, dice, data)
        )
    form = "form" in dice.tags
    kinds = (
        {"plain": 4, "dotted": 3, "ruled": 3}
        if form
        else {"plain": 45, "ruled": 28, "across": 10, "printed": 9}
    )
    kind = dice.pick(kinds if form else kinds | {"dotted": 4, "squared": 4}, "paper")
    letter = letter or dice.spread(*LETTER_HEIGHTS[dice.pick(SIZES, "size")]) * (
        1 if script == "latin" else 1.3
    )
    ink = penned(dice, data, worded, letter, script=script, on_rules=kind in ("ruled", "dotted", "squared"))
    sheet = paper.blank(dice, *ink.pen.shape[::-1])
    if kind == "printed":
        paper.overprint(dice, sheet, ink.letter)
    elif kind != "plain":
        paper.rule(dice, sheet, ink, kind)
    paper.lay_writing(dice, sheet, ink)
    return Sample(photographed(dice, sheet, ink.pen | ink.press, ink.letter), Truth.of(worded, dice))


def printed(dice: Dice, letter: float | None = None) -> Sample:
    worded = address(dice, india().destination(dice), written=False, plain=True)
    printer = dice.pick({"laser": 45, "thermal": 45, "dot-matrix": 10}, "printer")
    lines, in_cell = worded.texts, printer == "thermal" and dice.chance(0.5, "in-cell")
    if dice.chance(0.75 if printer == "thermal" else 0.15):
        lines = printing.flowed(dice, lines, dice.randint(24, 48))
    if dice.chance(0.4):
        lines.insert(0, dice.choice(("To,", "To", "Ship To:", "Deliver To:", "Consignee:")))
    families = {"laser": fonts.NARROW + fonts.WIDE, "thermal": fonts.NARROW}
    family = dice.choice(families.get(printer, ("ibm-plex-mono", "share-tech-mono")))
    size = dice.randint(22, 34) if printer == "thermal" else 44
    face = fonts.font(family, size, bold=dice.chance(0.6 if printer == "thermal" else 0.2))
    capital = size * printing.CAPITAL
    type_ = printing.typeset(lines, face, dice.uniform(1.0, 1.45), dice.pick({"left": 9, "centre": 1}))
    coverage = np.pad(type_, size)
    if in_cell:
        gap = dice.randint(1, size // 3)
        cv2.rectangle(
            coverage, (size - gap, size - gap), np.add(type_.shape[::-1], size + gap).tolist(), 255, 2
        )
    return _on_paper(dice, worded, coverage, printer, capital, letter)


def written_or_printed(dice: Dice, data: Path | None, script: str) -> Sample:
    if not dice.chance(0.2, "letters:printed"):
        return handwritten(dice, data, script)
    worded = WORDINGS[script](dice, written=False)
    printer = dice.pick({"laser": 7, "thermal": 3}, "printer")
    family = dice.choice(fonts.families_for(script, " ".join(worded.texts)))
    size, bold = dice.randint(30, 40) if printer == "thermal" else 44, dice.chance(0.3)
    face, latin = (fonts.font(family, size, bold=bold, script=name) for name in (script, "latin"))
    type_ = printing.typeset_in_two_scripts(worded.texts, face, latin, dice.uniform(1.25, 1.7))
    letter = 1.3 * dice.spread(*LETTER_HEIGHTS[dice.pick(SIZES, "size")])
    return _on_paper(dice, worded, np.pad(type_, size), printer, size * printing.CAPITAL, letter)


def _on_paper(
    dice: Dice, worded: Address, coverage: np.ndarray, printer: str, capital: float, letter: float | None
) -> Sample:
    if printer != "laser":
        coverage = (printing.thermal if printer == "thermal" else printing.dot_matrix)(
            dice, coverage, capital
        )
    letter = letter or dice.spread(*LETTER_HEIGHTS[dice.pick(SIZES, "size")])
    scale = min(letter / capital, WIDEST / coverage.shape[1])
    coverage = cv2.resize(
        coverage, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA if scale < 1 else cv2.INTER_LINEAR
    )
    sheet = paper.blank(dice, *coverage.shape[::-1], (244, 244, 244) if printer == "thermal" else None)
    if printer == "laser" and dice.chance(0.12, "paper:printed"):
        paper.overprint(dice, sheet, capital * scale)
    faint = dice.randint(115, 160) if dice.chance(0.15, "faint") else dice.randint(15, 70)
    paper.lay(sheet, coverage, (faint, faint, faint))
    return Sample(photographed(dice, sheet, coverage, capital * scale), Truth.of(worded, dice))


def destination(dice: Dice, data: Path | None) -> Destination:
    """A few more than their share go to the towns that we have in real writing."""
    if data and dice.chance(0.04):
        return in_one_of(
            [town for town in india().towns if town.name in ("Indore", "Sitapur", "Aligarh")], dice
        )
    return india().destination(dice)


def penned(
    dice: Dice,
    data: Path | None,
    worded: Address,
    letter: float,
    *,
    script: str = "latin",
    on_rules: bool = False,
    room: tuple[float, float] = (WIDEST, WIDEST),
) -> Ink:
    """The writer makes the letters smaller if the block would not fit the `room`."""
    hand = Hand(dice, specimens(data) if data else None, capitals="capitals" in dice.tags, script=script)
    writing = write(dice, hand, worded.lines, on_rules=on_rules)
    extent = np.ptp(np.vstack([strokes.points for strokes in writing.strokes]), axis=0) + 2
    return inked(dice, writing, min(letter, *(room / extent)))


def photographed(dice: Dice, sheet: np.ndarray, coverage: np.ndarray, letter: float) -> bytes:
    image = camera.cropped(dice, sheet, coverage, letter)
    if len(image) > 6 * letter and dice.chance(0.07, "thumb"):
        image = camera.with_thumb(dice, image, letter)
    return camera.exposed(dice, camera.lit(dice, image), letter)
