"""The columns of a lexicon file, and which of the others look as if they were meant to be read."""

import re
from collections import Counter
from collections.abc import Iterator
from difflib import get_close_matches

from thapal.alphabets import has_letters
from thapal.tables import Headings, Row, Table
from thapal.tables.table import Note


def _name_in(*languages: str) -> tuple[str, ...]:
    forms = ("{}", "{} name", "name {}", "name in {}", "in {}", "{} names", "town {}", "city {}", "place {}")
    return tuple(form.format(language) for language in languages for form in forms)


def _name_of(*kinds: str) -> tuple[str, ...]:
    return tuple(
        form.format(kind) for kind in kinds for form in ("{}", "{} name", "name of {}", "name of the {}")
    )


LOCAL_NAMES = ("name_ta", "name_pa", "name_hi", "name_si")
HEADINGS = Headings(
    synonyms={
        "name": (
            *_name_of("place", "village", "locality", "office", "post office"),
            *("names", "places", "பெயர்", "ஊர்", "ਨਾਮ"),
        ),
        "city": (*_name_of("town", "city"), "towns", "cities", "town/city", "city/town", "நகரம்", "ਸ਼ਹਿਰ"),
        "name_en": _name_in("english"),
        "name_ta": (*_name_in("tamil"), "தமிழ்", "தமிழ் பெயர்"),
        "name_pa": (*_name_in("punjabi", "gurmukhi"), "ਪੰਜਾਬੀ"),
        "name_hi": (*_name_in("hindi", "devanagari"), "हिंदी", "हिन्दी", "नाम", "हिंदी नाम", "हिन्दी नाम"),
        "name_si": (*_name_in("sinhala", "sinhalese"), "සිංහල", "නම", "සිංහල නම"),
        "postcode": ("postal code", "pin no", "pin", "pin code", "zip", "zip code", "அஞ்சல் குறியீடு", "ਪਿੰਨ ਕੋਡ"),
        "district": ("district name", "dist", "மாவட்டம்", "ਜ਼ਿਲ੍ਹਾ"),
        "state": ("state name", "state/ut", "மாநிலம்", "ਰਾਜ"),
        "route": ("route name",),
        "aliases": ("alias", "other names", "alternate names", "alternative names"),
        "population": ("pop",),
        "volume": ("mail volume",),
        "office_type": ("post office type", "type of office"),
        "delivery": ("delivery status",),
    },
    required=("name",),
    stand_ins=("city", "name_ta", "name_pa", "name_en", "name_hi", "name_si"),
    # Beside English names, these are mostly translations, and reading them would change a list's routes.
    fallbacks={
        "name": ("स्थान", "गाँव", "गांव", "ग्राम", "डाकघर", "ස්ථානය", "ගම"),
        "city": ("शहर", "නගරය"),
        "postcode": ("पिन", "पिन कोड", "තැපැල් කේතය"),
        "district": ("जिला", "ज़िला", "जनपद", "දිස්ත්‍රික්කය", "දිස්ත්රික්කය"),
        "state": ("राज्य", "පළාත"),
    },
    outranked_by=("name", "city", "name_ta", "name_pa", "name_en"),
)

_LIKE_OURS = re.compile(r"name|alias|spelling|route|routing|postcode|postal|pincode|\bpin\b|district|town")
_PLAINLY_OTHER = re.compile(
    r"source|division|region|circle|taluk|tehsil|block|sub ?district|province|related|district code|\bid\b"
)


class UnreadColumns:
    """Watches the rows go by. A column of latitudes is plainly not wanted, but one of Tamil words is."""

    def __init__(self, table: Table) -> None:
        self._table, self._filled, self._local = table, Counter[str](), Counter[str]()

    def rows(self) -> Iterator[Row]:
        for row in self._table.rows:
            for column in self._table.unread:
                if cell := row.cells.get(column):
                    self._filled[column] += 1
                    self._local[column] += not cell.isascii() and not has_letters(cell, "latin")
            yield row

    def notes(self) -> Iterator[Note]:
        for column, filled in self._filled.items():
            heading, words = self._table.unread[column], column.replace("_", " ")
            meant = HEADINGS.column_for(heading) or get_close_matches(column, HEADINGS.synonyms, 1, 0.8)
            suspect = meant or _LIKE_OURS.search(words) or 2 * self._local[column] > filled
            if suspect and not _PLAINLY_OTHER.search(words):
                yield Note(
                    self._table.header_line,
                    f"the column {heading!r} is not read. If it should be, call it aliases, route, postcode "
                    "or another of a lexicon's columns",
                )
