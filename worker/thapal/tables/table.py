"""Finds a table's header, and names the cells of the rows under it."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from thapal.alphabets import normalise
from thapal.errors import DataError
from thapal.tables.grids import Grid, Line, grids_of, is_workbook

_HEADER_WITHIN = 20  # lines; room for a title, a date and notes
_BAMINI = re.compile("[a-z];[a-z]")  # in that font the semicolon is Tamil's dot


@dataclass(frozen=True)
class Headings:
    """The columns a reader knows, each with its other names. With one required, a plain list will do."""

    synonyms: Mapping[str, Sequence[str]]
    required: Sequence[str]

    def column_for(self, heading: str) -> str | None:
        return self._columns.get(_squeezed(heading))

    @cached_property
    def _columns(self) -> dict[str, str]:
        return {
            _squeezed(name): column for column, names in self.synonyms.items() for name in (column, *names)
        }


class Row(NamedTuple):
    line: int
    cells: dict[str, str]  # by column; a column nobody asked for goes by its heading, in snake case
    overflows: bool  # it has cells beyond the last heading, so the others may have shifted


class _Header(NamedTuple):
    grid: Grid
    line: int
    cells: list[str]
    known: int  # how many of the reader's columns it names


def parse_table(data: bytes, source: str, headings: Headings) -> Iterator[Row]:
    """The rows of a table. `source` names the file in errors."""
    grids, plain_list = grids_of(data, source)
    headers = [header for grid in grids for header in _possible_headers(grid, headings)]
    if headers:
        header = max(headers, key=lambda header: (header.known, len(header.cells)))
        if is_workbook(data) and any(o.grid is not header.grid and o.known == header.known for o in headers):
            raise DataError(f"{source} has such a table on several sheets; join them, or hide all but one")
        return _rows_under(header, _columns(header, headings, source))
    if len(headings.required) > 1 or any(map(_has_columns, grids)):
        raise DataError(_no_header(source, headings, _top(plain_list)))
    (column,) = headings.required
    return (Row(line, {column: next(filter(None, cells))}, False) for line, cells in plain_list())


def _top(grid: Grid) -> list[Line]:
    lines: list[Line] = []
    with suppress(DataError):  # the wrong delimiter can make nonsense of quotes
        lines.extend(islice(grid(), _HEADER_WITHIN))
    return lines


def _possible_headers(grid: Grid, headings: Headings) -> Iterator[_Header]:
    previous = 0
    for position, (line, cells) in enumerate(_top(grid)):
        known = {headings.column_for(cell) for cell in cells} - {None}
        # In the midst of a plain list, "City" is a name, and the lines above it are no title.
        stands_out = len(cells) > 1 or position < 2 or line > previous + 1 or _squeezed(cells[0]) in known
        if known.issuperset(headings.required) and stands_out:
            yield _Header(grid, line, cells, len(known))
        previous = line


def _has_columns(grid: Grid) -> bool:
    """Whether most lines have the same several cells, as a stray comma in a list of names does not give."""
    widths = [sum(map(bool, cells)) for _, cells in _top(grid)]
    return any(width > 1 and 2 * widths.count(width) > len(widths) for width in widths) or (
        len(widths) > 1 and min(widths) > 1 and max(widths) == widths[0]
    )


def _columns(header: _Header, headings: Headings, source: str) -> list[str]:
    columns = ["_".join(cell.casefold().split()) for cell in header.cells]
    for column in headings.synonyms:
        fitting = [at for at, cell in enumerate(header.cells) if headings.column_for(cell) == column]
        chosen = [at for at in fitting if _squeezed(header.cells[at]) == _squeezed(column)] or fitting
        if len(chosen) > 1:
            rivals = " and ".join(repr(header.cells[at]) for at in chosen)
            raise DataError(
                f"{source}, line {header.line}: {rivals} could each be the {column} column; "
                f"call just one of them {column!r}"
            )
        if chosen:
            columns[chosen[0]] = column
    return columns


def _rows_under(header: _Header, columns: list[str]) -> Iterator[Row]:
    for line, cells in header.grid():
        if line > header.line and cells != header.cells:  # joined files repeat their header
            padded = cells + [""] * (len(columns) - len(cells))
            yield Row(line, dict(zip(columns, padded, strict=False)), len(cells) > len(columns))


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


def _squeezed(heading: str) -> str:
    return re.sub(r"[\s_.:#*()/-]+", "", normalise(heading).casefold())
