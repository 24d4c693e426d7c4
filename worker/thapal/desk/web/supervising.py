"""The supervisor's pages. An operator must not see them, or an audit would not be blind."""

import json
import re
from typing import Annotated, Any

from fastapi import APIRouter, HTTPException, Query, Request, Response
from fastapi.responses import RedirectResponse
from sqlalchemy import select

from thapal.desk.desk import Desk
from thapal.desk.keying.answers import clear_listed
from thapal.desk.keying.states import KeyingOutcome, State
from thapal.desk.ledger import layout
from thapal.desk.ledger.report import backlog, missorts, report
from thapal.desk.ledger.times import Period, local
from thapal.desk.ledger.trace import MOST_PIECES, trace
from thapal.desk.metrics import AUDIT_DAYS
from thapal.desk.store.tables import answers, audits, entries, tasks
from thapal.desk.verdicts import LATEST_MS
from thapal.desk.web.guards import Form, Supervisor, TheDesk
from thapal.desk.web.templating import page
from thapal.errors import SettingsError

router = APIRouter()

MOST_ROWS = 200
Start = Annotated[str, Query(alias="from")]
End = Annotated[str, Query(alias="to")]


@router.get("/report")
def report_page(request: Request, desk: TheDesk, _: Supervisor, start: Start = "", end: End = "") -> Response:
    period, figures = _report(desk, start, end)
    return page(
        request,
        "report",
        report=figures,
        grids=layout.grids(figures),
        problem=layout.NO_JOURNAL if figures["pieces"] and not figures["read"] else None,
        troubles=desk.troubles(),
        asked={"from": start, "to": end},
        start=f"{local(period.start_ms):%Y-%m-%dT%H:%M}",
        end=f"{local(period.end_ms):%Y-%m-%dT%H:%M}" if period.end_ms < LATEST_MS else "",
    )


@router.get("/report.csv")
def report_file(desk: TheDesk, _: Supervisor, start: Start = "", end: End = "") -> Response:
    period, figures = _report(desk, start, end)
    name = f"thapal-{desk.region}-{local(period.start_ms):%Y-%m-%d-%H%M}.csv"
    headers = {"Content-Disposition": f'attachment; filename="{name}"'}
    return Response(layout.as_csv(figures), media_type="text/csv", headers=headers)


@router.get("/audit")
def audit_page(request: Request, desk: TheDesk, _: Supervisor, start: Start = f"{AUDIT_DAYS}d") -> Response:
    period = _period(desk, start, "")
    agreed = select(answers.c.place).where(answers.c.task == tasks.c.number).order_by(answers.c.number.desc())
    missorted = (
        select(tasks.c.unix_ms, tasks.c.verdict, agreed.limit(1).scalar_subquery().label("agreed"))
        .join(audits, audits.c.task == tasks.c.number)
        .where(audits.c.region == desk.region, audits.c.unix_ms >= period.start_ms)
        .where(audits.c.outcome == KeyingOutcome.MISSORTED)
        .order_by(audits.c.unix_ms.desc())
    )
    latest = select(entries.c.lexicon).join(tasks, tasks.c.piece == entries.c.piece)
    latest = latest.where(tasks.c.region == desk.region, entries.c.keyed_by.is_(None))
    with desk.store.reading() as connection:
        audit = missorts(connection, desk.region, period)
        pieces = [
            {**_described(row), "keyed_route": row.agreed and json.loads(row.agreed)["route"]}
            for row in connection.execute(missorted.limit(MOST_ROWS))
        ]
        theirs = connection.scalar(latest.order_by(tasks.c.number.desc()).limit(1))
        waiting = backlog(connection, desk.region, desk.store.now()).audits
    ours = desk.matcher.version
    problem = (
        f"The workers route by the lexicon {theirs}, and this desk by {ours}. Where the two differ, a right "
        "verdict counts as a missort. Give both the same lexicon and plan."
    )
    warning = problem if theirs and theirs != ours else None
    return page(request, "audit", problem=warning, audit=audit, pieces=pieces, waiting=waiting, start=start)


@router.get("/trace")
def trace_page(request: Request, desk: TheDesk, _: Supervisor, id: str = "") -> Response:
    with desk.store.reading() as connection:
        pieces = (trace(connection, id) or trace(connection, id.strip())) if id else []
    return page(request, "trace", id=id, pieces=pieces, most=MOST_PIECES)


@router.get("/by-hand")
def listed_page(request: Request, desk: TheDesk, _: Supervisor) -> Response:
    listed = select(tasks).where(tasks.c.region == desk.region, tasks.c.state == State.LISTED)
    with desk.store.reading() as connection:
        rows = connection.execute(listed.order_by(tasks.c.unix_ms.desc()).limit(MOST_ROWS)).all()
        total = backlog(connection, desk.region, desk.store.now()).listed
    return page(request, "by-hand", pieces=[_described(row) for row in rows], total=total)


@router.post("/by-hand")
def clear(desk: TheDesk, user: Supervisor, form: Form) -> Response:
    numbers = [int(number) for number in re.findall(r"\b[0-9]{1,15}\b", form.get("tasks", ""))[:MOST_ROWS]]
    with desk.store.writing() as connection:
        for number in numbers:
            clear_listed(connection, user, number, desk.store.now())
    return RedirectResponse("/by-hand", 303)


def _period(desk: Desk, start: str, end: str) -> Period:
    try:
        return Period.between(start, end, desk.store.now())
    except SettingsError as error:
        raise HTTPException(400, f"The period cannot be used: {error}.") from None


def _report(desk: Desk, start: str, end: str) -> tuple[Period, dict[str, Any]]:
    period = _period(desk, start, end)
    with desk.store.reading() as connection:
        return period, report(connection, desk.region, period, desk.store.now())


def _described(row: Any) -> dict[str, Any]:
    return {"line": None, **json.loads(row.verdict), **row._asdict()}
