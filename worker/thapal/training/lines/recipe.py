"""What the bundled line network learns from, and in which shares."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from thapal.labelled import Sample
from thapal.training import fontsource
from thapal.training.lines.hands import block_capitals, single_glyphs, with_digits
from thapal.training.lines.wording import Fragments, any_number, digits, indian_wording
from thapal.training.lines.writers import (
    Boxed,
    ForeignLines,
    RealLines,
    Source,
    Together,
    WrittenLines,
    bars,
    struck,
    upside_down,
    with_underline,
)
from thapal.training.recipes.latin import JOINED, UNJOINED, real_names
from thapal.training.recipes.library import Library
from thapal.training.synthesis.chance import Mixture, one_of
from thapal.training.synthesis.fonts import Font, find_fonts
from thapal.training.synthesis.glyphs import GlyphSet, Hand
from thapal.training.synthesis.latin_hands import ByLetters, InFont, by_copybook, font_letters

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


@dataclass(frozen=True)
class LatinLines:
    """The kinds of Latin line, which the other scripts' networks meet too."""

    library: Library
    wording: Fragments

    @classmethod
    def of(cls, library: Library) -> "LatinLines":
        return cls(library, indian_wording())

    @cached_property
    def words(self) -> Source:
        """With no digits."""
        text = WrittenLines(lambda rng: self.wording.words(rng)[:14].strip(), by_copybook)
        printed = replace(text, writer=self._in_print, printed=True)
        return Mixture([(self._handwritten(text), 6), (printed, 2), (self._german, 2)])

    @cached_property
    def numbers(self) -> Source:
        numbers = WrittenLines(any_number, self._in_letters)
        in_fonts = replace(numbers, writer=InFont(self._unjoined, penned=0.6))
        return Mixture([(numbers, 6), (replace(numbers, writer=by_copybook), 3), (in_fonts, 1)])

    @cached_property
    def printed_numbers(self) -> Source:
        return WrittenLines(any_number, self._in_print, printed=True)

    @cached_property
    def boxed(self) -> Source:
        return Boxed(self.wording, [self._in_letters, by_copybook], names=0.0)

    def everything(self) -> Source:
        """What the Latin line network learns from."""
        library, wording, in_letters = self.library, self.wording, self._in_letters
        sentences = library.labelled("latin-lines-train.zip")
        french = RealLines.of(
            s for at, s in enumerate(sentences) if at % 7 == 0 or not s.file.endswith(COPIED_LINES)
        )
        doctors = RealLines.of(library.labelled("latin-medicines-train.zip"))
        real_words = Mixture(
            [(self._german, 6), (RealLines.of(self._capitals), 2.5), (doctors, 1.5 * bool(doctors.lines))]
        )
        fragments = self._handwritten(WrittenLines(wording.fragment, by_copybook))
        words = self._handwritten(
            WrittenLines(lambda rng: one_of(wording.offices, rng)[:12].strip(), by_copybook)
        )
        numbers = WrittenLines(
            lambda rng: wording.code(rng) if rng.random() < 0.8 else digits(10, rng), in_letters
        )
        written_numbers = Mixture([(numbers, 6), (replace(numbers, writer=by_copybook), 4)])
        printed = WrittenLines(wording.fragment, self._in_print, 0.4, printed=True)
        label = WrittenLines(
            lambda rng: one_of(("PIN", "CITY", "STATE", "Pin Code", "To", "Mob"), rng) + ":", self._in_print
        )
        hindi = RealLines.of(library.labelled("devanagari-words.zip"), foreign=True)
        foreign = Mixture([(_other_scripts(library), 3), (hindi, bool(hindi.lines))])
        struck_words = struck(Mixture([(words, 3), (written_numbers, 2), (real_words, 1), (printed, 1)]))
        return Mixture(
            [
                (french, 9.5 * bool(french.lines)),
                (real_words, 12),
                (Together([real_words, written_numbers]), 4),
                (fragments, 41),
                (written_numbers, 5),
                (Boxed(wording, [in_letters, in_letters, by_copybook, self._in_capitals]), 3.5),
                (printed, 12),
                (Together([label, Mixture([(words, 1), (written_numbers, 1)])]), 1),
                (with_underline(Mixture([(fragments, 2), (real_words, 1)])), 3),
                (Together([struck_words, Mixture([(words, 1), (written_numbers, 1)])]), 1.6),
                (struck_words, 0.6),
                (Together([foreign, written_numbers]), 2.5),
                (foreign, 2.5),
                (upside_down(Mixture([(fragments, 2), (printed, 1), (real_words, 1)])), 1.6),
                (bars, 0.2),
            ]
        )

    def _handwritten(self, text: WrittenLines) -> Source:
        return Mixture(
            [
                (replace(text, writer=by_copybook, capitals=0.2), 34),
                (replace(text, writer=self._in_letters, capitals=0.12), 16),
                (replace(text, writer=self._in_capitals, capitals=1.0), 16),
                (replace(text, writer=self._by_letters(self._font_hands, len(self._digit_hands))), 10),
                (replace(text, writer=InFont(self.library.families(JOINED), penned=0.85), capitals=0.02), 12),
                (replace(text, writer=InFont(self._unjoined, penned=0.6)), 12),
            ]
        )

    def _by_letters(self, hands: Sequence[Hand], count: int) -> ByLetters:
        mixed = with_digits(hands, self._digit_hands, count)
        return ByLetters(GlyphSet(mixed + self._font_hands[:6]), len(mixed))

    @cached_property
    def _german(self) -> RealLines:
        taught, held = real_names(self.library)
        return RealLines.of(taught if self.library.commercial else taught + held)  # see `calibration`

    @cached_property
    def _capitals(self) -> list[Sample]:
        names = ("latin-capitals-train.zip", "latin-capitals-auto-train.zip")
        return [sample for name in names for sample in self.library.labelled(name)]

    @cached_property
    def _letters(self) -> Hand:
        return single_glyphs(self.library.labelled("latin-letters-train.zip"))[0]

    @cached_property
    def _digit_hands(self) -> list[Hand]:
        hands = single_glyphs(self.library.labelled("digits-mnist-train.zip"))
        hands += single_glyphs(self.library.labelled("digits-usps-train.zip")) * 50
        return hands + [{digit: self._letters[digit] for digit in "0123456789"}] * 150

    @cached_property
    def _unjoined(self) -> list[Font]:
        return self.library.families(UNJOINED + MORE_HANDS)

    @cached_property
    def _font_hands(self) -> list[Hand]:
        return font_letters(self._unjoined)

    @cached_property
    def _in_letters(self) -> ByLetters:
        return self._by_letters([self._letters], len(self._digit_hands))

    @cached_property
    def _in_capitals(self) -> ByLetters:
        return self._by_letters([*block_capitals(self._capitals), *[self._letters] * 600], 3000)

    @cached_property
    def _in_print(self) -> InFont:
        return InFont(
            find_fonts(fontsource.in_weights(fontsource.fetch(self.library.downloads, PRINTED), (700,)))
        )


def _other_scripts(library: Library) -> ForeignLines:
    tamil, gurmukhi = (
        (library.words(script)[:20_000], library.fonts(script)) for script in ("tamil", "gurmukhi")
    )
    return ForeignLines([tamil, tamil, gurmukhi])
