"""Sorters' own copies of their verdicts: best effort, where a failure holds up nothing else."""

import asyncio
from collections import deque

import structlog

from thapal.broker.backoff import Backoff
from thapal.broker.channel import Channel, Message
from thapal.broker.failures import Interrupted, Refused
from thapal.broker.reconnecting import ReconnectingConnection
from thapal.service.metrics import Metrics

log = structlog.get_logger()

MAX_WAITING = 2000  # replies kept through a reconnection or an alarm


class Replies:
    def __init__(self, connection: ReconnectingConnection, metrics: Metrics) -> None:
        self._connection = connection
        self._dropped = metrics.replies_dropped
        self._channel: Channel | None = None
        self._waiting: deque[Message] = deque()

    def send(self, reply: Message) -> None:
        self._waiting.append(reply)
        self._flush()
        if len(self._waiting) > MAX_WAITING:
            self._waiting.popleft()
            self._dropped.inc()

    async def keep_open(self) -> None:
        backoff = Backoff()
        while True:
            try:
                channel = self._channel = await self._connection.channel()
                while not channel.closed.done():
                    self._flush()
                    await asyncio.wait([channel.closed], timeout=0.5)
                raise channel.closed.result()
            except (Interrupted, Refused) as error:
                if self._connection.up:
                    self._dropped.inc()
                    log.warning("reply_failed", error=str(error))
            await backoff.wait()

    def _flush(self) -> None:
        channel = self._channel
        while self._waiting and channel and channel.is_open and not self._connection.blocked:
            reply = self._waiting.popleft()
            # Never mandatory: a direct reply would come back even though it was delivered.
            channel.raw.basic_publish(reply.exchange, reply.routing_key, reply.body, reply.properties)
