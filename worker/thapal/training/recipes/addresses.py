"""The writers of the made-up blocks. The networks have learnt from none of their hands, but for print."""

from dataclasses import replace
from functools import partial

from thapal.alphabets import alphabet_for
from thapal.arrays import Grey
from thapal.engines import mqdf
from thapal.lexicon import bundled_lexicon
from thapal.model import bundled_path, load_model
from thapal.training.addresses.exercises import Writer
from thapal.training.material import hold_out
from thapal.training.recipes import gurmukhi, latin, tamil
from thapal.training.recipes.library import Library
from thapal.training.synthesis.aligned_letters import aligned_hand
from thapal.training.synthesis.fonts import Font
from thapal.training.synthesis.glyphs import GlyphSet, font_hands, load_glyphs, measure_shapes
from thapal.training.synthesis.gurmukhi_hands import GurmukhiWords, drawn_hands, font_hand, written_signs
from thapal.training.synthesis.latin_hands import ByLetters, by_copybook, font_letters
from thapal.training.synthesis.phrases import Phrases
from thapal.training.synthesis.real import warped
from thapal.training.synthesis.sources import Composed
from thapal.training.synthesis.strokes import Random
from thapal.training.synthesis.texts import Texts

PENS = """
    beth-ellen calligraffitti edu-qld-beginner grape-nuts hi-melody meow-script moon-dance mynerve
    playwrite-pl qwigley solitreo vujahday-script waiting-for-the-sunrise
""".split()  # noqa: SIM905

Shares = list[tuple[Writer, float]]


def writers(library: Library) -> Shares:
    pens, printed = library.families(PENS), library.families(latin.PRINTED)
    return _latin(library, pens, printed) + _tamil(library, pens, printed) + _gurmukhi(library, pens)


def _latin(library: Library, pens: list[Font], printed: list[Font]) -> Shares:
    names = list(dict.fromkeys(Phrases.of(library.english_names()).names))
    regions = [bundled_lexicon(region) for region in ("lk", "in-tn", "in-pb")]
    in_fonts = Writer("latin", names, pens, pens, capitals=0.3, regions=regions)
    shares = [
        (in_fonts, 10.0),
        (replace(in_fonts, pen=by_copybook), 6),
        (replace(in_fonts, fonts=printed, numerals=printed, printed=True), 5),
    ]
    aligner, spare = mqdf.load(load_model(bundled_path("latin", "mqdf"))), font_letters(pens)
    people = latin.words_by_writer(latin.real_names(library)[1])
    for words in people:
        letters = GlyphSet([aligned_hand(words, aligner), *spare])  # digits, stops and rare letters are spare
        in_letters = replace(in_fonts, pen=ByLetters(letters, 1, cut_out=True), capitals=0.2)
        real = {text: scan for scan, text in words if 3 < len(text) < 16 and "traße" not in text}
        in_words = replace(in_letters, names=list(real), real=real, regions=(), capitals=0.0)
        shares += [(in_letters, 17 / len(people)), (in_words, 14 / len(people))]
    return shares


def _tamil(library: Library, pens: list[Font], printed: list[Font]) -> Shares:
    alphabet, fonts = alphabet_for("tamil"), library.fonts("tamil")
    names = Texts.of(library.column("places/in-tn-villages.csv", "name"), alphabet)
    short = Texts.of(library.lines("vocabulary/tamil.txt")[200:8000], alphabet).words
    held, shapes = tamil.real_glyphs(library).held, measure_shapes(fonts, alphabet.units)
    glyphs = load_glyphs(held, shapes) if held else font_hands(fonts, alphabet.units)
    regions = [bundled_lexicon(region) for region in ("lk", "in-tn")]
    composed = Writer("tamil", names.words, fonts, pens, partial(_roughly, Composed(glyphs, names, fast=0.3)))
    return [
        (replace(composed, regions=regions), 21),
        (replace(composed, names=short), 15),
        (Writer("tamil", names.words, fonts, printed, printed=True, regions=regions), 4),
    ]


def _gurmukhi(library: Library, pens: list[Font]) -> Shares:
    fonts = library.fonts("gurmukhi")
    names = Texts.of(library.lines("vocabulary/punjabi.txt")[2000:9000], alphabet_for("gurmukhi"))
    _, glyphs = hold_out(library.labelled("gurmukhi-glyphs.zip"), gurmukhi.HELD_OUT)
    signs = GlyphSet([written_signs(), *map(font_hand, fonts[:2])])
    pen = partial(_roughly, GurmukhiWords(GlyphSet(drawn_hands(glyphs)), signs, names))
    in_fonts = Writer("gurmukhi", names.words, fonts, pens, regions=[bundled_lexicon("in-pb")])
    return [(in_fonts, 3), (replace(in_fonts, pen=pen), 4)]


def _roughly(composer: Composed | GurmukhiWords, text: str, rng: Random) -> Grey:
    """Composed words are read more easily than real ones, so they are pushed about."""
    strength = rng.uniform(0.0, 0.8)
    return warped(composer.write(text, rng).scan, rng, strength)
