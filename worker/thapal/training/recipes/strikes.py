"""The words that the strike network learns on. None is from a set that is used for measuring."""

from collections.abc import Callable, Sequence
from contextlib import suppress

import numpy as np

from thapal.alphabets import alphabet_for
from thapal.arrays import Grey
from thapal.errors import UnreadableScan
from thapal.image.decode import decode
from thapal.labelled import Sample
from thapal.training import fontsource
from thapal.training.own.composers import composed
from thapal.training.recipes.devanagari import real_words
from thapal.training.recipes.library import Library
from thapal.training.strikes.lines import StockWord
from thapal.training.synthesis.chance import one_of
from thapal.training.synthesis.sources import Rendered, Source
from thapal.training.synthesis.strokes import Random
from thapal.training.synthesis.texts import Texts

WORDS_A_SOURCE = 600
TAMIL_GLYPH_STEP = 3


def stocks(library: Library) -> list[list[StockWord]]:
    """One stock for each kind of writing. Real Devanagari stands in for real Gurmukhi, for its headline."""
    rng = np.random.default_rng(0)

    def stock(write: Callable[[Random], Grey], headline: bool = False) -> list[StockWord]:
        words = []
        for _ in range(WORDS_A_SOURCE):
            with suppress(UnreadableScan):
                words.append(StockWord.of(write(rng), headline))
        return words

    def real(samples: Sequence[Sample], headline: bool = False) -> list[StockWord]:
        return stock(lambda rng: decode(one_of(samples, rng).read()), headline) if samples else []

    def made(source: Source, headline: bool = False) -> list[StockWord]:
        return stock(lambda rng: source(rng).scan, headline)

    tamil, gurmukhi, sinhala = (library.rendered(script, 0.25) for script in ("tamil", "gurmukhi", "sinhala"))
    english = Texts.of(library.english_names(), alphabet_for("latin"))
    on_paper = [s for s in library.labelled("tamil-glyphs-uthcd.zip") if s.fields["capture"] == "paper"]
    every = [
        real(library.labelled("latin-places-train.zip")),
        real(library.labelled("latin-places-train.zip")),
        real(library.labelled("latin-capitals-train.zip")),
        real(library.labelled("latin-medicines-train.zip")),
        made(Rendered(library.latin_fonts(), english, 0.3)),
        made(Rendered(library.families(fontsource.PRINTED), english)),
        made(tamil),
        made(tamil),
        made(composed(on_paper[::TAMIL_GLYPH_STEP], tamil.fonts, tamil.texts, 0.0)),
        made(composed([], tamil.fonts[:8], tamil.texts, 0.0)),
        made(gurmukhi, headline=True),
        made(
            composed(library.labelled("gurmukhi-glyphs.zip"), gurmukhi.fonts, gurmukhi.texts, 0.0),
            headline=True,
        ),
        real(real_words(library)[0], headline=True),
        made(library.rendered("devanagari", 0.25), headline=True),
        made(sinhala),
        made(composed([], sinhala.fonts, sinhala.texts, 0.0)),
    ]
    return list(filter(None, every))
