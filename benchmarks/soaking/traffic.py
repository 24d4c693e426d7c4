"""A sorter that sends each scan until it is confirmed, and bins that empty every queue, through any fault."""

import asyncio
import contextlib
import json
import time
from collections import deque
from functools import partial

from benchmarks.soaking.ledger import Ledger
from thapal.broker import topology
from thapal.broker.channel import PublishOutcome
from thapal.broker.connection import connect
from thapal.broker.sorter import Sorter
from thapal.demo.sorting import samples
from thapal.errors import BrokerError
from thapal.settings import Settings

WINDOW = 200  # unconfirmed scans
CONFIRM_SECONDS = 30
QUIET_SECONDS = 3


class Traffic:
    def __init__(self, settings: Settings, region: str, ledger: Ledger) -> None:
        self.allowance = 0  # scans that may be sent so far
        self._settings = settings
        self._region = region
        self._ledger = ledger
        self._images = [
            (sample.file, sample.path.read_bytes()) for sample in samples() if sample.layout == "name"
        ]
        self._last_arrival = time.monotonic()

    @contextlib.asynccontextmanager
    async def running(self):
        collecting = asyncio.create_task(self._persist(self._collect))
        try:
            yield
        finally:
            collecting.cancel()

    async def send(self, scans: int, rate: float) -> None:
        await self._persist(partial(self._send, deque(range(scans)), rate))

    async def wait_until_quiet(self) -> None:
        while time.monotonic() - self._last_arrival < QUIET_SECONDS:
            await asyncio.sleep(0.1)

    async def _persist(self, job) -> None:
        while True:
            with contextlib.suppress(BrokerError):
                async with connect(self._settings, "soak") as connection:
                    return await job(connection)
            await asyncio.sleep(0.5)

    async def _send(self, unsent: deque[int], rate: float, connection) -> None:
        sorter = await Sorter.open(connection, self._region, replies=False)
        while unsent:
            started = time.monotonic()
            batch = {}
            while unsent and unsent[0] < self.allowance and len(batch) < min(WINDOW, rate / 10):
                number = unsent.popleft()
                batch[number] = sorter.send(str(number), self._image(number)[1]).outcome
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
            await asyncio.sleep(started + 0.1 - time.monotonic())

    async def _collect(self, connection) -> None:
        channel = await connection.channel()
        channel.raw.add_on_cancel_callback(lambda _: channel.close())
        await channel.call(channel.raw.basic_qos, prefetch_count=WINDOW)
        for queue in (*topology.SHARED_QUEUES, *topology.region_queues(self._region)):
            if queue.exchange != topology.SCANS:
                await channel.call(channel.raw.basic_consume, queue.name, partial(self._on_message, queue))
        raise await asyncio.shield(channel.closed)

    def _on_message(self, queue, channel, method, properties, body) -> None:
        number = int(properties.message_id)
        if queue in topology.SHARED_QUEUES:
            self._ledger.set_aside.add(number)
        else:
            self._ledger.note(number, self._image(number)[0], json.loads(body))
        self._last_arrival = time.monotonic()
        channel.basic_ack(method.delivery_tag)

    def _image(self, number: int) -> tuple[str, bytes]:
        return self._images[number % len(self._images)]
