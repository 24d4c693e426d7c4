"""One connection to the broker, for asyncio. `ReconnectingConnection` comes back by itself."""

import asyncio
import contextlib
import re
from collections.abc import AsyncIterator
from typing import Any

import pika
from pika.adapters.asyncio_connection import AsyncioConnection

from thapal.broker.channel import Channel
from thapal.broker.endpoints import describe, endpoints
from thapal.broker.failures import Interrupted, Refused, connection_failure
from thapal.errors import BrokerError
from thapal.settings import Settings

CLOSE_SECONDS = 1.5  # under a resource alarm the broker never answers a close


class Connection:
    def __init__(self, endpoint: pika.URLParameters, name: str) -> None:
        loop = asyncio.get_running_loop()
        self.node = describe(endpoint)
        self.blocked = False
        self.closed: asyncio.Future[BrokerError] = loop.create_future()
        self._opened: asyncio.Future[Any] = loop.create_future()
        endpoint.client_properties = {
            "connection_name": f"thapal {name}",
            **(endpoint.client_properties or {}),
        }
        self._raw = AsyncioConnection(endpoint, self._opened.set_result, self._on_end, self._on_end, loop)
        self._raw.add_on_connection_blocked_callback(lambda *_: setattr(self, "blocked", True))
        self._raw.add_on_connection_unblocked_callback(lambda *_: setattr(self, "blocked", False))

    @classmethod
    async def open(cls, settings: Settings, name: str, first_node: int = 0) -> "Connection":
        """Tries each node once."""
        nodes = endpoints(settings)
        failures = []
        for turn in range(len(nodes)):
            connection = cls(nodes[(first_node + turn) % len(nodes)], name)
            await asyncio.wait([connection._opened, connection.closed], return_when=asyncio.FIRST_COMPLETED)
            if not connection.closed.done():
                return connection
            failures.append(connection.closed.result())
        refusal = next((failure for failure in failures if isinstance(failure, Refused)), None)
        raise refusal or Interrupted("; ".join(map(str, failures)))

    @property
    def is_open(self) -> bool:
        return self._raw.is_open

    @property
    def broker_version(self) -> tuple[int, ...]:
        """Its major and minor numbers; empty if it does not say."""
        version = (self._raw.server_properties or {}).get("version", "")
        return tuple(map(int, re.findall(r"\d+", str(version))[:2]))

    async def channel(self) -> Channel:
        if not self.is_open:
            raise Interrupted(f"no connection to {self.node}")
        opened: asyncio.Future[Any] = asyncio.get_running_loop().create_future()
        channel = Channel(self._raw.channel(on_open_callback=opened.set_result), self.node)
        await channel.wait_for(opened, timeout=None)  # an alarm delays it, and heartbeats end a dead link
        return channel

    async def close(self) -> None:
        if self.is_open:
            self._raw.close()
            await asyncio.wait([self.closed], timeout=0 if self.blocked else CLOSE_SECONDS)

    def _on_end(self, _: object, error: BaseException) -> None:
        self.blocked = False
        if not self.closed.done():
            self.closed.set_result(connection_failure(error, self.node))


@contextlib.asynccontextmanager
async def connect(settings: Settings, name: str) -> AsyncIterator[Connection]:
    """A connection for a command that should fail, not wait, when the broker is away."""
    try:
        connection = await Connection.open(settings, name)
    except Interrupted as error:
        raise Interrupted(f"{error}. Check that RabbitMQ is running, and THAPAL_AMQP_URL") from None
    try:
        yield connection
    finally:
        await connection.close()
