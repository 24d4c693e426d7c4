"""A sorter that sends each scan until it is confirmed, and bins that empty every queue, through any fault."""

import asyncio
import contextlib
import json
import time
from collections import deque
from collections.abc import Sequence
from functools import partial

from benchmarks.soaking.ledger import Ledger
from benchmarks.soaking.mix import Specimen
from thapal.broker import topology
from thapal.broker.channel import PublishOutcome
from thapal.broker.connection import connect
from thapal.broker.sorter import Sorter
from thapal.broker.subscription import Subscription
from thapal.errors import BrokerError
from thapal.settings import Settings

BACKLOG = 1000  # scans with no verdict yet: enough to keep the workers busy, and quick to finish
BATCH = 200
BATCH_SECONDS = 0.25
CONFIRM_SECONDS = 30
QUIET_SECONDS = 3
MISSING_SECONDS = 30  # of quiet, after which what has not come is not coming


class Traffic:
    def __init__(self, settings: Settings, pieces: Sequence[Specimen], ledger: Ledger) -> None:
        self.allowance = 0  # scans that may be sent so far
        self.stopped = False  # ends the sending early
        self._settings = settings
        self._pieces = pieces
        self._regions = sorted({piece.region for piece in pieces})
        self._ledger = ledger
        self._last_arrival = time.monotonic()

    @contextlib.asynccontextmanager
    async def running(self):
        collecting = asyncio.create_task(self._persist(self._collect))
        try:
            yield
        finally:
            collecting.cancel()

    async def send(self, rate: float) -> None:
        await self._persist(partial(self._send, deque(range(len(self._pieces))), rate))

    async def wait_until_quiet(self) -> None:
        while time.monotonic() - self._last_arrival < (
            MISSING_SECONDS if self._ledger.not_in_journal() else QUIET_SECONDS
        ):
            await asyncio.sleep(0.5)

    async def _persist(self, job) -> None:
        while True:
            with contextlib.suppress(BrokerError):
                async with connect(self._settings, "soak") as connection:
                    return await job(connection)
            await asyncio.sleep(0.5)

    async def _send(self, unsent: deque[int], rate: float, connection) -> None:
        sorters = {region: await Sorter.open(connection, region, replies=False) for region in self._regions}
        while unsent and not self.stopped:
            started = time.monotonic()
            limit, batch = min(self.allowance, len(self._ledger.verdicts) + BACKLOG), {}
            while unsent and unsent[0] < limit and len(batch) < min(BATCH, rate * BATCH_SECONDS):
                piece = self._pieces[number := unsent.popleft()]
                sent = sorters[piece.region].send(str(number), piece.image, {"layout": piece.layout})
                batch[number] = sent.outcome
            if batch:
                await asyncio.wait(batch.values(), timeout=CONFIRM_SECONDS)
            doubtful = [
                n
                for n, sent in batch.items()
                if not sent.done() or sent.result() is not PublishOutcome.CONFIRMED
            ]
            self._ledger.confirmed |= set(batch) - set(doubtful)
            if doubtful:
                self._ledger.resent += len(doubtful)
                unsent.extendleft(reversed(doubtful))
                raise BrokerError("scans were not confirmed")
            await asyncio.sleep(started + max(BATCH_SECONDS, len(batch) / rate) - time.monotonic())

    async def _collect(self, connection) -> None:
        bins = Subscription(channel := await connection.channel())
        channel.raw.add_on_cancel_callback(lambda _: channel.close())
        await channel.call(channel.raw.basic_qos, prefetch_count=BACKLOG)
        regions_queues = (queue for region in self._regions for queue in topology.region_queues(region))
        for queue in (*topology.SHARED_QUEUES, topology.JOURNAL_QUEUE, *regions_queues):
            if queue.exchange != topology.SCANS:
                on_message = partial(self._on_message, bins, queue.name)
                await channel.call(channel.raw.basic_consume, queue.name, on_message)
        raise await asyncio.shield(channel.closed)

    def _on_message(self, bins: Subscription, queue: str, _, method, properties, body) -> None:
        number = int(properties.message_id)
        if queue in (topology.DEAD, topology.UNROUTED):
            self._ledger.set_aside.add(number)
        else:
            self._ledger.note(number, self._pieces[number], json.loads(body), queue == topology.JOURNAL)
        self._last_arrival = time.monotonic()
        bins.receive(method.delivery_tag)
        bins.settle(method.delivery_tag, answered=True)
