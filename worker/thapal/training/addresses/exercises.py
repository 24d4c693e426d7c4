"""Composes blocks against lexicons of many kinds, and reads them as far as the weights take over."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from thapal.alphabets import UnspellableText, script_of
from thapal.alphabets.scripts import MODULES
from thapal.arrays import Grey
from thapal.errors import DataError, UnreadableScan
from thapal.image.decode import decode
from thapal.lexicon import Lexicon, lexicon_of
from thapal.recognition.name_finder.links import Board, Linker
from thapal.recognition.name_finder.survey import Surveyor
from thapal.recognition.recogniser import recognisers_for
from thapal.recognition.trace import Trace
from thapal.training.addresses.camera import shoot
from thapal.training.addresses.layout import Cutting, Hand, write
from thapal.training.addresses.wording import BlockWording, Town
from thapal.training.synthesis.chance import one_of
from thapal.training.synthesis.fonts import Font
from thapal.training.synthesis.strokes import Random

BLOCKS_A_LEXICON = 25
LEXICON_SIZES = (12, 40, 120, 265, 265, 265, 700, 2000)
TOWNS_A_SEAT = 8
ENGINES = ("fused",) * 16 + ("neural", "mqdf")  # mqdf stands for all that have no network


@dataclass(frozen=True)
class Writer:
    script: str
    names: Sequence[str]  # for towns, people and streets alike
    fonts: Sequence[Font]
    numerals: Sequence[Font]
    pen: Callable[[str, Random], Grey] | None = None  # without one, it writes in the fonts
    real: Mapping[str, Grey] = field(default_factory=dict)  # its names, as a person wrote them
    printed: bool = False
    capitals: float = 0.0
    regions: Sequence[Lexicon] = ()  # real lists, with their aliases, homonyms and other scripts

    def hand(self, rng: Random) -> Hand:
        seed, capitals = int(rng.integers(2**32)), rng.random() < self.capitals

        def cutting(text: str) -> Cutting | None:
            with suppress(UnreadableScan, DataError, UnspellableText):  # a font writes what the pen cannot
                if text in self.real:
                    return Cutting.of(self.real[text])
                if self.pen and script_of(text) == self.script and len(text) > 2:
                    # The same seed for each word gives each the same habits.
                    scan = self.pen(text.upper() if capitals else text, np.random.default_rng(seed))
                    return Cutting.of(np.pad(scan, 6, constant_values=255), headline=self._headline)
            return None

        fonts = one_of(self.fonts, rng), one_of(self.numerals, rng), *self.fonts
        return Hand(cutting, fonts, self.printed, capitals)

    @property
    def _headline(self) -> bool:
        return MODULES[self.script].HEADLINE


class BlockBatch(NamedTuple):
    lexicon: Lexicon
    engine: str
    blocks: list[tuple[bytes, Town | None]]  # each image file, and where it should go


class Exercise(NamedTuple):
    board: Board
    right: list[bool]  # for each of its options; none is, if the town is unlisted or was not found


def batch_by(writer: Writer, rng: Random) -> BlockBatch:
    from_region = writer.regions and rng.random() < 0.25
    lexicon = one_of(writer.regions, rng) if from_region else _made_up_lexicon(writer.names, rng)
    listed = {name.casefold() for place in lexicon.places for name in place.names}
    some_names = writer.names[:: len(writer.names) // 4000 + 1]
    unlisted = [name for name in some_names if name.casefold() not in listed]
    wording, blocks = BlockWording(writer.script, _towns(lexicon, writer.script), unlisted, rng), []
    for _ in range(BLOCKS_A_LEXICON):
        lines, town = wording.address()
        blocks.append((shoot(write(lines, writer.hand(rng), rng), rng).file, town))
    return BlockBatch(lexicon, one_of(ENGINES, rng), blocks)


def exercises_of(batch: BlockBatch) -> Iterator[Exercise]:
    surveyor, linker = Surveyor(recognisers_for(batch.lexicon, batch.engine, ())), Linker(batch.lexicon)
    for file, town in batch.blocks:
        with suppress(UnreadableScan):
            board = linker.board(surveyor.survey(decode(file), Trace()).mentions)
            if board.options:
                yield Exercise(board, _right_options(board, batch.lexicon, town))


def _right_options(board: Board, lexicon: Lexicon, town: Town | None) -> list[bool]:
    """The town itself. If that went unread, whatever takes the piece the same way, as its district may."""
    options = [[lexicon.places[index] for index in option.places] for option in board.options]
    if town is None:
        return [False] * len(options)
    itself = [any(town.name in place.names for place in places) for places in options]
    return itself if any(itself) else [any(p.route == town.route for p in places) for places in options]


def _made_up_lexicon(names: Sequence[str], rng: Random) -> Lexicon:
    """With no districts, with districts, or routed by district."""
    size = min(one_of(LEXICON_SIZES, rng), len(names) * 3 // 5)
    lexicon = lexicon_of(names[index] for index in rng.choice(len(names), size, replace=False))
    kind, seats, places = rng.random(), lexicon.places[: max(2, size // TOWNS_A_SEAT)], []
    for number, place in enumerate(lexicon.places):
        seat = seats[number % len(seats)]
        route = seat if kind > 0.8 else place
        district = None if kind < 0.45 else seat.name
        places.append(replace(place, district=district, route=route.route, route_key=route.route_key))
    return replace(lexicon, places=tuple(places))


def _towns(lexicon: Lexicon, script: str) -> list[Town]:
    """Each under its first name in the script. Where no district is given, the first few are the seats."""
    routes = defaultdict(set)
    for place in lexicon.places:
        for name in place.names:
            routes[name].add(place.route)
    written = {}
    for place in lexicon.places:
        name = next((name for name in place.names if script_of(name) == script), "")
        if len(routes[name]) == 1 and not name[-1].isdigit():
            written[place] = Town(name, place.route, None)
    by_name = {name: town for place, town in written.items() for name in place.names}
    seats = list(written.values())[: max(2, len(written) // TOWNS_A_SEAT)]
    return [
        town._replace(seat=by_name.get(place.district) if place.district else seats[number % len(seats)])
        for number, (place, town) in enumerate(written.items())
    ]
