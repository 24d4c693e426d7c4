"""A period's figures. A piece counts once, in the period of its first verdict."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from sqlalchemy import ColumnElement, Connection, Table, case, func, select, true

from thapal.desk.keying.leases import SEATED_MS
from thapal.desk.keying.states import DECISIONS, Action, KeyingOutcome, State
from thapal.desk.ledger.entries import HOUR_MS
from thapal.desk.ledger.intervals import exact_interval
from thapal.desk.ledger.times import Period, iso_time
from thapal.desk.store.tables import answers, audits, outbox, pieces, seats, tallies, tasks

FORMAT = 1


@dataclass(frozen=True)
class Backlog:
    """As it is now, whatever the period."""

    waiting: int  # rejections to key, with those that are referred
    referred: int
    audits: int
    listed: int
    unsent: int  # keyed, and not yet confirmed by the broker
    oldest_seconds: float
    operators: int


@dataclass(frozen=True)
class Missorts:
    audited: int  # with a verdict of right or missorted
    missorted: int
    rate: float | None
    interval: tuple[float, float] | None
    max_error_rate: float | None  # the mean over the audited pieces, as layouts differ
    surely_above: bool
    disputed: int
    unreadable: int
    lapsed: int


def report(connection: Connection, region: str | None, period: Period, now: int) -> dict[str, Any]:
    routes: dict[str, Counter[str]] = {}
    lines: dict[str, Counter[str]] = {}
    reasons: dict[str, Counter[str]] = {}
    total: Counter[str] = Counter()
    for line, reason, route, count in _counts(connection, region, period):
        fate = "read" if not reason else "keyed" if route else "unrouted"
        total[fate] += count
        lines.setdefault(line, Counter())[fate] += count
        if route:
            routes.setdefault(route, Counter())[fate] += count
        if reason:
            reasons.setdefault(reason, Counter())[fate] += count
    return {
        "format": FORMAT,
        "region": region,
        "from": iso_time(period.start_ms),
        "to": iso_time(max(period.start_ms, min(period.end_ms, now))),
        **_figures(total),
        "routes": _rows("route", routes, "pieces", "read", "keyed"),
        "lines": _rows("line", lines, "pieces", "read", "keyed", "unrouted", "read_rate"),
        "reasons": _rows("reason", reasons, "pieces", "keyed", "unrouted"),
        "operators": _operators(connection, region, period),
        "backlog": vars(backlog(connection, region, now)),
        "audit": vars(missorts(connection, region, period)),
    }


def backlog(connection: Connection, region: str | None, now: int) -> Backlog:
    counts: Counter[str] = Counter()
    oldest = now
    kinds = (tasks.c.state, tasks.c.is_audit, tasks.c.is_referred)
    is_open = tasks.c.state.in_((State.WAITING, State.LISTED))
    query = select(*kinds, func.count(), func.min(tasks.c.unix_ms)).where(_of(tasks, region), is_open)
    for state, is_audit, is_referred, count, first in connection.execute(query.group_by(*kinds)):
        kind = "listed" if state == State.LISTED else "audits" if is_audit else "waiting"
        counts[kind] += count
        counts["referred"] += count * (is_referred and state == State.WAITING)
        oldest = min(oldest, first) if kind == "waiting" else oldest
    seated = select(func.count(seats.c.operator.distinct())).where(seats.c.seen_ms > now - SEATED_MS)
    return Backlog(
        waiting=counts["waiting"],
        referred=counts["referred"],
        audits=counts["audits"],
        listed=counts["listed"],
        unsent=connection.scalar(select(func.count()).select_from(outbox).where(_of(outbox, region))) or 0,
        oldest_seconds=(now - oldest) / 1000,
        operators=connection.scalar(seated.where(_of(seats, region))) or 0,
    )


def missorts(connection: Connection, region: str | None, period: Period) -> Missorts:
    query = select(audits.c.outcome, func.count(), func.sum(audits.c.max_error_rate))
    rows = connection.execute(query.where(*_within(audits, region, period)).group_by("outcome")).all()
    counts = Counter({outcome: count for outcome, count, _ in rows})
    wrong, audited = (
        counts[KeyingOutcome.MISSORTED],
        counts[KeyingOutcome.RIGHT] + counts[KeyingOutcome.MISSORTED],
    )
    allowed = sum(
        rates for outcome, _, rates in rows if outcome in (KeyingOutcome.RIGHT, KeyingOutcome.MISSORTED)
    )
    low, high = exact_interval(wrong, audited)
    return Missorts(
        audited=audited,
        missorted=wrong,
        rate=wrong / audited if audited else None,
        interval=(low, high) if audited else None,
        max_error_rate=round(allowed / audited, 9) if audited else None,
        surely_above=low * audited > allowed,
        disputed=counts[KeyingOutcome.DISPUTED],
        unreadable=counts[KeyingOutcome.UNREADABLE],
        lapsed=counts[KeyingOutcome.LAPSED],
    )


def _counts(
    connection: Connection, region: str | None, period: Period
) -> Iterator[tuple[str, str, str, int]]:
    """Whole hours come from the tallies, and the minutes at either end from the pieces themselves."""
    first = min(period.start_ms + -period.start_ms % HOUR_MS, period.end_ms)
    last = max(period.end_ms - period.end_ms % HOUR_MS, first)
    hours = (_of(tallies, region), tallies.c.hour_ms >= first, tallies.c.hour_ms < last)
    for table, count, conditions in (
        (tallies, func.sum(tallies.c.pieces), hours),
        (pieces, func.count(), _within(pieces, region, Period(period.start_ms, first))),
        (pieces, func.count(), _within(pieces, region, Period(last, period.end_ms))),
    ):
        kinds = (table.c.line, table.c.reason, table.c.route)
        for *kind, number in connection.execute(select(*kinds, count).where(*conditions).group_by(*kinds)):
            if number:
                yield kind[0], kind[1], kind[2], int(number)


def _operators(connection: Connection, region: str | None, period: Period) -> list[dict[str, Any]]:
    def counted(condition: ColumnElement[bool]) -> ColumnElement[Any]:
        return func.sum(case((condition, 1), else_=0))

    query = select(
        answers.c.operator,
        counted(answers.c.action.in_(DECISIONS)).label("pieces"),
        counted(answers.c.action == Action.UNREADABLE).label("unreadable"),
        counted(answers.c.action.in_((Action.SKIP, Action.REFER))).label("passed_on"),
        counted(answers.c.is_outvoted).label("outvoted"),
        func.sum(answers.c.took_ms).label("took_ms"),
    ).where(*_within(answers, region, period), answers.c.action != Action.CLEAR)
    return [
        {
            "operator": row.operator,
            "pieces": row.pieces,
            "per_hour": round(row.pieces * HOUR_MS / row.took_ms) if row.took_ms else None,
            "unreadable": row.unreadable,
            "passed_on": row.passed_on,
            "outvoted": row.outvoted,
        }
        for row in connection.execute(query.group_by("operator").order_by("operator"))
    ]


def _figures(fates: Counter[str]) -> dict[str, Any]:
    return {
        "pieces": fates.total(),
        "read": fates["read"],
        "rejected": fates["keyed"] + fates["unrouted"],
        "keyed": fates["keyed"],
        "unrouted": fates["unrouted"],
        "read_rate": fates["read"] / fates.total() if fates.total() else None,
    }


def _rows(heading: str, groups: dict[str, Counter[str]], *columns: str) -> list[dict[str, Any]]:
    figures = {name: _figures(fates) for name, fates in groups.items()}
    busiest = sorted(figures, key=lambda name: (-figures[name]["pieces"], name))
    return [{heading: name or None, **{c: figures[name][c] for c in columns}} for name in busiest]


def _of(table: Table, region: str | None) -> ColumnElement[bool]:
    return table.c.region == region if region else true()


def _within(table: Table, region: str | None, period: Period) -> tuple[ColumnElement[bool], ...]:
    return _of(table, region), table.c.unix_ms >= period.start_ms, table.c.unix_ms < period.end_ms
