"""One piece's history."""

import json
from collections.abc import Iterator, Mapping
from typing import Any

from sqlalchemy import Connection, select, union

from thapal.desk.keying.leases import Task
from thapal.desk.keying.states import Action, KeyingOutcome, State
from thapal.desk.ledger.layout import percent
from thapal.desk.ledger.times import iso_time
from thapal.desk.store.tables import answers, audits, barcodes, entries, images, outbox, pieces, tasks
from thapal.desk.verdicts import as_label

FORMAT = 1
MOST_PIECES = 20  # a barcode on business reply mail is shared by thousands
_ENTRY = (
    "line",
    "reason",
    "cause",
    "route",
    "name",
    "postcode",
    "confidence",
    "model",
    "lexicon",
    "keyed_by",
)
_ANSWERS = {
    Action.UNREADABLE: "could not read it",
    Action.FOREIGN: "keyed it as foreign",
    Action.SKIP: "skipped it",
    Action.REFER: "passed it to a supervisor",
    Action.CLEAR: "marked it as sorted by hand",
}
_AUDITS = {
    KeyingOutcome.OPEN: "It waits for an audit.",
    KeyingOutcome.DISPUTED: "An operator disagrees, and it waits for another.",
    KeyingOutcome.RIGHT: "An audit found that right.",
    KeyingOutcome.MISSORTED: "An audit found that it was missorted.",
    KeyingOutcome.UNREADABLE: "In an audit, people could not say where it goes.",
    KeyingOutcome.LAPSED: "Its audit lapsed.",
}


def trace(connection: Connection, wanted: str, region: str | None = None) -> list[dict[str, Any]]:
    """The pieces with that id or barcode, the latest first."""
    text = as_label(wanted)
    numbers = union(
        select(pieces.c.number).where(pieces.c.id == text),
        select(barcodes.c.piece).where(barcodes.c.text == text),
    )
    query = select(pieces).where(pieces.c.number.in_(numbers)).order_by(pieces.c.unix_ms.desc())
    if region:
        query = query.where(pieces.c.region == region)
    return [_history(connection, piece) for piece in connection.execute(query.limit(MOST_PIECES)).all()]


def summary_in_words(piece: Mapping[str, Any]) -> str:
    words = {
        "read": "The machine routed it to {route}.",
        "keyed": "{keyed_by} keyed it, and it was routed to {route}.",
        "unsent": "{keyed_by} keyed it for {route}. The verdict waits for the broker.",
        "waiting": "It waits to be keyed.",
        "listed": "It must be sorted by hand: {note}.",
        "by_hand": "It was sorted by hand.",
        "rejected": "It was rejected, and has not reached a desk.",
    }[piece["state"]].format_map(piece)
    return f"{words} {_AUDITS[piece['audit']]}" if piece["audit"] else words


def event_in_words(event: Mapping[str, Any]) -> str:
    place = ", ".join(filter(None, (event.get("name"), event.get("postcode"))))
    where = f"{place} → {event.get('route')}" if place else event.get("route")
    match event["event"]:
        case "accepted":
            return f"Read as {where}, with confidence {percent(event['confidence'])}"
        case "rejected":
            return f"Rejected: {event['reason']}" + (f" ({event['cause']})" if event["cause"] else "")
        case "keyed":
            return f"Routed as {where}, keyed by {event['keyed_by']}"
    did = _ANSWERS.get(event["action"], f"keyed {where}")
    return f"{'Audit: ' if event['event'] == 'audited' else ''}{event['operator']} {did}"


def _history(connection: Connection, piece: Task) -> dict[str, Any]:
    work = connection.execute(
        select(*tasks.c["number", "state", "note", "is_audit"], audits.c.outcome)
        .add_columns(outbox.c.task.label("unsent"), images.c.task.label("picture"))
        .outerjoin(audits, audits.c.task == tasks.c.number)
        .outerjoin(outbox, outbox.c.task == tasks.c.number)
        .outerjoin(images, images.c.task == tasks.c.number)
        .where(tasks.c.piece == piece.number)
        .order_by(tasks.c.number.desc())
    ).all()
    events = sorted(_events(connection, piece, work), key=lambda event: event["unix_ms"])
    keyed_by = next((event["keyed_by"] for event in reversed(events) if event["event"] == "keyed"), None)
    keying = next((task for task in work if not task.is_audit), None)
    return {
        "id": piece.id,
        "region": piece.region,
        "line": piece.line or None,
        "barcodes": sorted(connection.scalars(select(barcodes.c.text).filter_by(piece=piece.number))),
        "state": _state(piece, keying, keyed_by),
        "route": piece.route or None,
        "keyed_by": keyed_by,
        "note": keying and keying.note,
        "audit": next((task.outcome for task in work if task.is_audit), None),
        "picture": next((task.picture for task in work if task.picture), None),
        "events": [{"time": iso_time(event["unix_ms"]), **event} for event in events],
    }


def _state(piece: Task, keying: Task | None, keyed_by: str | None) -> str:
    if piece.route:
        return "read" if not keyed_by else "unsent" if keying and keying.unsent else "keyed"
    if keying is None:
        return "rejected"
    return {State.LISTED: "listed", State.DONE: "by_hand"}.get(keying.state, "waiting")


def _events(connection: Connection, piece: Task, work: Any) -> Iterator[dict[str, Any]]:
    is_audit = {task.number: task.is_audit for task in work}
    verdicts = [
        {
            "unix_ms": entry.unix_ms,
            "event": "keyed" if entry.keyed_by else "accepted" if entry.route else "rejected",
            **{name: getattr(entry, name) for name in _ENTRY},
        }
        for entry in connection.execute(select(entries).where(entries.c.piece == piece.number)).all()
    ]
    # In this order, for events of one millisecond.
    yield from (verdict for verdict in verdicts if not verdict["keyed_by"])
    for answer in connection.execute(select(answers).where(answers.c.task.in_(is_audit)).order_by("number")):
        place = json.loads(answer.place or "{}")
        yield {
            "unix_ms": answer.unix_ms,
            "event": "audited" if is_audit[answer.task] else "answered",
            "operator": answer.operator,
            "action": answer.action,
            **{name: place.get(name) for name in ("route", "name", "postcode")},
        }
    yield from (verdict for verdict in verdicts if verdict["keyed_by"])
