"""Tamil handwriting for the other scripts' models, which must never take it for a name of their own."""

from thapal.alphabets import alphabet_for
from thapal.training.material import hold_out
from thapal.training.recipes.library import Library
from thapal.training.synthesis.glyphs import load_glyphs, measure_shapes
from thapal.training.synthesis.sources import Composed, Mixture, Source
from thapal.training.synthesis.texts import Texts

WRITERS = 0.3  # of the glyph set's: knowing Tamil when one sees it takes fewer than reading it


def tamil_writing(library: Library) -> tuple[Source, Source]:
    """Words to learn from, and words by other writers."""
    alphabet = alphabet_for("tamil")
    shapes = measure_shapes(library.fonts("tamil"), alphabet.units)
    texts = Texts.of(library.lines("vocabulary/tamil.txt"), alphabet)
    _, glyphs = hold_out(library.labelled("tamil-glyphs-hpl-train.zip"), WRITERS)
    taught, held = (Composed(load_glyphs(some, shapes), texts, fast=0.45) for some in hold_out(glyphs, 0.2))
    return Mixture([(taught, 9), (library.rendered("tamil", 0.4), 1)]), held
