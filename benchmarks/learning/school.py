"""Mail from a district whose schools teach an old hand that leans backwards. Its forms are model-drawn.

Each writer keeps most of the school's forms, bends them in their own way, and takes the rest from a font.
"""

import numpy as np

from benchmarks.mail.dice import Dice
from benchmarks.mail.ink.hands import Hand
from benchmarks.mail.ink.penning import inked, write
from benchmarks.mail.ink.strokes import Strokes, curve, joined
from benchmarks.mail.scenes import blocks, paper
from benchmarks.mail.text.offices import india
from benchmarks.mail.text.wording import address
from benchmarks.mail.truth import Sample, Truth

KEPT_FORMS = 0.93  # of the school's, by one writer
OWN_BEND = 0.3  # the deviation of each knot, in tenths of a capital's height

# Written as `INDIAN_FORMS` are: knots in tenths of a capital's height, and a `/` where the pen lifts.
SCHOOL_FORMS = {
    "0": ("3,7 0.6,5.5 0.4,1.5 2.5,0 4.6,2.5 4,6.2 2.4,6.6 3.2,4.8 6.5,6",),
    "1": ("0,1.5 2.4,5.5 4.2,10 / 4.2,10 4.6,0", "0,3 2.6,6 4.6,10 / 4.6,10 4.4,0"),
    "2": ("2,5 0.3,6.6 2.4,9.6 5.4,8 4.4,3 1.4,0 0,1.2 1.6,2.2 4.6,-0.6 7,0.6",),
    "3": ("0,7.5 5,7.5 / 5,7.5 1.6,3.6 / 1.6,3.6 4.6,2.6 4.6,-1.6 1.8,-3.4 0,-2",),
    "4": ("3.4,9 0,2.4 / 0,2.4 5,3.6 / 5,3.6 3,-3", "3,9 1.6,5 0,2 / 0,2 2.6,2.6 5.2,4.6 / 5.2,4.6 3.4,-3"),
    "5": ("7,9.4 4.4,7.6 2,7.4 / 2,7.4 3.4,3.6 3.6,-0.6 1.6,-3 0,-2",),
    "6": ("6,11.5 2.4,9 0.2,3.4 1.8,0 4.2,1.4 3.6,3.6 2.2,2.4 2.4,-1.4",),
    "7": ("0,5 0.8,7.6 / 0.8,7.6 2.6,6.4 5,7.6 / 5,7.6 3,-3.4 / 1.4,2 6.4,2.6",),
    "8": ("0.6,9 1,6.4 4,2.6 2.6,0 0.6,1.8 3,6 6.4,10",),
    "9": ("4.4,6.4 2,7.2 0,4.6 1.6,2.8 4.4,6 / 4.4,7 4.4,0 2.6,-3.6 0.4,-2.6 2,-0.6 6,1",),
    "a": ("3.2,5.6 1,5 0,1.8 1.4,0 3.4,2.4 4.6,5.6 / 4.6,5.6 4.6,1.4 5.6,0 7,1.2",),
    "b": ("0,2 2.6,8 1.8,10.4 0.8,7 1.4,0.2 3.6,1.6 3.6,5.4 2.8,4.6 5.6,4.6",),
    "d": ("3,5.4 0.6,4.2 0.2,1 2.2,0 4.4,3 3.6,8 1,10.4 0.2,9 2.6,7.6 6,8",),
    "e": ("3.6,5.4 1.6,6 0.6,4.6 2.4,3.2 / 2.4,3.2 0.2,2 1.2,0 4.6,1",),
    "g": ("3.6,5.4 1,5.4 0.4,2.6 3,0.4 3.8,-2.6 1.6,-4.4 0.4,-2.4 3,1.4 5.4,5.6",),
    "h": ("0,2 2.8,8 2,10.4 0.9,8 0.8,0 / 0.8,2 3,5.4 4.8,3.6 4.2,-1.6 2,-4",),
    "i": ("0,2 1.6,5.6 / 1.6,5.6 1.6,0.6 3.6,1 / 2.6,8 3.8,9.6",),
    "k": ("0,2 2.6,8 1.8,10.4 0.8,8 0.8,0 / 0.8,3 3,5.8 4.2,4.6 1.6,2.8 / 1.6,2.8 3.6,0.2 5.6,1",),
    "l": ("0,1.4 3.4,7.4 2.6,10.4 1.2,7 1.8,0.4 4.2,1",),
    "m": ("0,3.5 1,5.6 / 1,5.6 1,0 / 1,0 3.6,5.6 / 3.6,5.6 3.6,0 / 3.6,0 6.2,5.6 / 6.2,5.6 6.4,0.6 8,1",),
    "n": ("0,3.5 1,5.6 / 1,5.6 1,0 / 1,0 4,5.6 / 4,5.6 4.2,0.6 6,1",),
    "o": ("2,5.6 0.2,3.4 1.4,0 3.6,2 3.2,5.6 2.4,4.4 5.6,4.8",),
    "p": ("0,2.6 1.6,8 / 1.6,8 1,-4.4 / 1.3,2.4 3.4,5.4 4.6,4.2 4.6,0.6 6.4,1",),
    "r": ("0,4.4 1.6,6 3.2,4.6 0.8,0.2 / 0.8,0.2 2.6,0.8 4.8,0",),
    "s": ("0,0.6 2.6,4 3.4,7 / 3.4,7 3.8,1.6 2.2,-0.6 1.4,0.8 5.4,1.2",),
    "t": ("0,1.6 2.2,9.4 / 2.2,9.4 2.2,0 / 2.2,0 0.4,2.6 2.4,3 5,3",),
    "u": ("0.4,5.4 0.4,1 1.8,0.2 3.8,5.4 / 3.8,5.4 4,0.6 5.8,1 / 0.8,9 2,7.4 3.8,9",),
    "A": ("6,9.4 2.6,9.4 0,3.6 1.8,0 4.8,3.4 6.4,9.8 / 6.4,9.8 6.2,1.6 7.2,0 8.8,1.2",),
    "B": ("3,9 2.2,1.4 0,0.6 / 0.6,6 0.6,9 4,10.2 6,8 3.6,5.6 / 3.6,5.6 6.6,3.4 5.2,0 3.6,1.6",),
    "D": ("3.6,9 2.6,1.6 0,0.4 0.8,1.8 4.6,0 7.4,4.6 5,9.8 1,9.4 0.6,6.4",),
    "E": ("5.4,8.4 3.4,10 1.2,8.2 3.6,5.6 / 3.6,5.6 0.2,3.4 2,0 6,1.4",),
    "G": ("0,6.6 4.6,8.4 3.4,10.2 1,6 2.6,2.8 5.6,6 / 5.6,6 5,-1.6 2.4,-3.6 2,-1.4 7,1.4",),
    "H": ("0,8.4 2,10 2,2 0.6,0 0,1.6 3.6,5.4 7,9 6,10 5.2,6 5.6,0.6 7.8,1",),
    "I": ("3,5.6 0.6,7.4 3,10 4.6,8 4,2 2,0 0,1.8",),
    "L": ("0,6.4 4.6,7.4 5.6,10 3.8,9 2.6,1.4 0,0.2 0.8,1.8 4.6,-0.4 7,0.8",),
    "M": ("0,8 1.4,10 1.8,0 / 1.8,5 4,9.4 5,0 / 5,5 7.2,8.6 8,1 9.8,0.8",),
    "N": ("0,8 1.4,10 1.8,0 / 1.8,4.6 4.6,9.4 5.8,6 5.8,0.8 7.8,0.8",),
    "P": ("3.6,9 2.8,1.4 0,0.8 / 1,6 0.6,9 4,10.2 7,8 5,5.4",),
    "R": ("3,9 2.2,1.4 0,0.6 / 0.6,6 0.6,9 4,10.2 6.2,8 3.4,5.2 / 3.4,5.2 5.4,0.6 7.6,0.8",),
    "S": ("0,2.4 4.6,7 5,10 2.8,9 4.8,3 3,0 0.4,1.4",),
    "T": ("1.4,6.6 0,8.4 2.4,10 5,9.2 8,10.4 / 5,9.2 4.4,2 2.4,0 0.8,1.8",),
    "U": ("0,8 1.6,10 1.6,2 3.4,0.2 6,9.6 / 6,9.6 6,1 8,0.8",),
}


