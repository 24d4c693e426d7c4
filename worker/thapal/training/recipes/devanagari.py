"""Devanagari: real Hindi words, and words composed from real syllables, real letters and fonts."""

from dataclasses import replace

from thapal.alphabets import alphabet_for
from thapal.engines.neural.classes import NUMBER
from thapal.labelled import Sample
from thapal.training.examples import ExampleStream
from thapal.training.material import Material, hold_out
from thapal.training.recipes.foreign import other_scripts
from thapal.training.recipes.library import Library
from thapal.training.synthesis.asides import digit_shapes
from thapal.training.synthesis.chance import Mixture
from thapal.training.synthesis.devanagari_hands import DevanagariWords, real_syllables
from thapal.training.synthesis.real import Real
from thapal.training.synthesis.sources import Rendered, rubbish
from thapal.training.synthesis.texts import Texts

MEASURED_FORMS = 5  # forms whose number this divides are for measuring only
CALIBRATION_FORMS = 0.17  # of the rest


def real_words(library: Library) -> tuple[list[Sample], list[Sample]]:
    """Those to learn from, and those to calibrate on."""
    samples = library.labelled("devanagari-words.zip")
    usable = [s for s in samples if int(str(s.writer).removeprefix("form")) % MEASURED_FORMS]
    return hold_out(usable, CALIBRATION_FORMS)


def material(library: Library) -> Material:
    alphabet, fonts = alphabet_for("devanagari"), library.fonts("devanagari")
    samples, held_samples = real_words(library)
    names = library.words("devanagari") + [sample.text for sample in samples + held_samples]
    texts = Texts.of(library.words("devanagari"), alphabet)
    # Short words are half of the real ones, and teach little.
    long = [sample for sample in samples if len(sample.text) > 3]
    real, held = Real.of(samples + 2 * long, alphabet), Real.of(held_samples, alphabet)
    letters = library.labelled("devanagari-letters.zip")
    glyphs, held_glyphs = hold_out(letters[::2] + library.labelled("devanagari-syllables.zip"), 0.08)
    composed = DevanagariWords(
        real_syllables(glyphs), fonts, texts, digit_shapes(library.latin_fonts()), 0.35
    )
    unseen = DevanagariWords(real_syllables(held_glyphs), fonts, texts)
    printed, foreign, has_real = (
        Rendered(fonts, texts, penned=0.55),
        other_scripts(library, "devanagari"),
        bool(samples),
    )
    everything = Mixture([(composed, 62), (real, 17 * has_real), (printed, 15), (foreign, 5), (rubbish, 1)])
    plain = Mixture([(composed, 70), (replace(real, distortion=0.4), 22 * has_real), (printed, 8)])
    exam = Mixture([(replace(held, distortion=0.4), 45 * has_real), (unseen, 48), (foreign, 6), (rubbish, 1)])
    no_numbers = Real([example for example in real.examples if NUMBER not in example.tokens])
    return Material(
        ExampleStream(alphabet, everything, severity=0.65),
        ExampleStream(alphabet, plain, severity=0.25),
        ExampleStream(alphabet, exam, severity=0.5),
        names,
        library.sources,
        fonts=fonts,
        pen=lambda texts: Mixture(
            [(replace(composed, texts=texts, digits=()), 66), (no_numbers, 16 * has_real)]
        ),
    )
