"""How much a block's content looks like an address, whoever's it is."""

import re
from dataclasses import dataclass
from enum import Enum

import numpy as np

from thapal.alphabets.cues import Cue
from thapal.lexicon.gazetteer import Gazetteer
from thapal.lexicon.names import Role
from thapal.recognition.address.reader import LineReader
from thapal.recognition.address.sections import Section
from thapal.recognition.lines.finds import Find

NAMED_GAIN = 10.0
FEWEST_LETTERS = 16  # a postmark or a hub's name has fewer
MESSAGE_LETTERS, MESSAGE_LINES = 105, 6
_OF_AN_ADDRESS = (Cue.STREET, Cue.TITLE, Cue.OFFICE, Cue.DISTRICT)
_PHRASE = re.compile(r"[a-z]{3} +[a-z]{3}")
_DATE = re.compile(r"(\d ?|\b|(?=... ?\d\d))(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec) ?.?\d")


class Content(Enum):
    """Each with the odds that such a block is an address, and the words that `explain` shows."""

    CONFIRMED = 1.0, "a code and its place"
    CODED = 0.3, "a code"
    NAMED = 0.1, "a place but no code"
    MENTIONS_A_PLACE = 0.008, "a place, but no street or code"
    UNREAD = 0.002, "no code and no place"  # or an address that cannot be read
    FEW_WORDS = 2e-4, "too few words"
    MESSAGE = 1e-4, "a message"
    ORDER = 5e-5, "an order's details, or stationery"
    POSTMARK = 1e-5, "a postmark"

    def __init__(self, odds: float, words: str) -> None:
        self.odds, self.words = odds, words

    @property
    def is_an_address(self) -> bool:
        return self.odds >= Content.NAMED.odds


@dataclass(frozen=True)
class ContentReader:
    reader: LineReader

    @property
    def gazetteer(self) -> Gazetteer:
        return self.reader.lexicon.gazetteer

    def of(self, section: Section) -> Content:
        lines, texts = section.lines, [line.transcript.text for line in section.lines]
        foreign = sum(line.foreign * line.strip.course.length / line.strip.course.height for line in lines)
        foreign *= (
            len(self.gazetteer.names.scripts) > 1 or not self.reader.reads_names
        )  # or it is only illegible
        letters = sum(symbol.isalpha() for text in texts for symbol in text) + 1.5 * foreign
        headed = section.heading is Cue.TO
        if not headed and len(lines) <= 4 and letters < 2 * FEWEST_LETTERS and any(map(_DATE.search, texts)):
            return Content.POSTMARK
        if not headed and letters < FEWEST_LETTERS:
            return Content.FEW_WORDS
        worded = headed or any(line.holds(marker) for line in lines for marker in _OF_AN_ADDRESS)
        phrases = sum(bool(_PHRASE.search(text)) for text in texts)
        if not worded and phrases <= 1 and foreign < 10 and letters < 2 * FEWEST_LETTERS:
            return Content.FEW_WORDS  # a postmark whose date was not read
        codes = [code for line in lines for code in line.codes if code.span in line.clear_codes]
        listed = [at for code in codes for at in self.gazetteer.postcodes_from(code.text)[:1]]
        named = [f for line in lines for f in line.names if f.gain > NAMED_GAIN and line.ordinary(f.span) < 1]
        if listed and self._agree(listed, named):
            return Content.CONFIRMED
        if 2 * sum(line.holds(Cue.ORDER) for line in lines) >= len(lines):
            return Content.ORDER
        if listed or (codes and named and self.gazetteer.postcodes):
            return Content.CODED
        if letters - foreign > MESSAGE_LETTERS * (1 + headed / 2) and len(lines) >= MESSAGE_LINES * (
            1 + headed / 2
        ):
            return Content.MESSAGE
        if len(lines) == 1 and letters < 2 * FEWEST_LETTERS and not headed:
            return Content.FEW_WORDS
        if foreign > 10 or not self.reader.reads_names or codes:
            return Content.NAMED
        if not named:
            return Content.UNREAD
        return Content.NAMED if worded else Content.MENTIONS_A_PLACE

    def _agree(self, postcodes: list[int], names: list[Find]) -> bool:
        gazetteer = self.gazetteer
        rows = np.flatnonzero(np.isin(gazetteer.postcode, postcodes, kind="sort"))
        columns = {
            Role.OFFICE: rows,
            Role.CITY: gazetteer.city[rows],
            Role.DISTRICT: gazetteer.district[rows],
            Role.STATE: gazetteer.state[rows],
        }
        theirs = {(role, number) for role, ids in columns.items() for number in ids.tolist()}
        return any(theirs.intersection(self.reader.names_in(f.script).meanings(f.entry)) for f in names)
