"""What one cell of a lexicon means, after a typist and a spreadsheet have both had their way with it."""

import re
import unicodedata
from collections.abc import Sequence
from decimal import Decimal
from functools import lru_cache

from thapal.alphabets import SCRIPTS, normalise
from thapal.tables.workbooks import UNCALCULATED

# Far above any town's name. Longer "names" are notes, or a whole list on one line.
MAX_NAME_LENGTH = 200
_MOST_PEOPLE = 2 * 10**9
_MOST_VOLUME = 10**15

_NOTHING = {"", "-", "--", "–", "—", "n/a", "na", "nan", "nil", "none", "null", "\\n"}
_FORMULA_ERROR = re.compile(r"#(N/A|REF!|VALUE!|NAME\?|DIV/0!|NUM!|NULL!)")
_KEPT_AS_TEXT = re.compile(r"""^(?:="(.*)"|'(\d.*))$""")  # two ways to stop a spreadsheet dropping zeros
_WHOLE_NUMBER = re.compile(r"(\d+|\d{1,3}(?:[ ,.'’]\d{2,3})*[ ,.'’]\d{3})(?:[.,]00?)?")
_GROUPED = re.compile(r"[1-9]\d{0,2}(?:(?:,\d{2,3})*,\d{3}|(?:\.\d{3}){2,})")
_SCIENTIFIC = re.compile(r"\d[.,](\d+)E\+?(\d\d?)", re.IGNORECASE)

_GARBLINGS = (
    (r"\?|\ufffd", "has lost letters to a program that could not save them; export the original as UTF-8"),
    (r"à[®¯¨©]|Ã[\x80-¿]", "is UTF-8 that was opened as Windows-1252; import the original as UTF-8"),
    (
        r"[A-Za-z];|[¡-¬®¯±-³µ¶¸¹¼-¿]",
        "looks like a legacy font encoding (Bamini, TSCII); convert it to Unicode",
    ),
)
_SUSPECT = re.compile("[?;\x80-¿\ufffd]")  # each of them has one of these


def text_in(cell: str, mended: Sequence[str] = SCRIPTS) -> str | None:
    text = normalise(cell, mended)
    if text == UNCALCULATED:
        raise ValueError("a cell holds a formula but not its value; open the workbook and save it again")
    if is_formula_error(text):
        raise ValueError(f"a cell holds the spreadsheet error {text}")
    return None if text.casefold() in _NOTHING else _KEPT_AS_TEXT.sub(r"\1\2", text) or None


def is_formula_error(text: str) -> bool:
    return text == UNCALCULATED or _FORMULA_ERROR.fullmatch(text) is not None


def postcode_in(cell: str) -> str | None:
    """600001.0, 600 001 and 6.00001E+05 are all 600001. A code with letters is kept as it is."""
    if cell.isascii() and cell.isdigit():
        return cell
    text = text_in(cell)
    if text is None:
        return None
    if digits := _digits(text):
        return digits
    if _SCIENTIFIC.fullmatch(text):
        raise ValueError(f"the postcode {text} was rounded by a spreadsheet; format the column as text")
    return text


def population_in(cell: str) -> int | None:
    text = text_in(cell)
    if text is None:
        return None
    if not (number := _digits(text)) and not _SCIENTIFIC.fullmatch(text):
        raise ValueError(f"the population {text!r} is not a whole number")
    people = Decimal(number or text.replace(",", "."))
    if people > _MOST_PEOPLE:
        raise ValueError(f"the population {people:.2E} is more than any place has")
    return int(people)


def volume_in(cell: str) -> float | None:
    """1,200 is a count of pieces, and 0.125, 0,125 and 12.5% are shares."""
    text = text_in(cell)
    if text is None:
        return None
    number = re.sub(r"[\s'’%]", "", unicodedata.normalize("NFKC", text))
    if _GROUPED.fullmatch(number):
        number = re.sub("[.,]", "", number)
    try:
        volume = float(re.sub("[.,](?=.*[.,])", "", number).replace(",", "."))  # the last mark is the point
    except ValueError:
        volume = -1.0
    if not 0 <= volume <= _MOST_VOLUME:
        raise ValueError(f"the volume {text[:20]!r} is not an amount of mail")
    return volume / 100 if text.endswith("%") else volume


@lru_cache(maxsize=1024)  # a district or a state fills thousands of rows in a run
def name_in(cell: str, mended: tuple[str, ...] = SCRIPTS) -> str | None:
    name = text_in(cell, mended)
    if name and (garbling := garbling_of(name)):
        raise ValueError(garbling)
    if name and len(name) > MAX_NAME_LENGTH:
        raise ValueError(f"the name {name[:20]}... is over {MAX_NAME_LENGTH} characters long")
    return name


def route_in(cell: str) -> str | None:
    """Consumers are bound to a route's key, so the scripts whose slips are mended here never grow."""
    return name_in(cell, ("tamil", "gurmukhi"))


def garbling_of(name: str) -> str | None:
    """What went wrong with a name's encoding, if anything did."""
    if not _SUSPECT.search(name):
        return None
    return next((f"{name!r} {cause}" for pattern, cause in _GARBLINGS if re.search(pattern, name)), None)


def _digits(text: str) -> str | None:
    if whole := _WHOLE_NUMBER.fullmatch(text):
        return "".join(str(unicodedata.decimal(char)) for char in whole[1] if char.isdecimal())
    if (scientific := _SCIENTIFIC.fullmatch(text)) and len(scientific[1]) >= int(scientific[2]):
        return str(int(Decimal(text.replace(",", "."))))
    return None
