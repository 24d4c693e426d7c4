"""Gurmukhi: words composed from Omniglot's letters and from thinned fonts. No real word is used."""

from collections.abc import Sequence
from dataclasses import replace

from thapal.alphabets import alphabet_for
from thapal.training.examples import ExampleStream
from thapal.training.material import Material, hold_out
from thapal.training.recipes.foreign import other_scripts
from thapal.training.recipes.library import Library
from thapal.training.synthesis.asides import digit_shapes
from thapal.training.synthesis.chance import Mixture
from thapal.training.synthesis.glyphs import GlyphSet, Hand
from thapal.training.synthesis.gurmukhi_hands import GurmukhiWords, drawn_hands, font_hand, written_signs
from thapal.training.synthesis.sources import Rendered, Source, rubbish
from thapal.training.synthesis.texts import Texts

HELD_OUT = 0.15  # of the writers


def material(library: Library) -> Material:
    alphabet, fonts = alphabet_for("gurmukhi"), library.fonts("gurmukhi")
    towns = library.column("places/in-pb.csv", "name")
    names = towns + library.lines("vocabulary/punjabi.txt")
    texts = Texts.of(names + 10 * towns, alphabet)
    glyphs, held_glyphs = hold_out(library.labelled("gurmukhi-glyphs.zip"), HELD_OUT)
    font_hands, digits = [font_hand(font) for font in fonts], digit_shapes(library.latin_fonts())
    signs = GlyphSet([written_signs()] * len(font_hands) + font_hands)

    def composed(hands: Sequence[Hand], misspelt: float) -> GurmukhiWords:
        return GurmukhiWords(GlyphSet(hands), signs, texts, digits, misspelt)

    hands = drawn_hands(glyphs) + font_hands
    printed = Rendered(fonts, texts, penned=0.5)
    foreign = other_scripts(library, "gurmukhi")
    everything: list[tuple[Source, float]] = [
        (composed(hands, 0.3), 82),
        (printed, 10),
        (foreign, 5),
        (rubbish, 1),
    ]
    plain: list[tuple[Source, float]] = [(composed(hands, 0.5), 92), (printed, 8)]
    exam: list[tuple[Source, float]] = [
        (composed(drawn_hands(held_glyphs), 0.0), 84),
        (foreign, 10),
        (rubbish, 2),
    ]
    return Material(
        ExampleStream(alphabet, Mixture(everything), severity=0.65),
        ExampleStream(alphabet, Mixture(plain), severity=0.25),
        ExampleStream(alphabet, Mixture(exam), severity=1.0),  # harder, since no real words are in it
        names,
        library.sources,
        glyphs=glyphs,
        fonts=fonts,
        pen=lambda texts: replace(composed(hands, 0.2), texts=texts, digits=()),
    )
