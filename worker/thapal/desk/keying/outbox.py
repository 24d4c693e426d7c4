"""Keyed verdicts wait in the store until the broker confirms them. One desk at a time sends each."""

import json
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

from sqlalchemy import delete, select, update

from thapal.desk.store import Store
from thapal.desk.store.tables import outbox, tasks

CLAIM_MS = 15_000  # after this, the desk that claimed it is taken for dead
RETRY_MS = 2_000
_BATCH = 100


@dataclass(frozen=True)
class Keyed:
    task: int
    verdict: dict[str, Any]
    reply_to: str | None  # at the first attempt, if the sorter may still be waiting
    correlation_id: bytes | None


def claim(store: Store, region: str, grace_ms: int) -> list[Keyed]:
    query = (
        select(outbox, tasks.c.reply_to, tasks.c.correlation_id, tasks.c.deadline_ms)
        .join(tasks, tasks.c.number == outbox.c.task)
        .where(outbox.c.region == region, outbox.c.until_ms <= store.now())
        .order_by(outbox.c.attempts, outbox.c.task)  # one full bin must not hold up the others
        .limit(_BATCH)
    )
    with store.reading() as connection:
        if not connection.execute(query).first():
            return []
    with store.writing() as connection:
        now, rows = store.now(), connection.execute(query).all()
        claimed = update(outbox).where(outbox.c.task.in_([row.task for row in rows]))
        connection.execute(claimed.values(until_ms=now + CLAIM_MS, attempts=outbox.c.attempts + 1))
    return [
        Keyed(
            row.task,
            json.loads(row.verdict) | ({"redelivered": True} if row.attempts else {}),
            row.reply_to if not row.attempts and now <= (row.deadline_ms or now) + grace_ms else None,
            row.correlation_id,
        )
        for row in rows
    ]


def finish(store: Store, confirmed: Collection[int], refused: Collection[int]) -> None:
    with store.writing() as connection:
        connection.execute(delete(outbox).where(outbox.c.task.in_(confirmed)))
        if refused:
            again = update(outbox).where(outbox.c.task.in_(refused))
            connection.execute(again.values(until_ms=store.now() + RETRY_MS))
