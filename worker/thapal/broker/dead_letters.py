"""Goes through `thapal.dead` or `thapal.unrouted`. A message leaves only once a copy of it is confirmed."""

import asyncio
import contextlib
import math
from collections.abc import Awaitable, Callable
from typing import Any, NamedTuple

from pika.spec import Basic

from thapal.broker.channel import Channel, Message, PublishOutcome
from thapal.broker.connection import Connection
from thapal.broker.dead_letter import DeadLetter
from thapal.broker.failures import Forbidden, Missing, Refused
from thapal.broker.lenient_headers import lenient_headers
from thapal.broker.topology import DEAD, require_queue, scan_queue

_KEEPS_DELIVERY_COUNTS = (4, 3)  # from this release, a scan arrives in thapal.dead with its count

Visitor = Callable[[DeadLetter], Awaitable[bool]]  # returns whether the message may now be removed


async def visit(
    connection: Connection, queue: str, visitor: Visitor, limit: int | None = None, limit_lifted: bool = False
) -> int:
    """Shows the visitor each message that is in the queue now, once. Those it does not take stay there.

    Returns how many are near RabbitMQ's default delivery limit, and could not be replaced by a fresh copy.
    """
    publisher = Publisher(connection)
    seen, worn = 0, 0
    with contextlib.closing(await connection.channel()) as channel, lenient_headers():
        try:
            if not limit_lifted:
                await _refuse_if_a_look_could_drop(connection, queue)
            fetched = await _fetch(channel, queue)
        except Missing:
            return 0
        count = min(fetched.behind + 1, limit or math.inf) if fetched else 0
        while fetched:
            taken = False
            try:
                taken = await visitor(fetched.letter)
            finally:  # an error hands the message back too
                if not taken and fetched.letter.is_worn:
                    with contextlib.suppress(Refused):  # a user who may only read can still look
                        taken = await publisher.publish(fetched.letter.renewed())
                    worn += not taken
                if taken and channel.is_open:
                    channel.raw.basic_ack(fetched.tag)
            seen += 1
            fetched = await _fetch(channel, queue) if seen < count else None
        await channel.call(channel.raw.basic_qos)  # a round trip, so that the acknowledgements have arrived
    return 0 if limit_lifted else worn  # closing the channel handed back all that was not acknowledged


async def _refuse_if_a_look_could_drop(connection: Connection, queue: str) -> None:
    """A message that is past the limit is dropped however it is handed back. Only a fresh copy saves it."""
    if queue != DEAD or connection.broker_version < _KEEPS_DELIVERY_COUNTS:
        return
    with contextlib.closing(await connection.channel()) as channel:
        try:
            # The broker checks the permission at once, and the rollback leaves nothing in the queue.
            await channel.call(channel.raw.tx_select)
            channel.raw.basic_publish(DEAD, "", b"")
            await channel.call(channel.raw.tx_rollback)
        except Forbidden:
            raise Refused(
                f"on this RabbitMQ one look can drop a message from {DEAD}, unless it is replaced by a fresh "
                f"copy. Grant this user write on {DEAD}; or set a policy that lifts the queue's "
                "delivery-limit, and give --limit-lifted"
            ) from None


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
                await require_queue(self._connection, queue)
            except Missing:
                return f"there is no queue {queue}; start a worker for that region first"
        return None if await self.publish(letter.requeued()) else "its queue is full or unbound"

    async def _open(self) -> Channel:
        if not (self._channel and self._channel.is_open):
            self._channel = await self._connection.channel()
            await self._channel.use_confirms()
        return self._channel


class _Fetched(NamedTuple):
    tag: int
    letter: DeadLetter
    behind: int  # messages still in the queue


async def _fetch(channel: Channel, queue: str) -> _Fetched | None:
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
    key = key if isinstance(key, str) else key.decode(errors="ignore")
    letter = DeadLetter(queue, method.exchange, key, properties, body)
    return _Fetched(method.delivery_tag, letter, method.message_count)
