"""A region's verdicts on their way to the broker. Each is sent, and sent again, until it is confirmed."""

import asyncio
import itertools
from collections.abc import Awaitable, Callable
from dataclasses import dataclass, replace
from functools import partial

import structlog

from thapal.service.answers import Answer
from thapal.service.channel import Channel, Message, Outcome
from thapal.service.failures import Interrupted, Missing, Oversized
from thapal.service.link import Backoff, Link
from thapal.service.metrics import Metrics
from thapal.service.piece import Piece

log = structlog.get_logger()

CONFIRM_SECONDS = 15  # longer than a leader's election, after which confirms resume by themselves
_ATTEMPTS_A_CHANNEL = 4


@dataclass(slots=True, eq=False)
class _Letter:
    piece: Piece
    answer: Answer
    message: Message


class Outbox:
    def __init__(
        self, region: str, link: Link, metrics: Metrics, repair: Callable[[], Awaitable[None]]
    ) -> None:
        self._region = region
        self._link = link
        self._metrics = metrics
        self._repair = repair  # declares the topology again
        self._channel: Channel | None = None
        self._held: list[_Letter] = []
        self._troubled: set[_Letter] = set()  # held, or sent again and not yet confirmed
        self._trouble = asyncio.Event()
        self._unroutable = False
        metrics.paused.labels(region).set_function(lambda: self.paused)

    @property
    def is_open(self) -> bool:
        return self._channel is not None and self._channel.is_open

    @property
    def paused(self) -> bool:
        return bool(self._troubled)

    def send(self, piece: Piece, answer: Answer) -> None:
        self._publish(_Letter(piece, answer, answer.routed()))

    async def keep_open(self) -> None:
        backoff = Backoff()
        while True:
            try:
                channel = await self._link.channel()
                await channel.use_confirms()
                self._channel = channel
                await self._watch(channel)
            except Interrupted as error:
                if self._link.up:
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
            if attempt % _ATTEMPTS_A_CHANNEL == 0 and channel and channel.oldest_unconfirmed is None:
                channel.close("its verdicts keep being refused")
            await backoff.wait()
            if self._unroutable:
                self._unroutable = False
                await self._repair()
            self._trouble.clear()
            held, self._held = self._held, []
            for letter in held:
                if letter.piece.wanted:
                    self._publish(letter)
                else:
                    self._troubled.discard(letter)

    async def _watch(self, channel: Channel) -> None:
        """Raises when the channel closes, and closes one whose confirms have stopped."""
        oldest = None
        while not channel.closed.done():
            await asyncio.wait([channel.closed], timeout=CONFIRM_SECONDS)
            if oldest is not None and oldest == channel.oldest_unconfirmed and not self._link.blocked:
                channel.close(f"a verdict was not confirmed in {CONFIRM_SECONDS} seconds")
            oldest = None if self._link.blocked else channel.oldest_unconfirmed
        raise channel.closed.result()

    def _publish(self, letter: _Letter) -> None:
        if self._channel and self._channel.is_open:
            self._channel.publish(letter.message, partial(self._on_outcome, letter))
        else:
            self._hold(letter)

    def _on_outcome(self, letter: _Letter, outcome: Outcome) -> None:
        if outcome is Outcome.CONFIRMED:
            letter.piece.acknowledge(letter.answer)
            if letter in self._troubled:
                self._troubled.remove(letter)
                if not self._troubled:
                    log.info("region_resumed", region=self._region)
            return
        if not self._troubled:
            log.warning("region_paused", region=self._region, cause=outcome.value, id=letter.piece.scan.id)
        self._metrics.publish_retries.labels(self._region, outcome).inc()
        self._unroutable |= outcome is Outcome.RETURNED
        self._hold(letter)

    def _hold(self, letter: _Letter) -> None:
        # Its scan stays unacknowledged, so the broker stops delivering once the region's prefetch is used up.
        self._held.append(letter)
        self._troubled.add(letter)
        self._trouble.set()

    def _drop_largest_image(self) -> None:
        """A scan can fit the broker's limit while its base64 does not. The verdict matters more."""
        if letter := max(self._held, key=lambda letter: len(letter.message.body), default=None):
            letter.message = replace(letter.message, body=letter.answer.body)
            log.warning("image_left_out", region=self._region, id=letter.piece.scan.id)
