"""Finds a table's header, names the cells of the rows under it, and notes what is left unread."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple

from thapal.errors import DataError
from thapal.tables.grids import Grid, Line, is_workbook, sheet_grids, text_grids
from thapal.tables.headings import Headings, squeezed

_HEADER_WITHIN = 20  # lines; room for a title, a date and notes
_BAMINI = re.compile("[a-z];[a-z]")  # in that font the semicolon is Tamil's dot
_SENTENCE_WORDS = 4
_TITLE_OF_NOTES = re.compile(r"notes?|read ?me|about|cover|info|instructions|help|legend", re.IGNORECASE)
_SHOWN = 40  # characters of a cell, in a message


class Row(NamedTuple):
    line: int
    cells: dict[str, str]  # by column; a column nobody asked for goes by its heading, in snake case
    overflows: bool  # it has cells beyond the last heading, so the others may have shifted


class Note(NamedTuple):
    line: int
    message: str


@dataclass
class Table:
    rows: Iterator[Row]
    notes: list[Note] = field(
        default_factory=list
    )  # on what may be data but is in no row; grows as they are read
    unread: dict[str, str] = field(default_factory=dict)  # by column nobody asked for, its heading
    header_line: int = 1


class _Header(NamedTuple):
    grid: Grid
    line: int
    cells: list[str]
    known: int  # how many of the reader's columns it names


def parse_table(data: bytes, source: str, headings: Headings) -> Iterator[Row]:
    """The rows of a table. `source` names the file in errors."""
    return read_table(data, source, headings).rows


def read_table(data: bytes, source: str, headings: Headings) -> Table:
    """`parse_table`, with an account of whatever else the file holds."""
    notes: list[Note] = []
    if is_workbook(data):
        plain_list = _chosen_sheet(sheet_grids(data, source), source, headings, notes)
        grids = [plain_list]
    else:
        grids, plain_list = text_grids(data, source)
    if header := _best_header(grids, headings):
        columns = _columns(header.cells, header.line, headings, source)
        unread = {
            c: cell for c, cell in zip(columns, header.cells, strict=True) if c and c not in headings.synonyms
        }
        rows = _rows_under(header, headings, source, notes, may_shift=not is_workbook(data))
        return Table(rows, notes, unread, header.line)
    if len(headings.required) > 1 or not headings.plain_list or any(map(_has_columns, grids)):
        raise DataError(_no_header(source, headings, _top(plain_list)))
    return Table(_listed(plain_list, headings.required[0], notes), notes)


def _chosen_sheet(sheets: dict[str, Grid], source: str, headings: Headings, notes: list[Note]) -> Grid:
    """The one with the table. To read one of two lists would hide the homonyms between them."""
    headers = {title: header for title, grid in sheets.items() if (header := _best_header([grid], headings))}
    with_data = [title for title, grid in sheets.items() if not _is_prose(title, grid)]
    most = max((header.known for header in headers.values()), default=0)
    tables = [title for title, header in headers.items() if header.known >= min(most, 2)] or with_data
    if len(tables) > 1:
        raise DataError(
            f"{source} has such a table on several sheets ({', '.join(tables)}); "
            "join them, or hide all but one"
        )
    chosen = next(iter(tables or sheets), "")
    for title in with_data:
        if title != chosen:
            message = f"the sheet {title!r} is not read. Move its rows to {chosen!r}, or hide it"
            notes.append(Note(1, message))
    return sheets.get(chosen, list[Line]().__iter__)


def _is_prose(title: str, grid: Grid) -> bool:
    texts = [" ".join(cells) for _, cells in grid() if sum(map(bool, cells)) == 1]
    in_sentences = sum(len(text.split()) >= _SENTENCE_WORDS or _is_about_notes(text) for text in texts)
    return _is_about_notes(title) or 2 * in_sentences > sum(1 for _ in grid())


def _is_about_notes(text: str) -> bool:
    return _TITLE_OF_NOTES.fullmatch(text.strip(" :")) is not None


def _top(grid: Grid) -> list[Line]:
    lines: list[Line] = []
    with suppress(DataError):  # the wrong delimiter can make nonsense of quotes
        lines.extend(islice(grid(), _HEADER_WITHIN))
    return lines


def _best_header(grids: list[Grid], headings: Headings) -> _Header | None:
    headers = (header for grid in grids for header in _possible_headers(grid, headings))
    return max(headers, key=lambda header: (header.known, len(header.cells)), default=None)


def _possible_headers(grid: Grid, headings: Headings) -> Iterator[_Header]:
    previous = 0
    for position, (line, cells) in enumerate(_top(grid)):
        known = headings.known_in(cells)
        # In the midst of a plain list, "City" is a name, and the lines above it are no title.
        stands_out = (
            len(cells) > 1 or position < 2 or line > previous + 1 or squeezed(cells[0]) in headings.required
        )
        if headings.suffice(known) and stands_out:
            yield _Header(grid, line, cells, len(known))
        previous = line


def _has_columns(grid: Grid) -> bool:
    """Whether most lines have the same several cells, as a stray comma in a list of names does not give."""
    widths = [sum(map(bool, cells)) for _, cells in _top(grid)]
    return any(width > 1 and 2 * widths.count(width) > len(widths) for width in widths) or (
        len(widths) > 1 and min(widths) > 1 and max(widths) == widths[0]
    )


def _columns(cells: list[str], line: int, headings: Headings, source: str) -> list[str]:
    try:
        return headings.columns(cells)
    except ValueError as error:
        raise DataError(f"{source}, line {line}: {error}") from error


def _rows_under(
    header: _Header, headings: Headings, source: str, notes: list[Note], *, may_shift: bool
) -> Iterator[Row]:
    titles = header.cells
    columns = _columns(titles, header.line, headings, source)
    seen = {cell.casefold() for cell in titles if cell}
    for line, cells in header.grid():
        if line < header.line and _is_like_a_row(line, cells, header):
            notes.append(Note(line, f"{_quoted(cells)} stands above the header, and is not read"))
        if line <= header.line or cells == titles:  # joined files repeat their header
            continue
        if not seen.isdisjoint(map(str.casefold, cells)) and _is_header(cells, seen, headings):
            titles, columns = cells, _columns(cells, line, headings, source)  # and may order it differently
            continue
        # A comma too many shifts cells to just past the last heading. A note stands further off.
        overflows = may_shift and len(cells) > len(columns) and bool(cells[len(columns)])
        if not overflows and (len(cells) > len(columns) or "" in columns):
            stray = [cell for at, cell in enumerate(cells) if cell and not any(columns[at : at + 1])]
            if any(not cell.isdigit() for cell in stray) or len(cells) > len(columns):  # not a row's number
                notes.append(Note(line, f"{_quoted(stray)} is under no heading, and is not read"))
            if len(stray) == sum(map(bool, cells)):
                continue
        padded = cells + [""] * (len(columns) - len(cells))
        yield Row(line, dict(zip(columns, padded, strict=False)), overflows)


def _is_header(cells: list[str], seen: set[str], headings: Headings) -> bool:
    """Every cell must be a heading: India Post has an office called Village, whose status is Delivery."""
    if not all(cell.casefold() in seen or headings.column_for(cell) for cell in cells if cell):
        return False
    known = headings.known_in(cells)
    return len(known) > 1 and headings.suffice(known)


def _is_like_a_row(line: int, cells: list[str], header: _Header) -> bool:
    if cells[0].startswith(("#", "sep=")) or cells[0].endswith(":"):
        return False
    if len(header.cells) == 1:
        return line == header.line - 1 and len(cells) == 1 and len(cells[0].split()) < _SENTENCE_WORDS - 1
    return len(cells) == len(header.cells) and all(len(cell.split()) < _SENTENCE_WORDS for cell in cells)


def _listed(grid: Grid, column: str, notes: list[Note]) -> Iterator[Row]:
    for line, cells in grid():
        first, *others = filter(None, cells)
        if others:
            notes.append(Note(line, f"{_quoted(others)} is under no heading, and is not read"))
        yield Row(line, {column: first}, False)


def _quoted(cells: list[str]) -> str:
    return repr(", ".join(cells)[:_SHOWN])


def _no_header(source: str, headings: Headings, top: list[Line]) -> str:
    wanted = " and ".join(repr(column) for column in headings.required)
    if not top:
        return f"{source} is empty; it needs a header with {wanted}"
    line, cells = top[0]
    found = ", ".join(cells)[:80]
    hint = (
        ". If that is Tamil in a legacy font (Bamini), convert it to Unicode" if _BAMINI.search(found) else ""
    )
    return f"{source}, line {line}: expected a header with {wanted}, but found {found!r}{hint}"
