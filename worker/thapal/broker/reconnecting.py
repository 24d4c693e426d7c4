"""A connection that is made again for ever."""

import asyncio
from collections.abc import Callable

import structlog

from thapal.broker.backoff import Backoff
from thapal.broker.channel import Channel
from thapal.broker.connection import Connection
from thapal.broker.failures import Interrupted
from thapal.settings import Settings

log = structlog.get_logger()


class ReconnectingConnection:
    def __init__(self, name: str, settings: Settings) -> None:
        self.name = name
        self.on_loss: Callable[[], None] = lambda: None
        self._settings = settings
        self._connection: Connection | None = None
        self._changed = asyncio.Event()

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
                self.on_loss()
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
