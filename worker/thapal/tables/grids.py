"""The ways one file can be cut into cells: by each delimiter, or sheet by sheet."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any

from thapal.errors import DataError
from thapal.tables.text import decode_text

Line = tuple[int, list[str]]  # a line's number and its cells, trimmed, without the empty ones at its end
Grid = Callable[[], Iterator[Line]]  # yields the lines that hold something, from the top at each call

_DELIMITERS = ",\t;|"  # a table of one column is read with the first
_AROUND_A_LINE = _DELIMITERS + " \xa0"
_ZIP = b"PK\x03\x04"
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_MAX_WORKBOOK_BYTES = 256 * 1024 * 1024  # unpacked; a million rows of places come to less


def grids_of(data: bytes, source: str) -> tuple[list[Grid], Grid]:
    """Every grid that may hold a header, and the one to read as a plain list if none does."""
    if data.startswith(_OLD_EXCEL):
        raise DataError(f"{source} is an .xls or password-protected workbook; save it as .xlsx or CSV UTF-8")
    if is_workbook(data):
        sheets: list[Grid] = [sheet.__iter__ for sheet in _sheets(data, source)]
        return sheets, sheets[0]
    text = decode_text(data, source)
    marks = [mark for mark in _DELIMITERS if mark == "," or mark in text]
    grids: list[Grid] = [partial(_split, text, mark, source) for mark in marks]
    return grids, partial(_whole_lines, text)


def is_workbook(data: bytes) -> bool:
    return data.startswith(_ZIP)


def _lines(text: str) -> Iterator[str]:
    return (match[0] for match in re.finditer(r".*\n|.+", text))


def _split(text: str, delimiter: str, source: str) -> Iterator[Line]:
    reader = csv.reader(_lines(text), delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            if reader.line_num > line and _swallowed_a_row(cells, delimiter):
                raise DataError(f'{source}, line {line}: a quote (") opens here and is not closed')
            if cells := _trimmed(cells):
                yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        raise DataError(f'{source}, line {line}: {error}; is a quote (") left open?') from error


def _swallowed_a_row(cells: list[str], delimiter: str) -> bool:
    """A cell may hold a line break, but delimiters after the break mean that it ran into the next row."""
    return any(delimiter in cell.partition("\n")[2] for cell in cells)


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


def _sheets(data: bytes, source: str) -> list[list[Line]]:
    import openpyxl  # slow to import, and seldom needed

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > _MAX_WORKBOOK_BYTES:
                raise ValueError(f"it unpacks to more than {_MAX_WORKBOOK_BYTES >> 20} MiB")
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which do not matter
            workbook = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            sheets = [list(_sheet(sheet)) for sheet in workbook.worksheets if sheet.sheet_state == "visible"]
    except Exception as error:  # openpyxl passes on whatever its zip and XML parsers raise
        raise DataError(f"{source} is not a readable .xlsx workbook ({error}); save it as CSV") from error
    return [sheet for sheet in sheets if sheet] or [[]]


def _sheet(sheet: Any) -> Iterator[Line]:
    sheet.reset_dimensions()  # some programs write a wrong size, which would cut the sheet short
    for line, row in enumerate(sheet.iter_rows(), start=1):
        if cells := _trimmed(map(_shown, row)):
            yield line, cells


def _shown(cell: Any) -> str:
    """A cell as the spreadsheet shows it: the format 00000 puts a postcode's zeros back."""
    value = cell.value
    if isinstance(value, int | float) and float(value).is_integer():
        padded = re.fullmatch("0+", cell.number_format or "")
        return str(int(value)).zfill(len(padded[0]) if padded else 0)
    return "" if value is None else str(value)
