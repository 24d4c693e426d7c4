"""What the bundled line network learns from, and in which shares."""

from collections.abc import Sequence
from dataclasses import replace

from thapal.training import latin_fonts
from thapal.training.lines.hands import block_capitals, single_glyphs, with_digits
from thapal.training.lines.wording import Fragments, digits
from thapal.training.lines.writers import (
    Boxed,
    ForeignLines,
    LineMixture,
    RealLines,
    Source,
    Together,
    WrittenLines,
    bars,
    struck,
    upside_down,
    with_underline,
)
from thapal.training.recipes.latin import JOINED, MISLABELLED, UNJOINED
from thapal.training.recipes.library import Library
from thapal.training.synthesis.chance import one_of
from thapal.training.synthesis.fonts import Font, find_fonts
from thapal.training.synthesis.glyphs import GlyphSet, Hand
from thapal.training.synthesis.latin_hands import ByLetters, InFont, by_copybook, font_letters

SOURCES = (
    "Copiste d'un jour (BAnQ, 2024), training writers",
    "DHSD (Riaz and others, 2024), training writers",
    "Kaggle's Handwriting Recognition names",
    "Doctor's Handwritten Prescription BD (Mia and others, 2024)",
    "Photographed letters and digits from the repository Bishwaprotapi/Hand-Written",
    "MNIST (LeCun, Cortes and Burges) and USPS digits (Le Cun and others, 1990)",
    "Hindi words from MNIT Jaipur (2019), as another script",
    "Open Latin, Tamil and Gurmukhi fonts",
    "India Post's directory, as text",
)
# Families of npm's @fontsource, besides those of the name network.
MORE_HANDS = """
    crafty-girls edu-nsw-act-foundation edu-qld-beginner hi-melody just-another-hand kristi meddon mynerve
    pangolin playwrite-us-trad square-peg sunshiney walter-turncoat
""".split()  # noqa: SIM905
PRINTED = """
    anonymous-pro arimo carlito courier-prime cousine dotgothic16 encode-sans-condensed inconsolata lato
    libre-baskerville libre-franklin lora montserrat news-cycle noto-serif open-sans oswald poppins roboto
    roboto-condensed roboto-mono saira-condensed source-sans-3 special-elite tinos vt323 yanone-kaffeesatz
""".split()  # noqa: SIM905
COPIED_LINES = ("-00.png", "-01.png", "-02.png", "-03.png", "-04.png", "-05.png")  # the same on every page


def lines_to_learn(library: Library, wording: Fragments) -> Source:
    def real(*names: str) -> RealLines:
        return RealLines.of(sample for name in names for sample in library.labelled(name))

    sentences = library.labelled("latin-lines-train.zip")
    french = RealLines.of(
        s for at, s in enumerate(sentences) if at % 7 == 0 or not s.file.endswith(COPIED_LINES)
    )
    places = library.labelled("latin-places-train.zip")
    german = RealLines.of(s for s in places if s.file.removesuffix(".png").lstrip("0") not in MISLABELLED)
    capital_sets = ("latin-capitals-train.zip", "latin-capitals-auto-train.zip")
    real_words = LineMixture(
        [(german, 6), (real(*capital_sets), 2.5), (real("latin-medicines-train.zip"), 1.5)]
    )

    joined, unjoined = library.families(JOINED), library.families(UNJOINED + MORE_HANDS)
    print_fonts = _with_weights(library, PRINTED)
    (letters,) = single_glyphs(library.labelled("latin-letters-train.zip"))
    digit_hands = single_glyphs(library.labelled("digits-mnist-train.zip"))
    digit_hands += single_glyphs(library.labelled("digits-usps-train.zip")) * 50
    digit_hands += [{digit: letters[digit] for digit in "0123456789"}] * 150
    capitals = block_capitals(sample for name in capital_sets for sample in library.labelled(name))
    font_hands = font_letters(unjoined)

    def by_letters(hands: Sequence[Hand], count: int) -> ByLetters:
        mixed = with_digits(hands, digit_hands, count)
        return ByLetters(GlyphSet(mixed + font_hands[:6]), len(mixed))

    in_letters = by_letters([letters], len(digit_hands))
    in_capitals = by_letters([*capitals, *[letters] * 600], 3000)
    in_font_letters = by_letters(font_hands, len(digit_hands))
    in_print = InFont(print_fonts)

    def handwritten(text: WrittenLines) -> LineMixture:
        return LineMixture(
            [
                (replace(text, writer=by_copybook, capitals=0.2), 34),
                (replace(text, writer=in_letters, capitals=0.12), 16),
                (replace(text, writer=in_capitals, capitals=1.0), 16),
                (replace(text, writer=in_font_letters), 10),
                (replace(text, writer=InFont(joined, penned=0.85), capitals=0.02), 12),
                (replace(text, writer=InFont(unjoined, penned=0.6)), 12),
            ]
        )

    fragments = handwritten(WrittenLines(wording.fragment, by_copybook))
    words = handwritten(WrittenLines(lambda rng: one_of(wording.offices, rng)[:12].strip(), by_copybook))
    numbers = WrittenLines(
        lambda rng: wording.code(rng) if rng.random() < 0.8 else digits(10, rng), in_letters
    )
    written_numbers = LineMixture([(numbers, 6), (replace(numbers, writer=by_copybook), 4)])
    printed = WrittenLines(wording.fragment, in_print, 0.4, printed=True)
    label = WrittenLines(
        lambda rng: one_of(("PIN", "CITY", "STATE", "Pin Code", "To", "Mob"), rng) + ":", in_print
    )
    foreign = LineMixture(
        [
            (_other_scripts(library), 3),
            (RealLines.of(library.labelled("devanagari-words.zip"), foreign=True), 1),
        ]
    )
    struck_words = struck(LineMixture([(words, 3), (written_numbers, 2), (real_words, 1), (printed, 1)]))
    return LineMixture(
        [
            (french, 9.5),
            (real_words, 12),
            (Together([real_words, written_numbers]), 4),
            (fragments, 41),
            (written_numbers, 5),
            (Boxed(wording, [in_letters, in_letters, by_copybook, in_capitals]), 3.5),
            (printed, 12),
            (Together([label, LineMixture([(words, 1), (written_numbers, 1)])]), 1),
            (with_underline(LineMixture([(fragments, 2), (real_words, 1)])), 3),
            (Together([struck_words, LineMixture([(words, 1), (written_numbers, 1)])]), 1.6),
            (struck_words, 0.6),
            (Together([foreign, written_numbers]), 2.5),
            (foreign, 2.5),
            (upside_down(LineMixture([(fragments, 2), (printed, 1), (real_words, 1)])), 1.6),
            (bars, 0.2),
        ]
    )


def _with_weights(library: Library, families: list[str]) -> list[Font]:
    """Regular and bold."""
    regular = latin_fonts.fetch(library.downloads, families)
    bold = [file.with_name(file.name.replace("-400-", "-700-")) for file in regular]
    return find_fonts([*regular, *(file for file in bold if file.exists())])


def _other_scripts(library: Library) -> ForeignLines:
    def words(language: str) -> Sequence[str]:
        return library.lines(f"vocabulary/{language}.txt")[:20_000]

    tamil = words("tamil"), library.fonts("tamil")
    return ForeignLines([tamil, tamil, (words("punjabi"), library.fonts("gurmukhi"))])
