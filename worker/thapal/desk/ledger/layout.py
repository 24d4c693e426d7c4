"""A report as tables: in words for the terminal and the page, and as CSV."""

import csv
import io
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from thapal.desk.ledger.times import duration

_HEADINGS = {"passed_on": "Skipped or passed", "per_hour": "Per hour", "unrouted": "Not routed"}
_TABLES = ("lines", "reasons", "operators", "routes")
_TOTALS = ("pieces", "read", "rejected", "keyed", "unrouted", "read_rate")
_COLUMNS = (*_TOTALS, "per_hour", "unreadable", "passed_on", "outvoted", "value")
# A spreadsheet would run these as formulas, or turn them into numbers, dates and truth values.
_NOT_PLAIN = re.compile(
    r"(?i)\A(\W|\d|(true|false)\Z|(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)\w*\W*\d)"
)
NO_JOURNAL = "No accepted piece is in the ledger for this period. Do the workers have `journal` on?"


@dataclass(frozen=True)
class Grid:
    title: str
    headings: list[str]
    rows: list[list[str]]


def grids(report: Mapping[str, Any]) -> list[Grid]:
    return [
        Grid(
            name.capitalize(),
            [_HEADINGS.get(column) or column.replace("_", " ").capitalize() for column in rows[0]],
            [[_cell(column, value) for column, value in row.items()] for row in rows],
        )
        for name in _TABLES
        if (rows := report[name])
    ]


def percent(share: float | None) -> str:
    """With enough digits to tell small rates apart."""
    if share is None:
        return "-"
    return (
        f"{share:.1%}" if share >= 0.1 else f"{share:.2%}" if share >= 0.001 or not share else f"{share:.3%}"
    )


def backlog_in_words(backlog: Mapping[str, Any]) -> str:
    oldest = f" (the oldest for {duration(backlog['oldest_seconds'])})" if backlog["waiting"] else ""
    return (
        f"{backlog['waiting']:,} waiting{oldest}, {backlog['audits']:,} to audit, "
        f"{backlog['listed']:,} to sort by hand, {backlog['unsent']:,} keyed and not yet sent."
    )


def audit_in_words(audit: Mapping[str, Any]) -> str:
    if not audit["audited"]:
        return "No audit was finished."
    low, high = map(percent, audit["interval"])
    return (
        f"{audit['missorted']:,} of {audit['audited']:,} audited pieces were missorted: "
        f"{percent(audit['rate'])} (95% interval {low} to {high}). "
        f"{percent(audit['max_error_rate'])} was asked for"
        + (", and the rate is surely above that." if audit["surely_above"] else ".")
    )


def as_csv(report: Mapping[str, Any]) -> bytes:
    """One table, whose first column says what a row is about. The mark makes Excel read it as UTF-8."""
    text = io.StringIO()
    writer = csv.DictWriter(text, ("section", "name", *_COLUMNS))
    writer.writeheader()
    writer.writerows({column: _inert(value) for column, value in row.items()} for row in _csv_rows(report))
    return text.getvalue().encode("utf-8-sig")


def _csv_rows(report: Mapping[str, Any]) -> Iterator[dict[str, Any]]:
    for name in ("format", "region", "from", "to"):
        yield {"section": "about", "name": name, "value": report[name]}
    yield {"section": "total", **{name: report[name] for name in _TOTALS}}
    for table in _TABLES:
        for row in report[table]:
            (section, name), *figures = row.items()
            yield {"section": section, "name": name, **dict(figures)}
    low, high = report["audit"]["interval"] or (None, None)
    audit = {**report["audit"], "interval_low": low, "interval_high": high}
    del audit["interval"]
    for section, values in (("backlog", report["backlog"]), ("audit", audit)):
        yield from ({"section": section, "name": name, "value": value} for name, value in values.items())


def _inert(value: object) -> object:
    if isinstance(value, str):
        value = re.sub(r"(?<=[;\t\r\n])(?=\s*[=+@-])", "'", value)  # some spreadsheets split cells there
        return f"'{value}" if _NOT_PLAIN.match(value) else value
    return round(value, 6) if isinstance(value, float) else value


def _cell(column: str, value: Any) -> str:
    if column == "read_rate":
        return percent(value)
    return "-" if value is None else value if isinstance(value, str) else f"{value:,}"
