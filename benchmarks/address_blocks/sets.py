"""The sets of blocks: whose words each is written in, and the lexicon it is read against."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple

import numpy as np

from benchmarks.address_blocks.wording import KINDS, Address, Vocabulary, make_address
from benchmarks.words.latin import MISLABELLED
from thapal.alphabets import script_of
from thapal.image.decode import decode
from thapal.labelled import Sample
from thapal.lexicon import Lexicon, bundled_lexicon, lexicon_of
from thapal.training import fontsource
from thapal.training.addresses.camera import Shot, shoot
from thapal.training.addresses.layout import Cutting, Hand, write
from thapal.training.recipes.latin import HELD_OUT
from thapal.training.recipes.library import Library
from thapal.training.synthesis.chance import one_of
from thapal.training.synthesis.fonts import Font
from thapal.training.synthesis.strokes import Random

LISTED = 265
STUDY_WRITERS = ("p01", "p07", "p08", "iiit")
FEWEST_WORDS = 20  # for a writer to fill a block
STREET_ENDINGS = ("straße", "weg", "platz", "allee", "ring", "gasse")


class Writer(NamedTuple):
    name: str
    vocabulary: Vocabulary
    real: Mapping[str, Sample]

    def cutting(self, text: str) -> Cutting | None:
        return _cut_out(self.real[text]) if text in self.real else None


class Block(NamedTuple):
    address: Address
    shot: Shot
    writer: str


@dataclass(frozen=True)
class BlockSet:
    lexicon: Lexicon
    writers: Sequence[Writer]
    fonts: Sequence[Font]  # for whatever the writer has no real word for
    numerals: Sequence[Font]
    printed: bool = False

    def blocks(self, count: int, seed: int) -> Iterator[Block]:
        """Each kind of address has its exact share, and each writer a share by the number of their towns."""
        rng = np.random.default_rng(seed)
        shares = np.array([len(writer.vocabulary.towns) for writer in self.writers])
        for kind in np.searchsorted(np.cumsum(list(KINDS.values())), (rng.permutation(count) + 0.5) / count):
            writer = self.writers[rng.choice(len(shares), p=shares / shares.sum())]
            address = make_address(writer.vocabulary, list(KINDS)[kind], rng)
            fonts = one_of(self.fonts, rng), one_of(self.numerals, rng), *self.fonts
            hand = Hand(writer.cutting, fonts, self.printed, capitals=rng.random() < 0.3)
            yield Block(address, shoot(write(address.lines, hand, rng), rng), writer.name)


def tamil_words(library: Library, study: bool) -> BlockSet:
    """Ordinary words stand in for towns. The thumbnails are left out: enlarged, they are not like ink."""
    samples = [
        sample
        for sample in library.labelled("tamil-words")
        if sample.fields["kind"] != "degraded" and (sample.writer in STUDY_WRITERS or not study)
    ]
    lexicon, writers = _shared_out(samples, [place.name for place in bundled_lexicon("in-tn").places])
    return BlockSet(lexicon, writers, library.fonts("tamil", unseen=True), _pens(library))


def german_places(library: Library, study: bool) -> BlockSet:
    samples = library.labelled("latin-places-train.zip" if study else "latin-places-dev.zip")
    if not study:
        samples = [sample for number, sample in enumerate(samples) if number not in MISLABELLED]
    towns = [s for s in samples if not s.text.lower().endswith(STREET_ENDINGS) and len(s.text.split()) < 3]
    chosen = dict(Counter(sample.writer for sample in towns).most_common(5))
    lexicon, writers = _shared_out([s for s in towns if s.writer in chosen], _english_towns())
    return BlockSet(lexicon, writers, _pens(library), _pens(library))


def indian_towns(library: Library) -> BlockSet:
    """Real town names off Indian mail. There are too few to fill a block, so the rest is in fonts."""
    samples, others = library.labelled("latin-towns"), _english_towns()
    names = list(dict.fromkeys([*(sample.text.title() for sample in samples), *others]))[:LISTED]
    districts = dict(zip(names[: LISTED // 2], names[::-1], strict=False))
    villages, writers = _villages(library, "name_en", names), []
    for sample in samples:
        town = sample.text.title()
        vocabulary = Vocabulary("latin", [town], names[-100:], {town: districts[town]}, villages)
        writers.append(Writer(str(sample.writer), vocabulary, {town: sample}))
    return BlockSet(_lexicon(names, districts), writers, _pens(library), _pens(library))


def rendered(library: Library, region: str, script: str, *, printed: bool) -> BlockSet:
    """A bundled region's own towns, wholly in fonts."""
    lexicon = bundled_lexicon(region)
    written = [
        (name, place) for place in lexicon.places for name in place.names[:2] if script_of(name) == script
    ]
    counts = {name: sum(name == other for other, _ in written) for name, _ in written}
    places = {name: place for name, place in written if counts[name] == 1 and not name[-1].isdigit()}
    seats = {place.name_en: name for name, place in places.items()}
    districts = {n: seats[p.district] for n, p in places.items() if seats.get(p.district, n) != n}
    listed = [name for place in lexicon.places for name in place.names]
    if script == "gurmukhi":
        unlisted = [word for word in library.lines("vocabulary/punjabi.txt")[2000:6000] if word not in listed]
    else:
        unlisted = _villages(library, "name_en" if script == "latin" else "name", listed)
    latin = library.families(fontsource.PRINTED) if printed else _pens(library)
    writer = Writer("fonts", Vocabulary(script, list(places), list(places), districts, unlisted), {})
    return BlockSet(
        lexicon, [writer], latin if script == "latin" else library.fonts(script, unseen=True), latin, printed
    )


