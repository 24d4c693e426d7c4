"""What is known to be right for one piece: its name, its postcode, its route, or several of them."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from thapal.alphabets import normalise
from thapal.errors import DataError
from thapal.lexicon import plain_postcode
from thapal.lexicon.cells import postcode_in, text_in
from thapal.tables import Headings, parse_table, read_bytes

COLUMNS = {
    "text": ("label", "transcription", "word", "name", "town", "city"),
    "postcode": ("pin", "pin code", "postal code", "zip", "zip code"),
    "route": ("route name",),
    "postcode_written": ("written postcode", "pin written", "written pin"),
}
_BY_ID = Headings({"id": ("piece", "piece id"), **COLUMNS}, required=("id",), plain_list=False)


@dataclass(frozen=True, slots=True)
class Truth:
    text: str = ""
    postcode: str | None = None  # of the destination
    route: str | None = None
    written: str | None = None  # the code on the piece, right or wrong; "" if it has none, None if not known

    @classmethod
    def of(cls, cells: Mapping[str, str]) -> Self:
        """Raises ValueError for a cell that a spreadsheet has spoilt."""
        text = normalise(cells.get("text", ""))
        code = plain_postcode(postcode_in(cells.get("postcode", "")))
        if not code and plain_postcode(text).isdigit():  # the label of a cut-out code
            code = plain_postcode(text)
        written = code or None
        if "postcode_written" in cells:
            written = plain_postcode(postcode_in(cells["postcode_written"]))
        return cls(text, code or None, text_in(cells.get("route", "")), written)

    def __bool__(self) -> bool:
        return bool(str(self))

    def __str__(self) -> str:
        return self.text or self.postcode or self.route or ""


def truths_by_id(path: Path) -> dict[str, Truth]:
    """From a table of piece ids, such as the labels that `thapal export` writes."""
    found: dict[str, Truth] = {}
    for row in parse_table(read_bytes(path), str(path), _BY_ID):
        try:
            if row.overflows:
                raise ValueError("there are more cells than headings")
            if (truth := Truth.of(row.cells)) and found.setdefault(row.cells["id"], truth) != truth:
                raise ValueError(f"the piece {row.cells['id']} is labelled twice, in different ways")
        except ValueError as error:
            raise DataError(f"{path}, line {row.line}: {error}") from error
    if not found:
        raise DataError(f"{path} labels no piece: it needs the column id, and text, postcode or route")
    return found
