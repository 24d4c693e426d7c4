"""Thirty Tamil town names composed from real glyphs, for the engine that learns whole names."""

from collections.abc import Sequence

from thapal.alphabets import alphabet_for
from thapal.lexicon import bundled_lexicon
from thapal.training.examples import ExampleStream
from thapal.training.material import Material, hold_out
from thapal.training.recipes.library import Library
from thapal.training.synthesis.chance import Mixture
from thapal.training.synthesis.glyphs import GlyphSet, load_glyphs, measure_shapes
from thapal.training.synthesis.sources import Composed, rubbish
from thapal.training.synthesis.texts import Texts

TOWNS = {
    "lk": "Colombo Jaffna Kandy Galle Trincomalee Batticaloa Vavuniya Mannar Kilinochchi Mullaitivu Badulla "
    "Anuradhapura Negombo Puttalam Ampara",
    "in-tn": "Chennai Coimbatore Madurai Tiruchirappalli Salem Tirunelveli Erode Vellore Thoothukudi "
    "Thanjavur Dindigul Karur Cuddalore Kumbakonam Nagercoil",
}


def material(library: Library) -> Material:
    shapes = measure_shapes(library.fonts("tamil"), alphabet_for("tamil").units)
    learners, held = hold_out(library.labelled("tamil-glyphs-hpl-train.zip"), 0.08)
    return material_of(load_glyphs(learners, shapes), load_glyphs(held, shapes), library.sources)


def material_of(learners: GlyphSet, held: GlyphSet, sources: Sequence[str] = ()) -> Material:
    alphabet = alphabet_for("tamil")
    names = [name for region, towns in TOWNS.items() for name in local_names(region, towns.split())]
    texts = Texts(alphabet, names)
    course = ExampleStream(alphabet, Composed(learners, texts, fast=0.1), severity=0.25)
    exam = ExampleStream(
        alphabet, Mixture([(Composed(held, texts, fast=0.2), 97), (rubbish, 3)]), severity=0.6
    )
    return Material(course, course, exam, names, sources)


def local_names(region: str, english: Sequence[str]) -> list[str]:
    """The towns as the bundled region spells them."""
    names = {place.name_en: place.name for place in bundled_lexicon(region).places}
    return [names[name] for name in english]
