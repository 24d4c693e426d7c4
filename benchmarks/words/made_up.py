"""Cut-out names of a region, printed or made to look written, in fonts that no model learns from."""

import random
import re
from collections.abc import Sequence

import numpy as np

from benchmarks.mail.dice import Dice
from benchmarks.mail.ink import fonts, printing
from benchmarks.mail.ink.hands import Hand
from benchmarks.mail.ink.penning import inked, write
from benchmarks.mail.scenes import camera, paper
from benchmarks.mail.text.wording import Span
from benchmarks.words.marking import Word
from thapal.alphabets import alphabet_for
from thapal.lexicon import Lexicon, spell_lexicon

LETTER_HEIGHTS = (24, 56)  # pixels


def names_of(lexicon: Lexicon, script: str, count: int, *, towns: bool = False) -> list[str]:
    """In a fixed random order. Those on several routes are left out, as no reader could route them."""
    spelled = spell_lexicon(lexicon, alphabet_for(script))
    names = sorted(
        spelled.texts[entry]
        for entry in range(spelled.main if towns else len(spelled.trie))
        if len({lexicon.places[index].route for index in spelled.places[entry]}) == 1
        and not re.search(r"[\d(]", spelled.texts[entry])
    )
    return random.Random(0).sample(names, len(names))[:count]


def printed(names: Sequence[str], script: str) -> list[Word]:
    return [(_printed(Dice(f"printed {name}"), name, script), name) for name in names]


def written(names: Sequence[str], script: str) -> list[Word]:
    return [(_written(Dice(f"written {name}"), name, script), name) for name in names]


def _printed(dice: Dice, name: str, script: str) -> bytes:
    family, bold = dice.choice(fonts.families_for(script, name)), dice.chance(0.3)
    letter = dice.spread(*LETTER_HEIGHTS)
    size = round(letter / printing.CAPITAL)
    face, latin = (fonts.font(family, size, bold=bold, script=one) for one in (script, "latin"))
    coverage = printing.typeset_in_two_scripts([name], face, latin, leading=1)
    sheet = paper.blank(dice, *coverage.shape[::-1])
    paper.lay(sheet, coverage, paper.BLACK)
    return _scanned(dice, sheet, letter)


def _written(dice: Dice, name: str, script: str) -> bytes:
    hand = Hand(dice, None, capitals=False, script=script)
    ink = inked(dice, write(dice, hand, [[Span(name)]]), dice.spread(*LETTER_HEIGHTS))
    sheet = paper.blank(dice, *ink.pen.shape[::-1])
    paper.lay_writing(dice, sheet, ink)
    margin = round(0.6 * ink.letter)
    return _scanned(dice, sheet[margin:-margin, margin:-margin].copy(), ink.letter)


def _scanned(dice: Dice, sheet: np.ndarray, letter: float) -> bytes:
    """A sorter's own lamp lights it, so there is no shadow."""
    return camera.exposed(dice, camera.lit(dice, sheet, shadows=0), letter)
