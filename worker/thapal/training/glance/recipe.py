"""The writing that the glance learns from. It only finds lines, so scripts matter and words do not."""

from thapal.training import fontsource
from thapal.training.glance.pages import Inks
from thapal.training.lines.recipe import PRINTED
from thapal.training.lines.wording import Fragments
from thapal.training.lines.writers import (
    Boxed,
    ForeignLines,
    RealLines,
    WrittenLines,
    struck,
    with_underline,
)
from thapal.training.recipes.latin import JOINED, UNJOINED
from thapal.training.recipes.library import Library
from thapal.training.synthesis.chance import Mixture
from thapal.training.synthesis.fonts import find_fonts
from thapal.training.synthesis.latin_hands import InFont, by_copybook
from thapal.training.synthesis.strokes import Random

REAL_SETS = {  # every so many of each set's samples
    "latin-lines-train.zip": 17,
    "latin-places-train.zip": 9,
    "latin-capitals-train.zip": 3,
    "latin-medicines-train.zip": 19,
    "devanagari-words.zip": 5,
}
WRITTEN_LINES, PRINTED_LINES = 3000, 1500


def inks_to_learn(library: Library, wording: Fragments, rng: Random) -> Inks:
    samples = (sample for name, step in REAL_SETS.items() for sample in library.labelled(name)[::step])
    scripts = ForeignLines(
        [(library.words(one)[:20_000], library.fonts(one)) for one in ("tamil", "gurmukhi")]
    )
    by_hand = WrittenLines(wording.fragment, by_copybook)
    written = Mixture(
        [
            (RealLines.of(samples, foreign=True), 36),
            (by_hand, 25),
            (WrittenLines(wording.fragment, InFont(library.families(JOINED + UNJOINED), penned=0.7)), 12),
            (scripts, 17),
            (Boxed(wording, [by_copybook]), 5),
            (with_underline(by_hand), 3),
            (struck(by_hand), 2),
        ]
    )
    print_fonts = find_fonts(fontsource.in_weights(fontsource.fetch(library.downloads, PRINTED), (700,)))
    in_print = WrittenLines(wording.fragment, InFont(print_fonts), 0.4, printed=True)
    printed = Mixture([(in_print, 12), (scripts, 1)])
    return Inks([written(rng) for _ in range(WRITTEN_LINES)], [printed(rng) for _ in range(PRINTED_LINES)])
