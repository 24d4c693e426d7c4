"""The visible sheets of an .xlsx workbook, with each cell as the spreadsheet shows it."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

UNCALCULATED = "#FORMULA!"  # stands for a formula whose value was never saved

_MERGED = re.compile(rb"<(?:\w+:)?mergeCell ")
_FORMULA_ALONE = re.compile(rb"</f>(?:<v ?/>|<v></v>)?</c>")


def visible_sheets(data: bytes, most_bytes: int) -> dict[str, list[list[str]]]:
    """By title, each sheet's rows. Raises whatever openpyxl's zip and XML parsers raise."""
    import openpyxl  # slow to import, and seldom needed

    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > most_bytes:
            raise ValueError(f"it unpacks to more than {most_bytes >> 20} MiB")
        markup = b"".join(archive.read(name) for name in archive.namelist() if "worksheets/" in name)

    def sheets(*, values: bool) -> list[Any]:
        # Reading row by row is far quicker, but it hides which cells are merged.
        book = openpyxl.load_workbook(
            io.BytesIO(data), read_only=not _MERGED.search(markup), data_only=values
        )
        return [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]

    with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which do not matter
        formulas = sheets(values=False) if _FORMULA_ALONE.search(markup) else []
        with_formula = {sheet.title: set(_formulas_in(sheet)) for sheet in formulas}
        return {
            sheet.title: _rows(sheet, with_formula.get(sheet.title, set())) for sheet in sheets(values=True)
        }


def _cells(sheet: Any) -> Iterator[tuple[int, tuple[Any, ...]]]:
    if sheet.parent.read_only:
        sheet.reset_dimensions()  # some programs write a wrong size, which would cut the sheet short
    return enumerate(sheet.iter_rows())


def _formulas_in(sheet: Any) -> Iterator[tuple[int, int]]:
    return ((y, x) for y, row in _cells(sheet) for x, cell in enumerate(row) if cell.data_type == "f")


def _rows(sheet: Any, formulas: set[tuple[int, int]]) -> list[list[str]]:
    rows = [[_shown(cell, (y, x) in formulas) for x, cell in enumerate(row)] for y, row in _cells(sheet)]
    for merged in () if sheet.parent.read_only else sheet.merged_cells.ranges:
        # A value merged down a column holds for each row. One merged along a row is a title.
        if merged.min_col == merged.max_col:
            for row in rows[merged.min_row : merged.max_row]:
                row[merged.min_col - 1] = rows[merged.min_row - 1][merged.min_col - 1]
    return rows


def _shown(cell: Any, is_formula: bool) -> str:
    """The format 00000 puts a postcode's zeros back."""
    value = cell.value
    if isinstance(value, int) or (isinstance(value, float) and value.is_integer()):
        padded = re.fullmatch("0+", cell.number_format or "")
        return str(int(value)).zfill(len(padded[0]) if padded else 0)
    if value is None:
        return UNCALCULATED if is_formula and cell.data_type != "str" else ""
    return str(value)
