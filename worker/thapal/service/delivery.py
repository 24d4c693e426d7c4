"""One scan, from its delivery to its acknowledgement."""

import time
from functools import partial
from typing import Protocol

import structlog

from thapal.broker.answers import Answer
from thapal.broker.scans import Scan
from thapal.broker.subscription import Subscription
from thapal.service.context import WorkerContext
from thapal.service.deadlines import expiry
from thapal.service.journal import JournalEntry
from thapal.service.outbox import Outbox
from thapal.service.pool.protocol import LoadedRegion
from thapal.verdict import Reason, Verdict

log = structlog.get_logger()


class ServedRegion(Protocol):
    name: str
    loaded: LoadedRegion  # replaced by a reload
    outbox: Outbox
    context: WorkerContext


class Delivery:
    def __init__(
        self, scan: Scan, owner: ServedRegion, subscription: Subscription, delivery_tag: int
    ) -> None:
        self.scan = scan
        self.region = owner.name
        self._owner = owner
        self._subscription = subscription
        self._tag = delivery_tag
        self._received = time.time()
        self._answered = False
        self._journal_entry: JournalEntry | None = None

    @property
    def wanted(self) -> bool:
        """A delivery dies with its channel: the broker hands the scan out again, under another tag."""
        return self._subscription.channel.is_open

    def needs_reading(self, ready_in: float | None = None) -> bool:
        """Answers the scan here and now if it is faulty or late."""
        scan, settings = self.scan, self._owner.context.settings
        if scan.fault:
            self.reject(scan.fault.reason, scan.fault.detail)
        elif scan.deadline_unix_ms and settings.deadlines:
            left_ms = scan.deadline_unix_ms - time.time() * 1000
            if detail := expiry(left_ms, settings.deadline_grace_ms, ready_in):
                self.reject(Reason.EXPIRED, detail)
        return self.wanted and not self._answered

    def reject(self, reason: Reason, detail: str) -> None:
        self.answer(self._owner.loaded.rejection(self.region, reason, detail))

    def answer(self, verdict: Verdict) -> None:
        if self._answered or not self.wanted:
            return
        self._answered = True
        answer, context = Answer(self.scan, verdict, self._received), self._owner.context
        if reply := answer.reply():
            context.replies.send(reply)
        if not self.scan.replay:
            self._owner.outbox.send(self, answer)
            if context.journal:
                self._journal_entry = context.journal.record(answer)
            context.tap.copy(answer)
        elif reply:
            self.acknowledge(answer)
        else:
            log.warning("replay_without_reply_to", id=self.scan.id, region=self.region)
            self._subscription.settle(self._tag, answered=False)

    def acknowledge(self, answer: Answer) -> None:
        """The verdict is safe with the broker. Its journal entry may still be on its way."""
        if (journal := self._owner.context.journal) and self._journal_entry:
            journal.after(self._journal_entry, partial(self._settle, answer))
        else:
            self._settle(answer)

    def _settle(self, answer: Answer) -> None:
        self._subscription.settle(self._tag, answered=True)
        self._owner.context.metrics.count(answer)
        scan, verdict = self.scan, answer.verdict
        (log.debug if scan.replay else log.info)(
            "verdict",
            id=scan.id,
            line=scan.line,
            region=self.region,
            status=verdict.status,
            reason=verdict.reason and verdict.reason.value,
            confidence=verdict.confidence,
            elapsed_ms=verdict.elapsed_ms,
        )
