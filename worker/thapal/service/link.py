"""A connection that is made again for ever, and the backoff that every retry uses."""

import asyncio
import random
import time

import structlog

from thapal.service.channel import Channel
from thapal.service.connection import Connection
from thapal.service.failures import Interrupted
from thapal.service.metrics import Metrics
from thapal.settings import Settings

log = structlog.get_logger()

FIRST_DELAY = 0.1
LONGEST_DELAY = 3.0  # a sorter waits about this long, so a longer pause costs mail after the fault is over


class Backoff:
    """Delays that double, with jitter. They start afresh once things have gone well for a while."""

    def __init__(self, longest: float = LONGEST_DELAY) -> None:
        self._longest = longest
        self._delay = FIRST_DELAY
        self._last_wait = 0.0

    async def wait(self) -> None:
        if time.monotonic() - self._last_wait > 2 * self._longest + 10:
            self._delay = FIRST_DELAY
        await asyncio.sleep(random.uniform(self._delay / 2, self._delay))
        self._delay = min(2 * self._delay, self._longest)
        self._last_wait = time.monotonic()


class Link:
    def __init__(self, name: str, settings: Settings, metrics: Metrics) -> None:
        self.name = name
        self._settings = settings
        self._connection: Connection | None = None
        self._changed = asyncio.Event()
        self._losses = metrics.connection_losses.labels(name)
        metrics.connection_up.labels(name).set_function(lambda: self.up)
        metrics.connection_blocked.labels(name).set_function(lambda: self.blocked)

    @property
    def up(self) -> bool:
        return self._connection is not None and self._connection.is_open

    @property
    def blocked(self) -> bool:
        return self._connection is not None and self._connection.blocked

    async def run(self) -> None:
        """Ends only with `Refused`, or when cancelled."""
        backoff = Backoff()
        first_node = 0
        complaint = None
        while True:
            try:
                self._connection = await Connection.open(self._settings, self.name, first_node)
            except Interrupted as error:
                if str(error) != complaint:
                    log.warning("broker_unreachable", connection=self.name, error=(complaint := str(error)))
            else:
                complaint = None
                log.info("connected", connection=self.name, node=self._connection.node)
                self._changed.set()
                loss = await asyncio.shield(self._connection.closed)
                log.warning("connection_lost", connection=self.name, error=str(loss))
                self._losses.inc()
                first_node += 1  # the node that has just failed is the least likely to answer
            await backoff.wait()

    async def channel(self) -> Channel:
        """A new channel, as soon as there is a connection."""
        while self._connection is None or not self._connection.is_open:
            self._changed.clear()
            await self._changed.wait()
        return await self._connection.channel()

    async def close(self) -> None:
        if self._connection:
            await self._connection.close()