class SchoolHand(Hand):
    def __init__(self, dice: Dice, *, capitals: bool) -> None:
        super().__init__(dice, None, capitals=capitals)
        self._taught = {
            letter: _bent(dice.choice(forms), dice)
            for letter, forms in SCHOOL_FORMS.items()
            if dice.chance(KEPT_FORMS)
        }
        self.slant = dice.gauss(-0.55, 0.1)

    def _latin(self, letter: str, *, alone: bool) -> Strokes:
        if letter not in self._taught:
            return super()._latin(letter, alone=alone)
        gap = self._digit_gap if letter.isdigit() else 0.0 if letter.islower() else self._gap / 2
        return self._taught[letter].padded(gap)


def addressed(dice: Dice) -> Sample:
    """Worded, inked and photographed as the other made-up blocks are."""
    worded = address(dice, india().destination(dice), written=True)
    kind = dice.pick({"plain": 6, "ruled": 3, "dotted": 1}, "paper")
    hand = SchoolHand(dice, capitals="capitals" in dice.tags)
    ink = inked(dice, write(dice, hand, worded.lines, on_rules=kind != "plain"), dice.spread(16, 30))
    sheet = paper.blank(dice, *ink.pen.shape[::-1])
    if kind != "plain":
        paper.rule(dice, sheet, ink, kind)
    paper.lay_writing(dice, sheet, ink)
    return Sample(blocks.photographed(dice, sheet, ink.pen | ink.press, ink.letter), Truth.of(worded, dice))


def _bent(form: str, dice: Dice) -> Strokes:
    """A knot that two strokes share stays shared."""
    moved = {
        knot: np.array(knot.split(","), float) + dice.numpy.normal(0, OWN_BEND, 2)
        for knot in form.replace("/", "").split()
    }
    glyph = joined(curve([moved[knot] for knot in stroke.split()]) for stroke in form.split("/"))
    return joined([glyph.scaled(0.1, -0.1)], advance=0.1 * float(glyph.points[:, 0].max()))
