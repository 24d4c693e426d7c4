"""Handwriting for the other scripts' models, which must never take it for a name of their own."""

from thapal.alphabets import alphabet_for
from thapal.training.material import hold_out
from thapal.training.recipes.library import Library
from thapal.training.synthesis.glyphs import load_glyphs, measure_shapes
from thapal.training.synthesis.latin_hands import Written, by_copybook
from thapal.training.synthesis.phrases import Phrases
from thapal.training.synthesis.real import Real
from thapal.training.synthesis.sources import Composed, Mixture, Source
from thapal.training.synthesis.texts import Texts

WRITERS = 0.3  # of a set's: knowing a script on sight takes fewer than reading it
SHORT_NAME = 13  # letters


def tamil_writing(library: Library) -> tuple[Source, Source]:
    """Words to learn from, and words by other writers."""
    alphabet = alphabet_for("tamil")
    shapes = measure_shapes(library.fonts("tamil"), alphabet.units)
    texts = Texts.of(library.lines("vocabulary/tamil.txt"), alphabet)
    _, glyphs = hold_out(library.labelled("tamil-glyphs-hpl-train.zip"), WRITERS)
    taught, held = (Composed(load_glyphs(some, shapes), texts, fast=0.45) for some in hold_out(glyphs, 0.2))
    return Mixture([(taught, 9), (library.rendered("tamil", 0.4), 1)]), held


def latin_writing(library: Library) -> tuple[Source, Source]:
    """Words to learn from, and words by other writers."""
    _, words = hold_out(library.labelled("latin-places-train.zip"), WRITERS)
    short = [word for word in words if len(word.text) <= SHORT_NAME]
    taught, held = (Real.of(some, alphabet_for("latin")) for some in hold_out(short, 0.3))
    composed = Written(Phrases.of(library.english_names(), context=0.2), by_copybook)
    printed = library.rendered("latin", 0.5)
    return Mixture([(taught, 1), (composed, 2), (printed, 1)]), Mixture([(held, 1), (composed, 1)])
