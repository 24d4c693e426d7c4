"""One consumer, and the deliveries that it has not yet settled."""

import asyncio

from thapal.broker.channel import Channel


class Subscription:
    """A consumer on a channel of its own, so that a delivery tag can only go back where it came from."""

    def __init__(self, channel: Channel) -> None:
        self.channel = channel
        self.in_hand = 0
        self.confirmed = False  # a queue with no leader leaves the request unanswered
        self.cancelled: asyncio.Future[None] = asyncio.get_running_loop().create_future()
        channel.raw.add_on_cancel_callback(self.on_cancelled)

    def settle(self, delivery_tag: int, answered: bool) -> None:
        self.in_hand -= 1
        if not self.channel.is_open:
            return
        if answered:
            self.channel.raw.basic_ack(delivery_tag)
        else:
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

    def _close_if_done(self) -> None:
        if self.cancelled.done() and not self.in_hand:
            self.channel.close()