@cache
def _cut_out(sample: Sample) -> Cutting:
    return Cutting.of(decode(sample.read()))


def _shared_out(samples: Sequence[Sample], padding: Sequence[str]) -> tuple[Lexicon, list[Writer]]:
    """Of each writer's words, some are listed as towns, and the rest name people, streets and villages."""
    rng: Random = np.random.default_rng(0)
    by_writer: dict[str, dict[str, Sample]] = defaultdict(dict)
    for sample in {sample.text: sample for sample in samples}.values():
        by_writer[str(sample.writer)][sample.text] = sample
    writers, names, districts = [], [], {}
    for writer, real in by_writer.items():
        if len(real) >= FEWEST_WORDS:
            texts = rng.permutation(list(real)).tolist()
            towns, unlisted = np.split(texts, [min(len(texts) * 3 // 5, 45)])
            seats = {town: one_of(towns[:4].tolist(), rng) for town in towns[4:].tolist()}
            vocabulary = Vocabulary(
                str(script_of(texts[0])), towns.tolist(), towns.tolist(), seats, unlisted.tolist()
            )
            writers.append(Writer(writer, vocabulary, real))
            names += vocabulary.towns
            districts |= seats
    return _lexicon(list(dict.fromkeys([*names, *padding]))[:LISTED], districts), writers


def _lexicon(names: Sequence[str], districts: Mapping[str, str]) -> Lexicon:
    """Each town is a route of its own, so that to take its district for it is a mistake."""
    lexicon = lexicon_of(names)
    places = tuple(replace(place, district=districts.get(place.name, place.name)) for place in lexicon.places)
    return replace(lexicon, places=places)


def _english_towns() -> list[str]:
    places = bundled_lexicon("in-pb").places + bundled_lexicon("in-tn").places
    return [str(place.name_en) for place in places]


def _villages(library: Library, column: str, listed: Sequence[str]) -> list[str]:
    names = library.column("places/in-tn-villages.csv", column)
    return sorted(
        {name for name in names if len(name) < 14 and " " not in name and "." not in name} - {*listed}
    )


def _pens(library: Library) -> list[Font]:
    """Handwriting fonts that the Latin model did not learn from."""
    return library.families(HELD_OUT)
