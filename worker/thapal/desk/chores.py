"""What the desk does again and again. Each waits out a database that is away."""

import asyncio
import contextlib
from collections.abc import Awaitable, Callable

import structlog

from thapal.desk.desk import Desk
from thapal.desk.keying.settling import settle
from thapal.desk.ledger.report import backlog, missorts
from thapal.desk.ledger.times import Period
from thapal.desk.metrics import AUDIT_DAYS
from thapal.desk.retention import DAY_MS, delete_old
from thapal.desk.store import StoreUnavailable

log = structlog.get_logger()

# Seconds between rounds.
SETTLING = 0.1
WATCHING = 1
MEASURING = 5
DELETING = 60
_BETWEEN_BATCHES = 0.05  # lets other writers in


def jobs(desk: Desk, has_settled: asyncio.Event) -> list[Awaitable[None]]:
    async def settle_answers() -> None:
        while actions := await asyncio.to_thread(settle, desk.store, desk.region):
            for action in actions:
                desk.metrics.count_answer(action)
            has_settled.set()

    async def delete() -> None:
        days, total = (desk.settings.image_days, desk.settings.ledger_days), 0
        while count := await asyncio.to_thread(delete_old, desk.store, *days):
            total += count
            await asyncio.sleep(_BETWEEN_BATCHES)
        if total:
            log.info("old_records_deleted", count=total)

    return [
        _every(SETTLING, settle_answers),
        _every(WATCHING, lambda: asyncio.to_thread(watch, desk)),
        _every(MEASURING, lambda: asyncio.to_thread(measure, desk)),
        _every(DELETING, delete),
    ]


def watch(desk: Desk) -> None:
    try:
        with desk.store.reading() as connection:
            desk.backlog = backlog(connection, desk.region, desk.store.now())
    except StoreUnavailable as error:
        if desk.backlog:
            log.warning("database_unreachable", error=str(error))
        desk.backlog = None
    else:
        desk.metrics.show_backlog(desk.backlog)


def measure(desk: Desk) -> None:
    period = Period.between(None, None, desk.store.now(), AUDIT_DAYS * DAY_MS)
    with desk.store.reading() as connection:
        desk.metrics.show_missorts(missorts(connection, desk.region, period))


async def _every(seconds: float, chore: Callable[[], Awaitable[None]]) -> None:
    while True:
        with contextlib.suppress(StoreUnavailable):
            await chore()
        await asyncio.sleep(seconds)
