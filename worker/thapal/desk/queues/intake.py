"""Moves one queue's messages into the store. A message is acknowledged only once it is committed."""

import asyncio
from collections.abc import Awaitable, Callable, Sequence

import structlog
from pika.spec import Basic, BasicProperties

from thapal.broker.backoff import Backoff
from thapal.broker.channel import Channel
from thapal.broker.failures import Interrupted, Missing, Refused
from thapal.broker.reconnecting import ReconnectingConnection
from thapal.desk.store import StoreUnavailable

log = structlog.get_logger()

ABSENT_SECONDS = 10  # between looks for a queue that need not exist

Delivery = tuple[BasicProperties, bytes]


class Intake:
    def __init__(
        self,
        queue: str,
        connection: ReconnectingConnection,
        *,
        batch: int,
        gather_seconds: float,
        is_required: bool,
        prepare: Callable[[], Awaitable[None]],
        keep: Callable[[Sequence[Delivery]], None],
    ) -> None:
        self.queue = queue
        self.is_required = is_required
        self._connection = connection
        self._batch = batch
        self._gather_seconds = gather_seconds  # to wait for a batch to fill
        self._prepare = prepare
        self._keep = keep  # commits them; it is called in a thread
        self._channel: Channel | None = None

    @property
    def is_consuming(self) -> bool:
        return self._channel is not None and self._channel.is_open

    async def run(self) -> None:
        backoff = Backoff()
        while True:
            try:
                await self._prepare()
                await self._consume(await self._connection.channel())
            except (Interrupted, Refused) as error:
                if isinstance(error, Missing | Refused) and not self.is_required:
                    await asyncio.sleep(ABSENT_SECONDS)
                elif isinstance(error, Refused):
                    raise
                elif self._connection.up:
                    log.warning("subscription_lost", queue=self.queue, error=str(error))
            await backoff.wait()

    async def _consume(self, channel: Channel) -> None:
        waiting: list[tuple[int, Delivery]] = []
        stirred = asyncio.Event()

        def on_message(_: object, method: Basic.Deliver, properties: BasicProperties, body: bytes) -> None:
            waiting.append((method.delivery_tag or 0, (properties, body)))
            stirred.set()

        def on_cancel(_: object) -> None:
            channel.close("the broker cancelled the consumer")

        channel.closed.add_done_callback(lambda _: stirred.set())
        channel.raw.add_on_cancel_callback(on_cancel)
        await channel.call(channel.raw.basic_qos, prefetch_count=2 * self._batch)
        await channel.call(channel.raw.basic_consume, self.queue, on_message)
        self._channel = channel
        # What is in hand is kept even if the channel closes: its queue may have been deleted.
        while waiting or not channel.closed.done():
            if not waiting:
                stirred.clear()
                await stirred.wait()
                continue
            if len(waiting) < self._batch:
                await asyncio.sleep(self._gather_seconds)
            tags, deliveries = zip(*waiting[: self._batch], strict=True)
            await self._commit(deliveries)
            del waiting[: len(tags)]
            if channel.is_open:
                channel.raw.basic_ack(tags[-1], multiple=True)
        raise channel.closed.result()

    async def _commit(self, deliveries: Sequence[Delivery]) -> None:
        """Holds them while the store is away. Giving them back would use up their delivery limit."""
        backoff = Backoff()
        while True:
            try:
                return await asyncio.to_thread(self._keep, deliveries)
            except StoreUnavailable:
                await backoff.wait()
