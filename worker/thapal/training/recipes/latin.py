"""Latin: real German place names, and Indian ones written by the copybook, in real capitals and in fonts."""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from thapal.alphabets import alphabet_for
from thapal.arrays import Grey
from thapal.errors import UnreadableScan
from thapal.labelled import Sample
from thapal.training import fontsource
from thapal.training.examples import ExampleStream
from thapal.training.material import Material, hold_out
from thapal.training.recipes.foreign import other_scripts
from thapal.training.recipes.library import Library
from thapal.training.synthesis.chance import Mixture
from thapal.training.synthesis.cuttings import first_capitals, words_in
from thapal.training.synthesis.glyphs import GlyphSet
from thapal.training.synthesis.latin_hands import ByLetters, InFont, Written, by_copybook, font_letters
from thapal.training.synthesis.phrases import Phrases
from thapal.training.synthesis.real import Real, example_of, tokens_of
from thapal.training.synthesis.sources import Example, Source, rubbish

# Families of npm's @fontsource. The joined ones lose their look when set letter by letter.
JOINED = """
    alex-brush allura bad-script birthstone cookie corinthia damion dancing-script dawning-of-a-new-day
    ephesis grand-hotel homemade-apple la-belle-aurore licorice marck-script ms-madi nothing-you-could-do
    parisienne playwrite-in sacramento satisfy vibur whisper yellowtail zeyada
""".split()  # noqa: SIM905
UNJOINED = """
    annie-use-your-telescope architects-daughter caveat caveat-brush chilanka comic-neue coming-soon
    covered-by-your-grace delicious-handrawn delius gaegu gloria-hallelujah gochi-hand handlee indie-flower
    itim kalam liu-jian-mao-cao long-cang nanum-brush-script nanum-pen-script neucha over-the-rainbow
    patrick-hand playpen-sans poor-story rock-salt schoolbell shadows-into-light shantell-sans short-stack
    sriracha sue-ellen-francisco the-girl-next-door twinkle-star yomogi zen-kurenaido
""".split()  # noqa: SIM905
PRINTED = [*fontsource.PRINTED, "carlito", "courier-prime", "lora", "montserrat", "open-sans", "oswald"]
HELD_OUT = ["cedarville-cursive", "mansalva", "oooh-baby", "reenie-beanie", "swanky-and-moo-moo"]
# Images of the training set that show another name than their label, or part of it. Model-labelled.
MISLABELLED = """
    13 99 143 495 497 567 574 752 786 796 909 1258 1270 1445 1573 1822 1860 2048 2145 2162 2189 2262 2263
    2266 2277 2288 2299 2327 2337 2349 2357 2384 2385 2405 2414 2425 2435 2438 2445 2449 2466 2473 2486 2509
    2517 2526 2562 2570 2587 2940 3099 3276 3601 3768 3802 3857
""".split()  # noqa: SIM905
STREET = "straße"  # a third of the real words; kept once in so many
STREETS_A_KEPT_ONE = 8

Cutting = tuple[Grey, str]


def material(library: Library) -> Material:
    alphabet, names = alphabet_for("latin"), library.english_names()
    samples, held_samples = real_names(library)
    by_writer, held_by_writer = words_by_writer(samples), words_by_writer(held_samples)
    real, held = _real(by_writer), _real(held_by_writer)
    joined, unjoined, printed, held_fonts = map(library.families, (JOINED, UNJOINED, PRINTED, HELD_OUT))
    letters = font_letters(unjoined)

    def in_real_capitals(writers: Sequence[Sequence[Cutting]]) -> ByLetters:
        hands = [first_capitals(words) for words in writers]
        return ByLetters(GlyphSet(hands + letters), len(hands))

    in_capitals, in_letters = in_real_capitals(by_writer), ByLetters(GlyphSet(letters), len(letters))

    def written(phrases: Phrases) -> Source:
        return Mixture(
            [
                (Written(phrases, by_copybook), 38),
                (Written(replace(phrases, capitals=0.95), in_capitals), 15),
                (Written(phrases, in_letters), 16),
                (Written(replace(phrases, capitals=0.06), InFont(joined, penned=0.9)), 16),
                (Written(phrases, InFont(unjoined, penned=0.6)), 6),
                (Written(phrases, InFont(printed)), 9),
            ]
        )

    foreign = other_scripts(library, "latin")
    everything: list[tuple[Source, float]] = [
        (real, 29),
        (written(Phrases.of(names, context=0.3, misspelt=0.45)), 63),
        (foreign, 7),
        (rubbish, 1),
    ]
    plain: list[tuple[Source, float]] = [
        (replace(real, distortion=0.4), 4),
        (written(Phrases.of(names, misspelt=0.5)), 6),
    ]
    towns = Phrases.of(names)
    exam: list[tuple[Source, float]] = [
        (held, 50),
        (Written(replace(towns, capitals=1.0), in_real_capitals(held_by_writer)), 12),
        (Written(replace(towns, capitals=0.15), InFont(held_fonts, penned=1.0)), 22),
        (foreign, 14),
        (rubbish, 2),
    ]
    # Its lexicons hold German words too, or a German word would have no look-alike to be mistaken for.
    german = [text for words in by_writer + held_by_writer for _, text in words]
    return Material(
        ExampleStream(alphabet, Mixture(everything), severity=0.65),
        ExampleStream(alphabet, Mixture(plain), severity=0.25),
        ExampleStream(alphabet, Mixture(exam), severity=0.8),
        names + german,
        library.sources,
        words=samples,
        fonts=unjoined + printed,
    )


def real_names(library: Library) -> tuple[list[Sample], list[Sample]]:
    """Those to learn from, and those of the writers held out."""
    samples = library.labelled("latin-places-train.zip")
    return hold_out([s for s in samples if s.file.removesuffix(".png").lstrip("0") not in MISLABELLED], 0.12)


def words_by_writer(samples: Sequence[Sample]) -> list[list[Cutting]]:
    alphabet = alphabet_for("latin")
    words: dict[str | None, list[Cutting]] = defaultdict(list)
    for sample in samples:
        with suppress(UnreadableScan):
            words[sample.writer] += words_in(example_of(sample, alphabet).scan, sample.text)
    return list(words.values())


def _real(by_writer: Sequence[Sequence[Cutting]]) -> Real:
    alphabet = alphabet_for("latin")
    return Real(
        [
            Example(scan, tokens_of(text, alphabet))
            for words in by_writer
            for number, (scan, text) in enumerate(words)
            if text.lower() != STREET or number % STREETS_A_KEPT_ONE == 0
        ]
    )
