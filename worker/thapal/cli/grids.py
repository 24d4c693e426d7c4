"""The look of a table on the terminal."""

from collections.abc import Iterable

from rich import box
from rich.table import Table


def grid(headings: Iterable[str], rows: Iterable[Iterable[str]] = ()) -> Table:
    table = Table(*headings, box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for cells in rows:
        table.add_row(*cells)
    return table
