"""Live verdicts on their way to the ledger's queue. The journal never holds up the mail for long.

A scan is acknowledged once its entry is confirmed. If the journal keeps a scan waiting for a second, or its
queue refuses an entry, scans stop waiting until entries are confirmed promptly again. Meanwhile entries are
kept in memory, up to a limit. Only those that a full queue refuses are dropped at once, and counted.
"""

import asyncio
import contextlib
import time
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

import structlog

from thapal.broker import topology
from thapal.broker.answers import Answer
from thapal.broker.backoff import Backoff
from thapal.broker.channel import Channel, Message, PublishOutcome
from thapal.broker.failures import Forbidden, Interrupted, Oversized, Refused
from thapal.broker.journal import is_audited
from thapal.broker.reconnecting import ReconnectingConnection
from thapal.service.metrics import Metrics
from thapal.settings import Settings

log = structlog.get_logger()

PATIENCE_SECONDS = 1.0  # a line of 14 pieces a second then uses a quarter of one process's prefetch
MAX_PENDING_BYTES = 32 * 2**20  # about an hour of one line's entries
_MAX_UNCONFIRMED = 2000
_REFUSED_CHANNEL_SECONDS = 2.0
ELECTION_SECONDS = 5.0  # a queue that is choosing a leader refuses entries just as a full one does


@dataclass(slots=True, eq=False)
class JournalEntry:
    region: str
    message: Message
    without_image: Message
    made: float = field(default_factory=time.monotonic)
    settled: bool = False


class Journal:
    def __init__(self, connection: ReconnectingConnection, settings: Settings, metrics: Metrics) -> None:
        self._connection = connection
        self._settings = settings
        self._metrics = metrics
        self._channel: Channel | None = None
        self._opened = 0.0
        self._unsent: deque[JournalEntry] = deque()
        self._unconfirmed = 0
        self._window = 0  # one entry tries a new channel, so that a backlog is not sent in vain
        self._pending_bytes = 0
        self._waiting: dict[JournalEntry, tuple[float, Callable[[], None]]] = {}  # the longest wait first
        self._lagging = False
        self._refused_since: float | None = None  # with no entry confirmed since then
        self._full = False
        metrics.journal_pending.set_function(lambda: self.pending)

    @property
    def pending(self) -> int:
        return len(self._unsent) + self._unconfirmed

    @property
    def sending(self) -> bool:
        return self._unconfirmed > 0

    def record(self, answer: Answer) -> JournalEntry:
        plain = answer.journal_entry()
        entry = JournalEntry(answer.verdict.region, plain, plain)
        # Images get only half of the room, so that they do not crowd out the verdicts.
        if answer.verdict.accepted and is_audited(answer.scan.id, self._settings.audit_share):
            if self._pending_bytes < MAX_PENDING_BYTES / 2:
                entry.message = answer.journal_entry(audit=True)
            else:
                self._metrics.audits_skipped.labels(entry.region).inc()
        self._pending_bytes += len(entry.message.body)
        if self._pending_bytes > MAX_PENDING_BYTES:
            self._settle(entry, "dropped")
        else:
            self._unsent.append(entry)
            self._flush()
        return entry

    def after(self, entry: JournalEntry, acknowledge: Callable[[], None]) -> None:
        """Calls `acknowledge` once the entry is safe, or once it is not worth waiting for."""
        if entry.settled or self._lagging:
            acknowledge()
        else:
            self._waiting[entry] = (time.monotonic(), acknowledge)

    async def keep_open(self) -> None:
        backoff = Backoff()
        complaint = None
        while True:
            try:
                with contextlib.closing(await self._connection.channel()) as channel:
                    if self._settings.declare:
                        await topology.declare(channel, [topology.JOURNAL_QUEUE])
                    await channel.use_confirms()
                    self._full = await self._seems_full()
                    self._channel, self._opened, self._window = channel, time.monotonic(), 1
                    self._flush()
                    await channel.watch_confirms(lambda: self._connection.blocked)
            except (Interrupted, Refused) as error:
                if isinstance(error, Oversized):
                    self._drop_largest_image()
                if self._connection.up and str(error) != complaint:
                    log.warning("journal_unavailable", error=(complaint := str(error)))
            await backoff.wait()

    async def limit_waiting(self) -> None:
        while True:
            await asyncio.sleep(PATIENCE_SECONDS / 10)
            longest = next(iter(self._waiting.values()), None)
            if longest and time.monotonic() - longest[0] > PATIENCE_SECONDS:
                self._stop_waiting("its entries are not confirmed")

    async def _seems_full(self) -> bool:
        """It has refused for longer than an election takes, and it holds entries.

        A queue with no leader is reported as empty.
        """
        if self._refused_since is None or time.monotonic() - self._refused_since < ELECTION_SECONDS:
            return False
        with contextlib.closing(await self._connection.channel()) as channel, contextlib.suppress(Forbidden):
            return (await channel.depth(topology.JOURNAL)).messages > 0
        return True

    def _flush(self) -> None:
        channel = self._channel
        while self._unsent and self._unconfirmed < self._window and channel and channel.is_open:
            entry = self._unsent.popleft()
            self._unconfirmed += 1
            channel.publish(entry.message, partial(self._on_outcome, channel, entry))

    def _on_outcome(self, channel: Channel, entry: JournalEntry, outcome: PublishOutcome) -> None:
        self._unconfirmed -= 1
        if outcome in (PublishOutcome.RETURNED, PublishOutcome.UNKNOWN):
            self._unsent.appendleft(entry)
            if channel.is_open:
                channel.close(f"there is no queue {topology.JOURNAL}, or it is not bound")
            return
        if outcome is PublishOutcome.NACKED and not self._full:
            self._unsent.appendleft(entry)
            self._refused_since = self._refused_since or time.monotonic()
            self._stop_waiting("its queue refuses entries")
            channel.close(f"{topology.JOURNAL} is full or has no leader")
            return
        self._window = _MAX_UNCONFIRMED
        if outcome is PublishOutcome.CONFIRMED:
            self._refused_since, self._full = None, False
            self._settle(entry, "written")
            if self._lagging and time.monotonic() - entry.made < PATIENCE_SECONDS / 2:
                self._lagging = False
                log.info("journal_caught_up")
        else:
            self._settle(entry, "dropped")
            # A quorum queue that has refused a channel can go on refusing it when it has room again.
            if not self._unconfirmed and time.monotonic() - self._opened > _REFUSED_CHANNEL_SECONDS:
                channel.close(f"{topology.JOURNAL} is full")
        self._flush()

    def _settle(self, entry: JournalEntry, result: str) -> None:
        entry.settled = True
        self._pending_bytes -= len(entry.message.body)
        self._metrics.count_journal_entry(entry.region, result)
        if waiting := self._waiting.pop(entry, None):
            waiting[1]()

    def _stop_waiting(self, why: str) -> None:
        if not self._lagging:
            log.warning("journal_lagging", cause=why)
        self._lagging = True
        waiting, self._waiting = self._waiting, {}
        for _, acknowledge in waiting.values():
            acknowledge()

    def _drop_largest_image(self) -> None:
        """A scan can fit the broker's limit while its base64 does not."""
        entry = max(self._unsent, key=lambda entry: len(entry.message.body), default=None)
        if entry and entry.message is not entry.without_image:
            self._pending_bytes -= len(entry.message.body) - len(entry.without_image.body)
            entry.message = entry.without_image
            self._metrics.audits_skipped.labels(entry.region).inc()
