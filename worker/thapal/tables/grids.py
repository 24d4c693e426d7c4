"""The ways one file can be cut into cells: by each delimiter, or sheet by sheet."""

import csv
import re
from collections.abc import Callable, Iterable, Iterator
from functools import partial

from thapal.errors import DataError
from thapal.tables.text import decode_text
from thapal.tables.workbooks import visible_sheets

Line = tuple[int, list[str]]  # a line's number and its cells, trimmed, without the empty ones at its end
Grid = Callable[[], Iterator[Line]]  # yields the lines that hold something, from the top at each call

_DELIMITERS = ",\t;|"  # a table of one column is read with the first
_AROUND_A_LINE = _DELIMITERS + " \xa0"
_ZIP = b"PK\x03\x04"
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_MAX_WORKBOOK_BYTES = 256 * 1024 * 1024  # unpacked; a million rows of places come to less


def is_workbook(data: bytes) -> bool:
    return data.startswith(_ZIP)


def text_grids(data: bytes, source: str) -> tuple[list[Grid], Grid]:
    """Every grid that may hold a header, and the one to read as a plain list if none does."""
    if data.startswith(_OLD_EXCEL):
        raise DataError(f"{source} is an .xls or password-protected workbook; save it as .xlsx or CSV UTF-8")
    text = decode_text(data, source)
    marks = [mark for mark in _DELIMITERS if mark == "," or mark in text]
    grids: list[Grid] = [partial(_split, text, mark, source) for mark in marks]
    return grids, partial(_whole_lines, text)


def sheet_grids(data: bytes, source: str) -> dict[str, Grid]:
    """By title, the visible sheets that hold something."""
    try:
        sheets = visible_sheets(data, _MAX_WORKBOOK_BYTES)
    except Exception as error:
        raise DataError(f"{source} is not a readable .xlsx workbook ({error}); save it as CSV") from error
    lines = {
        title: [(line, cells) for line, cells in enumerate(map(_trimmed, rows), start=1) if cells]
        for title, rows in sheets.items()
    }
    return {title: sheet.__iter__ for title, sheet in lines.items() if sheet}


def _split(text: str, delimiter: str, source: str) -> Iterator[Line]:
    taken: list[str] = []  # the lines of the row in hand, and "" if the file ended within it

    def lines() -> Iterator[str]:
        for match in re.finditer(r".*\n|.+", text):
            taken.append(match[0])
            yield match[0]
        taken.append("")

    line = 1
    try:
        for cells in csv.reader(lines(), delimiter=delimiter, skipinitialspace=True):
            if len(taken) > 1 and _swallowed_a_row(cells, taken, delimiter):
                raise DataError(f'{source}, line {line}: a quote (") opens here and is not closed')
            if cells := _trimmed(cells):
                yield line, cells
            line += len(taken)
            taken.clear()
    except csv.Error as error:
        raise DataError(f'{source}, line {line}: {error}; is a quote (") left open?') from error


def _swallowed_a_row(cells: list[str], lines: list[str], delimiter: str) -> bool:
    """A cell may hold a line break, if its quote closes at the end of a cell and no whole row lies within."""
    try:
        list(csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True))
    except csv.Error:
        return True
    is_list = len(cells) == 1 and len(lines) > 2
    return is_list or any(delimiter in cell.partition("\n")[2] for cell in cells)


def _whole_lines(text: str) -> Iterator[Line]:
    for line, content in enumerate(text.split("\n"), start=1):
        content = content.strip(_AROUND_A_LINE)
        if content[:1] == '"' == content[-1]:
            content = content[1:-1].replace('""', '"').strip()
        if content:
            yield line, [content]


def _trimmed(cells: Iterable[str]) -> list[str]:
    trimmed = [cell.strip() for cell in cells]
    while trimmed and not trimmed[-1]:
        trimmed.pop()
    return trimmed
