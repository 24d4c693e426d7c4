"""Takes verdicts in: each goes into the ledger, and those that need a person become tasks."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass

from sqlalchemy import Connection, insert, select, update

from thapal.desk.keying.pictures import suffix_of
from thapal.desk.keying.states import KeyingOutcome, State
from thapal.desk.ledger.entries import record
from thapal.desk.store.tables import audits, images, tasks
from thapal.desk.verdicts import SentVerdict
from thapal.verdict import Reason

_NOT_FOR_KEYING = (Reason.BAD_IMAGE, Reason.TOO_LARGE)


@dataclass(frozen=True, kw_only=True)
class Arrival:
    verdict: SentVerdict
    needs_person: bool = False  # it came by the queue of rejections, or is a sample to audit
    image: bytes | None = None
    layout: str = "name"
    deadline_ms: int | None = None
    reply_to: str | None = None
    correlation_id: bytes | None = None
    max_error_rate: float = 0.0  # that the machine was asked to keep to

    @property
    def is_audit(self) -> bool:
        return self.verdict.status == "accepted"

    @property
    def obstacle(self) -> str | None:
        """Why nobody can key it."""
        is_junk = self.verdict.reason == Reason.BAD_MESSAGE and not suffix_of(self.image or b"")
        if is_junk or self.verdict.reason in _NOT_FOR_KEYING:
            return self.verdict.detail or "its file is no image"
        return None if self.image else "the rejection came without its image"

    def fingerprint(self, region: str, piece: int) -> str:
        """The same for a second rejection of one scan, and not for a new scan that reuses an id."""
        names = f"{region} {piece} {self.is_audit} ".encode()
        return hashlib.sha256(names + (self.image or b"")).hexdigest()[:32]


def take_in(connection: Connection, region: str, arrivals: Sequence[Arrival], now: int) -> None:
    numbers = record(connection, region, [arrival.verdict for arrival in arrivals], now)
    wanted = {
        arrival.fingerprint(region, piece): (arrival, piece)
        for arrival, piece in reversed(list(zip(arrivals, numbers, strict=True)))  # the first copy wins
        if arrival.needs_person
    }
    if not wanted:
        return
    known = set(connection.scalars(select(tasks.c.fingerprint).where(tasks.c.fingerprint.in_(wanted))))
    for fingerprint, (arrival, piece) in reversed(wanted.items()):
        if fingerprint not in known:
            _add_task(connection, region, arrival, piece, fingerprint, now)


def set_aside(connection: Connection, numbers: Sequence[int], why: str) -> None:
    """Takes waiting tasks away from the operators: a rejection is listed, and an audit lapses."""
    waiting = update(tasks).where(tasks.c.number.in_(numbers), tasks.c.state == State.WAITING)
    connection.execute(waiting.where(~tasks.c.is_audit).values(state=State.LISTED, note=why, seat=None))
    lapsed = connection.scalars(waiting.values(state=State.DONE, seat=None).returning(tasks.c.number)).all()
    connection.execute(update(audits).where(audits.c.task.in_(lapsed)).values(outcome=KeyingOutcome.LAPSED))


def _add_task(
    connection: Connection, region: str, arrival: Arrival, piece: int, fingerprint: str, now: int
) -> None:
    when = min(now, arrival.verdict.unix_ms or now)
    task = {
        "fingerprint": fingerprint,
        "piece": piece,
        "region": region,
        "unix_ms": when,
        "verdict": arrival.verdict.model_dump_json(exclude_unset=True),
        "layout": arrival.layout,
        "deadline_ms": None if arrival.is_audit else arrival.deadline_ms,
        "reply_to": arrival.reply_to,
        "correlation_id": arrival.correlation_id,
        "is_audit": arrival.is_audit,
        "is_referred": False,
        "state": State.LISTED if arrival.obstacle else State.WAITING,
        "note": arrival.obstacle,
        "until_ms": 0,
    }
    number = connection.execute(insert(tasks).returning(tasks.c.number), task).scalar_one()
    if arrival.image:
        connection.execute(insert(images), {"task": number, "unix_ms": now, "file": arrival.image})
    if arrival.is_audit:
        audit = {"task": number, "region": region, "unix_ms": when, "outcome": KeyingOutcome.OPEN}
        connection.execute(insert(audits), {**audit, "max_error_rate": arrival.max_error_rate})
