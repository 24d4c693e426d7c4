"""Real Latin letters, cut out of whole words by forced alignment, to write other words with."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress

import numpy as np

from thapal.alphabets import alphabet_for
from thapal.arrays import Grey
from thapal.engines.mqdf import MqdfEngine
from thapal.engines.spans import align
from thapal.errors import UnreadableScan
from thapal.image.word import prepare
from thapal.training.synthesis.glyphs import Glyph, Hand
from thapal.training.synthesis.strokes import Strokes, strokes_of

SHORT_LETTERS = set("acemnorsuvwx")  # they show a word's baseline and x-height
WELL_CUT = 0.6  # of each letter's cuttings fit the classifier best, and are kept
_ALPHABET = alphabet_for("latin")


def aligned_hand(words: Iterable[tuple[Grey, str]], aligner: MqdfEngine) -> Hand:
    """One writer's letters."""
    cuttings = defaultdict(list)
    for scan, text in words:
        with suppress(UnreadableScan):
            for letter, cost, strokes in _letters(scan, text, aligner):
                cuttings[letter].append((cost, Glyph(strokes)))
    return {
        letter: [glyph for _, glyph in sorted(found, key=lambda cut: cut[0])[: round(WELL_CUT * len(found))]]
        for letter, found in cuttings.items()
    }


def _letters(scan: Grey, text: str, aligner: MqdfEngine) -> Iterator[tuple[str, float, Strokes]]:
    letters = [letter for letter in text.replace("ß", "ßß") if letter.isalpha()]  # it is spelled ss
    word, units = prepare(scan), _ALPHABET.spell(text)
    if len(units) != len(letters) or sum(letter in SHORT_LETTERS for letter in letters) < 2:
        return
    lattice, labels = aligner.lattice(word), word.primitives.labels()
    mean, spans = align(lattice, units)
    if not np.isfinite(mean):
        return
    inks = [((labels > first) & (labels <= first + count)).astype(np.uint8) for first, count in spans]
    shapes = [strokes_of(ink, 2) for ink in inks]
    short = [s for s, letter in zip(shapes, letters, strict=True) if letter in SHORT_LETTERS and len(s)]
    if not short:
        return
    baseline = np.median([strokes[:, 1].max() for strokes in short])
    x_height = max(np.median([np.ptp(strokes[:, 1]) for strokes in short]), word.primitives.spread)
    for letter, unit, (first, count), strokes in zip(letters, units, spans, shapes, strict=True):
        if letter.isascii() and len(strokes):
            strokes[:, :2] = (strokes[:, :2] - (strokes[:, 0].min(), baseline)) / x_height
            # A letter in a badly fitting word is likelier to be a piece of its neighbour.
            yield letter, float(lattice.costs[unit, count - 1, first] + mean), strokes
