"""Tamil: words composed from real glyphs, and some rendered from fonts. No real word is used."""

from typing import NamedTuple

from thapal.alphabets import alphabet_for
from thapal.labelled import Sample
from thapal.training.examples import ExampleStream
from thapal.training.material import Material, hold_out
from thapal.training.recipes.library import Library
from thapal.training.synthesis.asides import digit_shapes
from thapal.training.synthesis.glyphs import font_hands, load_glyphs, measure_shapes
from thapal.training.synthesis.sources import Composed, Foreign, Mixture, Rendered, rubbish
from thapal.training.synthesis.texts import Texts

SOURCES = (
    "HP Labs India, hpl-tamil-iso-char (training set)",
    "uTHCD (Shaffi and Hajamohideen, 2021)",
    "Open Tamil, Gurmukhi and Latin fonts",
    "Kaniyam Foundation's place names and Tesseract's word lists, as text",
)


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
        (load_glyphs(hpl, shapes), 62),
        (load_glyphs(uthcd, shapes), 30),
        (font_hands(fonts, alphabet.units), 8),
    ]
    digits = digit_shapes(library.latin_fonts())

    def composed(fast: float, misspelt: float) -> Mixture:
        return Mixture([(Composed(glyphs, texts, digits, fast, misspelt), share) for glyphs, share in hands])

    printed = Rendered(fonts, texts, penned=0.5)
    foreign = Mixture([(library.rendered("latin", 0.6), 3), (library.rendered("gurmukhi", 0.6), 1)])
    everything = Mixture([(composed(0.27, 0.15), 85), (printed, 11), (Foreign(foreign), 3), (rubbish, 1)])
    plain = Mixture([(composed(0.1, 0.5), 94), (printed, 6)])
    held = Composed(load_glyphs(held_glyphs, shapes), Texts.of(names, alphabet), fast=0.2)
    exam = Mixture([(held, 93), (Foreign(foreign), 5), (rubbish, 2)])
    return Material(
        ExampleStream(alphabet, everything),
        ExampleStream(alphabet, plain, severity=0.25),
        ExampleStream(alphabet, exam, severity=0.6),
        names,
        SOURCES,
        glyphs=hpl,
        fonts=fonts,
    )
