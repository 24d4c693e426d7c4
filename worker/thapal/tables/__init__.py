"""Reads tables as people save them: CSV in any common dialect, a plain list, or an .xlsx workbook."""

from thapal.tables.headings import Headings
from thapal.tables.table import Row, Table, parse_table, read_table
from thapal.tables.text import read_bytes, read_text

__all__ = ["Headings", "Row", "Table", "parse_table", "read_bytes", "read_table", "read_text"]
