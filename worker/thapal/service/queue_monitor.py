"""Looks at the queues every few seconds: for the backlog metrics, and for faults that send no signal."""

import asyncio
import contextlib
import time
from collections import Counter
from collections.abc import Sequence

import structlog

from thapal.broker import topology
from thapal.broker.channel import Channel, Depth
from thapal.broker.failures import Forbidden, Interrupted, Missing, Refused
from thapal.broker.reconnecting import ReconnectingConnection
from thapal.service.metrics import Metrics
from thapal.service.region import Region

log = structlog.get_logger()

POLL_SECONDS = 2.0
ASK_AGAIN_SECONDS = 600  # after a refusal, as the broker logs each one as an error
_POLLS_WITH_NO_CONSUMER = 3  # one or two may fall in a leader's election


class QueueMonitor:
    def __init__(
        self, regions: Sequence[Region], connection: ReconnectingConnection, metrics: Metrics
    ) -> None:
        self._regions = regions
        self._connection = connection
        self._metrics = metrics
        self._channel: Channel | None = None
        self._unseen: Counter[str] = Counter()
        self._unrouted = 0
        self._refused_at: dict[str, float] = {}  # by queue or exchange

    async def run(self) -> None:
        while True:
            await asyncio.sleep(POLL_SECONDS if self._channel else POLL_SECONDS / 10)
            serving = [region for region in self._regions if region.subscribed]
            for region in serving:
                await self._look_at(region)
            if serving:
                await self._check_exchange(serving)
                await self._measure(serving[0], "", "dead", topology.DEAD)
                await self._check_unrouted(serving)
                if serving[0].context.journal:
                    await self._measure(None, "", "journal", topology.JOURNAL)

    async def _check_unrouted(self, regions: Sequence[Region]) -> None:
        """The queues of single routes are not polled, so a deleted one shows only as arrivals here."""
        if depth := await self._measure(regions[0], "", "unrouted", topology.UNROUTED):
            grown, self._unrouted = depth.messages > self._unrouted, depth.messages
            if grown and regions[0].context.settings.queue_per_route:
                for region in regions:
                    await region.repair()

    async def _check_exchange(self, regions: Sequence[Region]) -> None:
        """If the scans' exchange is deleted, consumers are told nothing and simply get no more."""
        if not self._may_ask(topology.SCANS):
            return
        with contextlib.suppress(Interrupted, Refused):
            channel = await self._open()
            try:
                await channel.call(channel.raw.exchange_declare, topology.SCANS, passive=True)
            except Forbidden:
                self._note_refusal(topology.SCANS)
            except Missing:
                for region in regions:
                    await region.repair()

    def _may_ask(self, name: str) -> bool:
        return name not in self._refused_at or time.monotonic() - self._refused_at[name] > ASK_AGAIN_SECONDS

    def _note_refusal(self, name: str) -> None:
        """From RabbitMQ 4.2.6, looking needs a permission that a worker can do without."""
        if name not in self._refused_at:
            log.info("not_monitored", name=name, cause="this user may not look at it")
        self._refused_at[name] = time.monotonic()

    async def _open(self) -> Channel:
        if not (self._channel and self._channel.is_open):
            self._channel = await self._connection.channel()
        return self._channel

    async def _look_at(self, region: Region) -> None:
        name = region.name
        # Subscribing anew declares this queue. If it were back before the broker had cancelled the consumer,
        # the broker would keep that consumer, and deliver nothing to it.
        scans = await self._measure(None, name, "scans", topology.scan_queue(name).name)
        self._unseen[name] = self._unseen[name] + 1 if scans and not scans.consumers else 0
        if self._unseen[name] >= _POLLS_WITH_NO_CONSUMER:
            self._unseen[name] = 0
            region.resubscribe()
        await self._measure(region, name, "rejected", topology.rejected_queue(name).name)
        if not region.context.settings.queue_per_route:  # hundreds of queues are for the broker to report
            await self._measure(region, name, "accepted", topology.accepted_queues(name, (), False)[0].name)

    async def _measure(self, region: Region | None, label: str, kind: str, queue: str) -> Depth | None:
        """A missing queue counts as empty, and the region declares its topology again."""
        if not self._may_ask(queue):
            return None
        try:
            depth = await (await self._open()).depth(queue)
        except (Interrupted, Refused) as error:
            for gauge in (self._metrics.queue_messages, self._metrics.queue_consumers):
                with contextlib.suppress(KeyError):
                    gauge.remove(label, kind)
            if isinstance(error, Forbidden):
                self._note_refusal(queue)
            elif isinstance(error, Missing):
                if region:
                    await region.repair()
                return Depth(0, 0)
            return None
        self._metrics.queue_messages.labels(label, kind).set(depth.messages)
        self._metrics.queue_consumers.labels(label, kind).set(depth.consumers)
        return depth
