"""Serving one region: declaring its queues, and staying subscribed to its scans."""

import asyncio
from dataclasses import dataclass
from functools import partial
from typing import Any

import structlog
from pika.spec import BasicProperties

from thapal.service import topology
from thapal.service.channel import Channel
from thapal.service.failures import Interrupted, Missing, Refused
from thapal.service.link import Backoff, Link
from thapal.service.metrics import Metrics
from thapal.service.outbox import Outbox
from thapal.service.piece import Piece
from thapal.service.pool import Pool
from thapal.service.recipe import Loaded
from thapal.service.replies import Replies
from thapal.service.scans import parse_scan
from thapal.service.tap import Tap
from thapal.settings import Settings

log = structlog.get_logger()

PREFETCH_A_PROCESS = 64
MAX_PREFETCH = 2000


@dataclass(frozen=True)
class Shared:
    """What the regions of one worker have in common."""

    settings: Settings
    metrics: Metrics
    pool: Pool
    scans: Link
    verdicts: Link
    replies: Replies
    tap: Tap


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
        """The scans in hand are still answered: if their queue was deleted, nobody else has them."""
        if not self.cancelled.done():
            self.cancelled.set_result(None)
        asyncio.get_running_loop().call_soon(self._close_if_done)

    def _close_if_done(self) -> None:
        if self.cancelled.done() and not self.in_hand:
            self.channel.close()


class Region:
    def __init__(self, name: str, loaded: Loaded, shared: Shared) -> None:
        self.name = name
        self.loaded = loaded
        self.shared = shared
        self.outbox = Outbox(name, shared.verdicts, shared.metrics, self.repair)
        self._subscriptions: list[Subscription] = []
        self._draining = False
        shared.metrics.in_flight.labels(name).set_function(lambda: sum(s.in_hand for s in self._open()))

    @property
    def subscribed(self) -> bool:
        return any(s.confirmed and not s.cancelled.done() for s in self._open())

    @property
    def drained(self) -> bool:
        return not self._open()

    async def consume(self) -> None:
        backoff = Backoff()
        while not self._draining:
            try:
                subscription = await self._subscribe()
                await subscription.channel.wait_for(subscription.cancelled, timeout=None)
                raise Interrupted("the broker cancelled the consumer")
            except Interrupted as error:
                if (
                    isinstance(error, Missing)
                    and not self._subscriptions
                    and not self.shared.settings.declare
                ):
                    raise Refused(
                        f"{error}. Run `thapal topology apply`, or leave out --no-declare"
                    ) from None
                if self.shared.scans.up and not self._draining:
                    log.warning("subscription_lost", region=self.name, error=str(error))
            await backoff.wait()

    async def prepare(self, loaded: Loaded) -> None:
        """Makes sure that every queue this lexicon needs is there."""
        settings = self.shared.settings
        queues = topology.region_queues(self.name, loaded.route_keys, settings.queue_per_route)
        channel = await self.shared.scans.channel()
        try:
            await (topology.declare if settings.declare else topology.verify)(channel, queues)
        finally:
            channel.close()

    async def repair(self) -> None:
        try:
            await self.prepare(self.loaded)
        except Interrupted as error:
            log.warning("topology_not_repaired", region=self.name, error=str(error))

    def resubscribe(self) -> None:
        for subscription in self._open():
            subscription.channel.close("the broker has forgotten the consumer")

    def drain(self) -> None:
        self._draining = True
        for subscription in self._open():
            subscription.cancel()

    async def _subscribe(self) -> Subscription:
        await self.prepare(self.loaded)
        channel = await self.shared.scans.channel()
        subscription = Subscription(channel)
        prefetch = self.shared.settings.prefetch or min(
            PREFETCH_A_PROCESS * self.shared.pool.size, MAX_PREFETCH
        )
        await channel.call(channel.raw.basic_qos, prefetch_count=prefetch)
        if self._draining:
            raise Interrupted("the worker is stopping")
        self._subscriptions = [*self._open(), subscription]
        queue = topology.scan_queue(self.name).name
        await channel.call(channel.raw.basic_consume, queue, partial(self._on_delivery, subscription))
        subscription.confirmed = True
        log.info("subscribed", region=self.name, queue=queue, prefetch=prefetch)
        return subscription

    def _on_delivery(
        self, subscription: Subscription, _: object, method: Any, properties: BasicProperties, body: bytes
    ) -> None:
        subscription.in_hand += 1
        piece = Piece(
            parse_scan(properties, body, method.redelivered), self, subscription, method.delivery_tag
        )
        if piece.needs_reading():
            self.shared.pool.submit(piece)

    def _open(self) -> list[Subscription]:
        return [subscription for subscription in self._subscriptions if subscription.channel.is_open]
