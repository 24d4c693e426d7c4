"""A region's verdicts on their way to the broker. Each is sent, and sent again, until it is confirmed."""

import asyncio
import itertools
from collections.abc import Awaitable, Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Protocol

import structlog

from thapal.broker.answers import Answer
from thapal.broker.backoff import Backoff
from thapal.broker.channel import Channel, Message, PublishOutcome
from thapal.broker.failures import Interrupted, Missing, Oversized
from thapal.broker.reconnecting import ReconnectingConnection
from thapal.broker.scans import Scan
from thapal.service.metrics import Metrics

log = structlog.get_logger()

_ATTEMPTS_PER_CHANNEL = 4
_FAILURES_OF_A_PROBE = 2  # one may be only a lost connection


class Unacknowledged(Protocol):
    """A delivery that waits for its verdict to be confirmed."""

    scan: Scan

    @property
    def wanted(self) -> bool: ...

    def acknowledge(self, answer: Answer) -> None: ...


@dataclass(slots=True, eq=False)
class _Outgoing:
    delivery: Unacknowledged
    answer: Answer
    message: Message
    failures: int = 0


class Outbox:
    def __init__(
        self,
        region: str,
        connection: ReconnectingConnection,
        metrics: Metrics,
        repair: Callable[[], Awaitable[None]],
    ) -> None:
        self._region = region
        self._connection = connection
        self._metrics = metrics
        self._repair = repair  # declares the topology again
        self._channel: Channel | None = None
        self._held: list[_Outgoing] = []
        self._troubled: set[_Outgoing] = set()  # held, or sent again and not yet confirmed
        self._trouble = asyncio.Event()
        self._unroutable = False
        metrics.paused.labels(region).set_function(lambda: self.paused)

    @property
    def is_open(self) -> bool:
        return self._channel is not None and self._channel.is_open

    @property
    def paused(self) -> bool:
        return bool(self._troubled)

    @property
    def flowing(self) -> bool:
        """Whether the broker takes verdicts now."""
        return self.is_open and not self.paused and not self._connection.blocked

    def send(self, delivery: Unacknowledged, answer: Answer) -> None:
        self._publish(_Outgoing(delivery, answer, answer.routed()))

    async def keep_open(self) -> None:
        backoff = Backoff()
        while True:
            try:
                channel = await self._connection.channel()
                await channel.use_confirms()
                self._channel = channel
                await channel.watch_confirms(lambda: self._connection.blocked)
            except Interrupted as error:
                if self._connection.up:
                    log.warning("verdict_channel_closed", region=self._region, error=str(error))
                self._unroutable |= isinstance(error, Missing)
                if isinstance(error, Oversized):
                    self._drop_largest_image()
            await backoff.wait()

    async def retry(self) -> None:
        backoff = Backoff()
        for attempt in itertools.count(1):
            await self._trouble.wait()
            channel = self._channel
            # A quorum queue that has refused a channel goes on refusing it after its length limit is lifted.
            if attempt % _ATTEMPTS_PER_CHANNEL == 0 and channel and channel.oldest_unconfirmed is None:
                channel.close("its verdicts keep being refused")
            await backoff.wait()
            if self._unroutable:
                self._unroutable = False
                await self._repair()
            self._trouble.clear()
            held, self._held = self._held, []
            # A long pause outlasts the broker's consumer timeout, and the scans go back to their queue.
            # One of their verdicts is still tried, as nothing else would show when the pause is over.
            probe = next((one for one in held if one.failures >= _FAILURES_OF_A_PROBE), None)
            for outgoing in held:
                if outgoing.delivery.wanted or outgoing is probe:
                    self._publish(outgoing)
                else:
                    self._troubled.discard(outgoing)

    def _publish(self, outgoing: _Outgoing) -> None:
        if self._channel and self._channel.is_open:
            self._channel.publish(outgoing.message, partial(self._on_outcome, outgoing))
        else:
            self._hold(outgoing)

    def _on_outcome(self, outgoing: _Outgoing, outcome: PublishOutcome) -> None:
        if outcome is PublishOutcome.CONFIRMED:
            outgoing.delivery.acknowledge(outgoing.answer)
            if outgoing in self._troubled:
                self._troubled.remove(outgoing)
                if not self._troubled:
                    log.info("region_resumed", region=self._region)
            return
        if not self._troubled:
            log.warning(
                "region_paused", region=self._region, cause=outcome.value, id=outgoing.delivery.scan.id
            )
        outgoing.failures += 1
        self._metrics.publish_retries.labels(self._region, outcome).inc()
        self._unroutable |= outcome is PublishOutcome.RETURNED
        self._hold(outgoing)

    def _hold(self, outgoing: _Outgoing) -> None:
        # Its scan stays unacknowledged, so the broker stops delivering once the region's prefetch is used up.
        self._held.append(outgoing)
        self._troubled.add(outgoing)
        self._trouble.set()

    def _drop_largest_image(self) -> None:
        """A scan can fit the broker's limit while its base64 does not. The verdict matters more."""
        if outgoing := max(self._held, key=lambda outgoing: len(outgoing.message.body), default=None):
            outgoing.message = replace(outgoing.message, body=outgoing.answer.body)
            log.warning("image_left_out", region=self._region, id=outgoing.delivery.scan.id)
