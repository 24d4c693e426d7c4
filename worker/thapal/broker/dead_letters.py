"""Goes through `thapal.dead` or `thapal.unrouted`. A message leaves only once a copy of it is confirmed."""

import asyncio
import contextlib
from collections.abc import Awaitable, Callable
from typing import Any

from pika.spec import Basic

from thapal.broker.channel import Channel, Message, PublishOutcome
from thapal.broker.connection import Connection
from thapal.broker.dead_letter import DeadLetter
from thapal.broker.failures import Missing, Refused
from thapal.broker.lenient_headers import lenient_headers
from thapal.broker.topology import scan_queue

# Each look counts as a delivery, and RabbitMQ 4 drops a message at 20 unless a policy says otherwise.
RENEW_AFTER_DELIVERIES = 10

Visitor = Callable[[DeadLetter], Awaitable[bool]]  # returns whether the message may now be removed


async def visit(connection: Connection, queue: str, visitor: Visitor, limit: int | None = None) -> None:
    """Shows the visitor each message that is in the queue now, once. Those it does not take stay there."""
    channel = await connection.channel()
    try:
        count = (await channel.depth(queue)).messages
    except Missing:
        return
    publisher = Publisher(connection)
    with lenient_headers():
        for _ in range(min(count, limit or count)):
            fetched = await _fetch(channel, queue)
            if fetched is None:
                break
            tag, letter = fetched
            taken = await visitor(letter)
            if not taken and letter.deliveries >= RENEW_AFTER_DELIVERIES:
                with contextlib.suppress(Refused):  # a user who may only read can still look
                    taken = await publisher.publish(letter.renewed())
            if taken and channel.is_open:
                channel.raw.basic_ack(tag)
    await channel.depth(queue)  # a round trip, so that the acknowledgements have arrived
    channel.close()  # hands back all that was not acknowledged


class Publisher:
    """Has a channel of its own, as an error closes a channel and hands back the letters held on it."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._channel: Channel | None = None

    async def publish(self, message: Message) -> bool:
        return await (await self._open()).publish_and_wait(message) is PublishOutcome.CONFIRMED

    async def requeue(self, letter: DeadLetter) -> str | None:
        """Publishes it where it was first sent. Returns why not, if it could not."""
        if not letter.is_verdict:
            queue = scan_queue(letter.routing_key.encode()[:200].decode(errors="ignore")).name
            try:
                await (await self._open()).depth(queue)
            except Missing:
                return f"there is no queue {queue}; start a worker for that region first"
        return None if await self.publish(letter.requeued()) else "its queue is full or unbound"

    async def _open(self) -> Channel:
        if not (self._channel and self._channel.is_open):
            self._channel = await self._connection.channel()
            await self._channel.use_confirms()
        return self._channel


async def _fetch(channel: Channel, queue: str) -> tuple[int, DeadLetter] | None:
    if not channel.is_open:
        raise await channel.closed
    reply: asyncio.Future[Any] = asyncio.get_running_loop().create_future()

    def on_empty(_: object) -> None:
        reply.set_result(None)

    channel.raw.add_callback(on_empty, [Basic.GetEmpty])
    channel.raw.basic_get(queue, lambda _, *message: reply.set_result(message))
    message = await channel.wait_for(reply)
    channel.raw.remove_callback(on_empty, [Basic.GetEmpty])
    if message is None:
        return None
    method, properties, body = message
    key = method.routing_key
    return method.delivery_tag, DeadLetter(
        queue, key if isinstance(key, str) else key.decode(errors="ignore"), properties, body
    )
