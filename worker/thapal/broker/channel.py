"""A pika channel for asyncio: requests are awaited, while deliveries and confirms stay plain callbacks."""

import asyncio
from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum
from itertools import takewhile
from typing import Any, NoReturn

import pika.channel
from pika.spec import Basic, BasicProperties

from thapal.broker.failures import Interrupted, channel_failure
from thapal.errors import BrokerError

REQUEST_SECONDS = 30  # electing a queue's leader can take several
CONFIRM_SECONDS = 15  # longer than a leader's election, after which confirms resume by themselves
SLOWEST_UPLOAD = 10_000  # bytes a second. A message cannot be confirmed before it has arrived


class PublishOutcome(StrEnum):
    CONFIRMED = "confirmed"
    NACKED = "nacked"  # a queue was full, or failed
    RETURNED = "returned"  # no queue took it
    UNKNOWN = "unknown"  # the channel closed first


@dataclass(frozen=True, slots=True)
class Message:
    exchange: str
    routing_key: str
    body: bytes
    properties: BasicProperties

    @property
    def upload_seconds(self) -> float:
        """The longest that it may take to reach the broker."""
        return len(self.body) / SLOWEST_UPLOAD


@dataclass(frozen=True)
class Depth:
    messages: int
    consumers: int


class Channel:
    def __init__(self, raw: pika.channel.Channel, node: str) -> None:
        self.raw = raw
        self.closed: asyncio.Future[BrokerError] = asyncio.get_running_loop().create_future()
        self.published = 0
        self._unconfirmed: dict[int, tuple[Message, Callable[[PublishOutcome], None]]] = {}
        self._returned: set[int] = set()
        raw.add_on_close_callback(lambda _, error: self._end(channel_failure(error, node)))

    @property
    def is_open(self) -> bool:
        return self.raw.is_open and not self.closed.done()

    @property
    def oldest_unconfirmed(self) -> int | None:
        return next(iter(self._unconfirmed), None)

    async def call(self, method: Callable[..., Any], *arguments: Any, **options: Any) -> Any:
        """Calls a method of `raw`, and returns the broker's reply."""
        reply: asyncio.Future[Any] = asyncio.get_running_loop().create_future()
        if self.is_open:
            method(*arguments, **options, callback=reply.set_result)
        return (await self.wait_for(reply)).method

    async def wait_for(self, reply: asyncio.Future[Any], timeout: float | None = REQUEST_SECONDS) -> Any:
        """The future's result, unless the channel closes first."""
        await asyncio.wait([reply, self.closed], timeout=timeout, return_when=asyncio.FIRST_COMPLETED)
        if reply.done():
            return reply.result()
        self.close(f"the broker did not answer in {round(timeout or 0, 1):g} seconds")
        raise self.closed.result()

    async def depth(self, queue: str) -> Depth:
        reply = await self.call(self.raw.queue_declare, queue, passive=True)
        return Depth(reply.message_count, reply.consumer_count)

    async def use_confirms(self) -> None:
        self.raw.add_on_return_callback(self._on_return)
        await self.call(self.raw.confirm_delivery, self._on_confirm)

    def publish(self, message: Message, on_outcome: Callable[[PublishOutcome], None]) -> None:
        """Publishes without waiting, after `use_confirms`. `on_outcome` is called exactly once."""
        if not self.is_open:
            on_outcome(PublishOutcome.UNKNOWN)
            return
        self.raw.basic_publish(
            message.exchange, message.routing_key, message.body, message.properties, mandatory=True
        )
        self.published += 1
        self._unconfirmed[self.published] = (message, on_outcome)

    async def publish_and_wait(self, message: Message) -> PublishOutcome:
        settled: asyncio.Future[PublishOutcome] = asyncio.get_running_loop().create_future()
        self.publish(message, settled.set_result)
        outcome: PublishOutcome = await self.wait_for(settled, REQUEST_SECONDS + message.upload_seconds)
        if outcome is PublishOutcome.UNKNOWN:
            raise await asyncio.shield(self.closed)
        return outcome

    async def watch_confirms(self, blocked: Callable[[], bool]) -> NoReturn:
        """Raises when the channel closes, and closes it if confirms stop while the broker has no alarm."""
        while not self.closed.done():
            oldest = None if blocked() else self.oldest_unconfirmed
            patience = CONFIRM_SECONDS + (self._unconfirmed[oldest][0].upload_seconds if oldest else 0)
            await asyncio.wait([self.closed], timeout=patience)
            if oldest and oldest == self.oldest_unconfirmed and not blocked():
                self.close(f"a message was not confirmed in {patience:.0f} seconds")
        raise self.closed.result()

    def close(self, why: str = "the channel was closed") -> None:
        """Takes effect at once here, whether or not the broker is still listening."""
        if self.raw.is_open or self.raw.is_opening:
            self.raw.close()
        self._end(Interrupted(why))

    def _end(self, error: BrokerError) -> None:
        if not self.closed.done():
            self.closed.set_result(error)
            unconfirmed, self._unconfirmed = self._unconfirmed, {}
            for _, on_outcome in unconfirmed.values():
                on_outcome(PublishOutcome.UNKNOWN)

    def _on_return(self, _: object, method: Basic.Return, __: object, body: bytes) -> None:
        # A return has no number, and is followed by an ack. Equal messages share a fate, so any will do.
        for number, (message, _) in self._unconfirmed.items():
            if number not in self._returned and (message.routing_key, message.body) == (
                method.routing_key,
                body,
            ):
                self._returned.add(number)
                return

    def _on_confirm(self, frame: Any) -> None:
        last = frame.method.delivery_tag
        numbers = list(takewhile(lambda n: n <= last, self._unconfirmed)) if frame.method.multiple else [last]
        outcome = PublishOutcome.CONFIRMED if isinstance(frame.method, Basic.Ack) else PublishOutcome.NACKED
        for number in numbers:
            if entry := self._unconfirmed.pop(number, None):
                entry[1](PublishOutcome.RETURNED if number in self._returned else outcome)
                self._returned.discard(number)
