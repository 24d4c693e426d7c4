"""Reads tables as people save them: CSV in any common dialect, a plain list, or an .xlsx workbook."""

from thapal.tables.table import Headings, Row, parse_table
from thapal.tables.text import read_bytes, read_text

__all__ = ["Headings", "Row", "parse_table", "read_bytes", "read_text"]
