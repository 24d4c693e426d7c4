"""Serving one region: declaring its queues, and staying subscribed to its scans."""

import asyncio
import contextlib
from functools import partial
from typing import Any

import structlog
from pika.spec import BasicProperties

from thapal.broker import topology
from thapal.broker.backoff import Backoff
from thapal.broker.failures import Interrupted, Missing, Refused
from thapal.broker.scans import parse_scan
from thapal.broker.subscription import Subscription
from thapal.service.context import WorkerContext
from thapal.service.delivery import Delivery
from thapal.service.outbox import Outbox
from thapal.service.pool.protocol import LoadedRegion

log = structlog.get_logger()

PREFETCH_PER_PROCESS = 64
MAX_PREFETCH = 2000


class Region:
    def __init__(self, name: str, loaded: LoadedRegion, context: WorkerContext) -> None:
        self.name = name
        self.loaded = loaded
        self.context = context
        self.outbox = Outbox(name, context.verdicts, context.metrics, self.repair)
        self._subscriptions: list[Subscription] = []
        self._draining = False
        context.metrics.in_flight.labels(name).set_function(lambda: sum(s.in_hand for s in self._open()))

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
                    and not self.context.settings.declare
                ):
                    raise Refused(
                        f"{error}. Run `thapal topology apply`, or leave out --no-declare"
                    ) from None
                if self.context.scans.up and not self._draining:
                    log.warning("subscription_lost", region=self.name, error=str(error))
            await backoff.wait()

    async def prepare(self, loaded: LoadedRegion) -> None:
        """Makes sure that every queue this lexicon needs is there."""
        settings = self.context.settings
        queues = topology.region_queues(self.name, loaded.route_keys, settings.queue_per_route)
        if not settings.declare:
            await topology.verify(self.context.scans, queues)
            return
        with contextlib.closing(await self.context.scans.channel()) as channel:
            await topology.declare(channel, queues)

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
        # Scans that cannot be answered are safest in their queue: each return counts towards their limit.
        while not (self.outbox.flowing or self._draining):
            await asyncio.sleep(0.02)
        channel = await self.context.scans.channel()
        subscription = Subscription(channel)
        prefetch = self.context.settings.prefetch or min(
            PREFETCH_PER_PROCESS * self.context.pool.size, MAX_PREFETCH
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
        subscription.receive(method.delivery_tag)
        delivery = Delivery(
            parse_scan(properties, body, method.redelivered), self, subscription, method.delivery_tag
        )
        if delivery.needs_reading():
            self.context.pool.submit(delivery)

    def _open(self) -> list[Subscription]:
        return [subscription for subscription in self._subscriptions if subscription.channel.is_open]
