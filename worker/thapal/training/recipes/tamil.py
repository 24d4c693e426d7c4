"""Tamil: words composed from real glyphs, and some rendered from fonts. No real word is used."""

from typing import NamedTuple

from thapal.alphabets import alphabet_for
from thapal.labelled import Sample
from thapal.training.examples import ExampleStream
from thapal.training.material import Material, hold_out
from thapal.training.recipes.foreign import other_scripts
from thapal.training.recipes.library import Library
from thapal.training.synthesis.asides import Digits, digit_shapes
from thapal.training.synthesis.chance import Mixture
from thapal.training.synthesis.glyphs import font_hands, load_glyphs, measure_shapes
from thapal.training.synthesis.sources import Composed, Rendered, Source, rubbish
from thapal.training.synthesis.texts import Texts


class RealGlyphs(NamedTuple):
    hpl: list[Sample]
    uthcd: list[Sample]
    held: list[Sample]


def real_glyphs(library: Library) -> RealGlyphs:
    hpl, hpl_held = hold_out(library.labelled("tamil-glyphs-hpl-train.zip"), 0.08)
    uthcd = library.labelled("tamil-glyphs-uthcd.zip")
    paper, paper_held = hold_out([s for s in uthcd if s.fields["capture"] == "paper"], 0.08)
    tablet, _ = hold_out([s for s in uthcd if s.fields["capture"] != "paper"], 0.9)  # many forms, few hands
    return RealGlyphs(hpl, paper + tablet, hpl_held + paper_held)


def material(library: Library) -> Material:
    alphabet, fonts = alphabet_for("tamil"), library.fonts("tamil")
    shapes = measure_shapes(fonts, alphabet.units)
    names = library.lines("places/tamil-nadu-names.txt")
    texts = Texts.of(names + library.lines("vocabulary/tamil.txt"), alphabet)

    hpl, uthcd, held_glyphs = real_glyphs(library)
    hands = [
        (load_glyphs(hpl, shapes), 62 * bool(hpl)),
        (load_glyphs(uthcd, shapes), 30 * bool(uthcd)),
        (in_fonts := font_hands(fonts, alphabet.units), 8),
    ]
    digits = digit_shapes(library.latin_fonts())

    def composed(fast: float, misspelt: float, texts: Texts = texts, digits: Digits = digits) -> Source:
        return Mixture([(Composed(glyphs, texts, digits, fast, misspelt), share) for glyphs, share in hands])

    printed = Rendered(fonts, texts, penned=0.5)
    foreign = other_scripts(library, "tamil")
    everything = Mixture([(composed(0.27, 0.22), 84), (printed, 11), (foreign, 4), (rubbish, 1)])
    plain = Mixture([(composed(0.1, 0.5), 94), (printed, 6)])
    unseen = load_glyphs(held_glyphs, shapes) if held_glyphs else in_fonts
    held = Composed(unseen, Texts.of(names, alphabet), fast=0.2)
    exam = Mixture([(held, 93), (foreign, 5), (rubbish, 2)])
    return Material(
        ExampleStream(alphabet, everything),
        ExampleStream(alphabet, plain, severity=0.25),
        ExampleStream(alphabet, exam, severity=0.6),
        names,
        library.sources,
        glyphs=hpl,
        fonts=fonts,
        pen=lambda texts: composed(0.2, 0.1, texts, ()),
    )
