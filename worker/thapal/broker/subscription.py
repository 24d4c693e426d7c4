"""One consumer, and the deliveries that it has not yet settled."""

import asyncio
import math

from thapal.broker.channel import Channel


class Subscription:
    """A consumer on a channel of its own, so that a delivery tag can only go back where it came from."""

    def __init__(self, channel: Channel) -> None:
        self.channel = channel
        self.confirmed = False  # a queue with no leader leaves the request unanswered
        self.cancelled: asyncio.Future[None] = asyncio.get_running_loop().create_future()
        self._unsettled: dict[int, None] = {}  # delivery tags, the oldest first
        self._to_acknowledge: list[int] = []
        channel.raw.add_on_cancel_callback(self.on_cancelled)

    @property
    def in_hand(self) -> int:
        return len(self._unsettled) + len(self._to_acknowledge)

    def receive(self, delivery_tag: int) -> None:
        self._unsettled[delivery_tag] = None

    def settle(self, delivery_tag: int, answered: bool) -> None:
        del self._unsettled[delivery_tag]
        if answered:
            if not self._to_acknowledge:
                asyncio.get_running_loop().call_soon(self._acknowledge)
            self._to_acknowledge.append(delivery_tag)
        elif self.channel.is_open:
            self.channel.raw.basic_reject(delivery_tag, requeue=False)
            self._close_if_done()

    def cancel(self) -> None:
        if self.channel.is_open:
            for consumer_tag in self.channel.raw.consumer_tags:
                self.channel.raw.basic_cancel(consumer_tag, self.on_cancelled)

    def on_cancelled(self, _: object) -> None:
        """The messages in hand are still answered: if their queue was deleted, nobody else has them."""
        if not self.cancelled.done():
            self.cancelled.set_result(None)
        asyncio.get_running_loop().call_soon(self._close_if_done)

    def _acknowledge(self) -> None:
        """One frame covers a tag and all before it, so it serves only up to the oldest that is unsettled."""
        tags, self._to_acknowledge = self._to_acknowledge, []
        if not self.channel.is_open:
            return
        oldest = next(iter(self._unsettled), math.inf)
        if before := [tag for tag in tags if tag < oldest]:
            self.channel.raw.basic_ack(max(before), multiple=True)
        for tag in tags:
            if tag > oldest:
                self.channel.raw.basic_ack(tag)
        self._close_if_done()

    def _close_if_done(self) -> None:
        if self.cancelled.done() and not self.in_hand:
            self.channel.close()
