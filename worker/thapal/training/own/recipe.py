"""The material for a user's model: their words and glyphs, filled out with composed words."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache

from thapal.alphabets import SCRIPTS, alphabet_for, script_of
from thapal.labelled import Sample
from thapal.lexicon import bundled_lexicon, bundled_regions
from thapal.training.examples import ExampleStream
from thapal.training.material import Material
from thapal.training.own.composers import bundled_font, composed
from thapal.training.own.holdings import Holdings
from thapal.training.synthesis.chance import Mixture
from thapal.training.synthesis.fonts import Font
from thapal.training.synthesis.real import Real
from thapal.training.synthesis.sources import Foreign, Rendered, Source, rubbish
from thapal.training.synthesis.texts import Texts

MOST_SHOWINGS = 50  # of one real word; past this it is learnt by heart
MOST_REAL = 0.6  # of the examples; the rest keep every letter in mind
VARIED_TEXT = 10_000  # words; with fewer, more are misspelt, or the network would learn the list


def material(
    holdings: Holdings, text: Sequence[str], fonts: Sequence[Font], sources: Sequence[str], words: int
) -> Material:
    alphabet = holdings.alphabet
    if text:
        Texts.of(text, alphabet)  # refuses a file with nothing in this script
    labels = [sample.text for sample in holdings.words.taught]
    names = list(dict.fromkeys([*text, *labels, *region_names(alphabet.script)]))
    texts = Texts.of(names, alphabet)
    misspelt = 0.2 if len(texts.words) > VARIED_TEXT else 0.7
    written, printed = composed(holdings.glyphs.taught, fonts, texts, misspelt), Rendered(fonts, texts, 0.5)
    real, held = (_real(holdings, samples) for samples in holdings.words)
    foreign = Foreign(_foreign(holdings))

    share = min(MOST_REAL, MOST_SHOWINGS * len(real.examples) / words)
    made = Mixture([(written, 80), (printed, 12), (foreign, 7), (rubbish, 1)])
    plain = Mixture([(replace(real, distortion=0.4), share), (written, 1 - share)])
    unseen = held if held.examples else composed(holdings.glyphs.held, fonts, texts, 0.0)
    return Material(
        ExampleStream(alphabet, Mixture([(real, share), (made, 1 - share)]), severity=0.7),
        ExampleStream(alphabet, plain, severity=0.25),
        ExampleStream(alphabet, Mixture([(unseen, 90), (foreign, 8), (rubbish, 2)]), severity=0.6),
        names,
        sources,
        holdings.glyphs.taught,
        holdings.words.taught,
        fonts,
    )


@cache
def region_names(script: str) -> list[str]:
    lexicons = (bundled_lexicon(region) for region in bundled_regions())
    places = (place for lexicon in lexicons if not lexicon.is_directory for place in lexicon.places)
    return [name for place in places for name in place.names if script_of(name) == script]


def _real(holdings: Holdings, samples: Sequence[Sample]) -> Real:
    return Real([holdings.examples[sample] for sample in samples])


def _foreign(holdings: Holdings) -> Source:
    parts: list[tuple[Source, float]] = []
    for script in SCRIPTS:
        if script != holdings.alphabet.script and region_names(script) and (fonts := bundled_font(script)):
            texts = Texts.of(region_names(script), alphabet_for(script))
            parts += [(composed((), fonts, texts, 0.3), 3), (Rendered(fonts, texts), 1)]
    if holdings.foreign:
        parts.append((Real(holdings.foreign), min(8, len(holdings.foreign) / 20)))
    return Mixture(parts)
