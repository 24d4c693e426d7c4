"""Sinhala: fonts made to look written, with real shapes for 31 bare letters. No real word exists to use."""

from dataclasses import replace

from thapal.alphabets import alphabet_for
from thapal.training.examples import ExampleStream
from thapal.training.material import Material, hold_out
from thapal.training.recipes.foreign import other_scripts
from thapal.training.recipes.library import Library
from thapal.training.synthesis.asides import digit_shapes
from thapal.training.synthesis.chance import Mixture
from thapal.training.synthesis.sinhala_hands import SinhalaWords, real_letters
from thapal.training.synthesis.sources import Rendered, rubbish
from thapal.training.synthesis.texts import Texts


def material(library: Library) -> Material:
    alphabet, fonts = alphabet_for("sinhala"), library.fonts("sinhala")
    towns = library.column("places/lk-three-languages.csv", "name_si")
    texts = Texts.of(library.words("sinhala") + 5 * towns, alphabet)
    letters = [replace(sample, writer=None) for sample in library.labelled("sinhala-letters-train.zip")]
    glyphs, held_glyphs = hold_out(letters, 0.15)
    composed = SinhalaWords(real_letters(glyphs), fonts, texts, digit_shapes(library.latin_fonts()), 0.35)
    unseen = SinhalaWords(real_letters(held_glyphs), fonts, texts)
    printed, foreign = Rendered(fonts, texts, penned=0.4), other_scripts(library, "sinhala")
    return Material(
        ExampleStream(alphabet, Mixture([(composed, 72), (printed, 21), (foreign, 6), (rubbish, 1)]), 0.75),
        ExampleStream(alphabet, Mixture([(composed, 85), (printed, 15)]), severity=0.25),
        # Harder, since no real words are in it.
        ExampleStream(alphabet, Mixture([(unseen, 88), (foreign, 10), (rubbish, 2)]), severity=1.1),
        towns + library.words("sinhala"),
        library.sources,
        fonts=fonts,
        pen=lambda texts: replace(composed, texts=texts, digits=()),
    )
