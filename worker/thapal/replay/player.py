"""Sends on schedule whether or not answers come, and times each answer from when its piece was due.

A sender that waited for answers would slow down with the system, and hide the very delay it was looking for.
"""

import asyncio
import math
import secrets
import time
from functools import partial
from typing import Any

from thapal.broker.channel import PublishOutcome
from thapal.broker.sorter import Sorter
from thapal.replay.findings import ReplayFindings
from thapal.replay.plan import ReplayPlan, Schedule
from thapal.replay.recording import verdict_of
from thapal.replay.sources import Item
from thapal.replay.timing import TimedStretch
from thapal.verdict import Reason

MAX_WAITING_BYTES = 2**30  # of scans with no verdict yet, which this process and the broker both hold
_LONGEST_NAP = 0.05


class Player:
    def __init__(self, plan: ReplayPlan) -> None:
        self.run = secrets.token_hex(4)
        self.stretches: list[TimedStretch] = []
        self.findings = ReplayFindings()
        self.sent = self.answered = self.refused = 0
        self.stopped: str | None = None  # why, if it was cut short
        self._plan = plan
        self._patience = plan.timeout
        self._began = self._last_news = math.nan
        self._waiting_bytes = 0

    @property
    def waiting(self) -> int:
        return max(0, self.sent - self.answered - self.refused)

    def stop(self, why: str) -> None:
        """Sends no more, but still waits for what is under way."""
        self.stopped = self.stopped or why

    def interrupt(self) -> None:
        if self.stopped:
            self._patience = 0
        self.stop("it was interrupted")

    async def play(self, sorter: Sorter, schedule: Schedule, stretch: TimedStretch, step: int = 0) -> None:
        """A `step` of a ramp, that many pieces long, is given up once it cannot meet its goal."""
        self.stretches.append(stretch)
        start = math.nan
        for offset, item in schedule:
            if not stretch.sent:  # only now, as reading the first piece may have taken a while
                start = time.monotonic()
                self._began = self._began if self.sent else start
            await self._nap_until(start + offset)
            self._check(sorter)
            if self.stopped or (step and not stretch.can_meet_goal(step)):
                break
            self._send(sorter, item, start + offset, stretch)
        while self.waiting and sorter.channel.is_open and time.monotonic() - self._last_news < self._patience:
            await asyncio.sleep(_LONGEST_NAP / 5)
        if not sorter.channel.is_open:
            self._check(sorter)

    async def _nap_until(self, due: float) -> None:
        await asyncio.sleep(0)  # answers are timed as they come, even while sending is behind
        while not self.stopped and (left := due - time.monotonic()) > 0:
            await asyncio.sleep(min(left, _LONGEST_NAP))

    def _check(self, sorter: Sorter) -> None:
        if sorter.channel.closed.done():
            self.stop(str(sorter.channel.closed.result()))
        elif self.refused:
            self.stop("the broker refused a scan, as its queue is full or unbound")
        elif (
            self.waiting > self._plan.backlog_limit
        ):  # sooner than the queue shows it, and with what workers hold
            self.stop(f"the backlog of {self.waiting:,} is past the limit of {self._plan.backlog_limit:,}")
        elif self._waiting_bytes > MAX_WAITING_BYTES:
            self.stop(f"a gigabyte of scans ({self.waiting:,}) was waiting for verdicts")

    def _send(self, sorter: Sorter, item: Item, due: float, stretch: TimedStretch) -> None:
        self._last_news = time.monotonic()
        lag = self._last_news - due
        allowance_ms = self._plan.deadline_ms or item.allowance_ms
        headers = {**item.headers, "replay": self.run}
        if self._plan.layout:
            headers["layout"] = self._plan.layout
        if allowance_ms is not None:
            headers["deadline_unix_ms"] = round((time.time() - lag) * 1000 + allowance_ms)
            self.findings.with_deadline += allowance_ms > 0
        self.sent += 1
        self._waiting_bytes += len(item.image)
        number = stretch.add_sent(due - self._began, lag * 1000)
        sent = sorter.send(f"replay-{self.run}-{self.sent}", item.image, headers)
        sent.outcome.add_done_callback(self._on_outcome)
        sent.verdict.add_done_callback(partial(self._on_verdict, stretch, number, item, allowance_ms))

    def _on_outcome(self, outcome: asyncio.Future[PublishOutcome]) -> None:
        self.refused += outcome.result() in (PublishOutcome.NACKED, PublishOutcome.RETURNED)

    def _on_verdict(
        self,
        stretch: TimedStretch,
        number: int,
        item: Item,
        allowance_ms: float | None,
        message: asyncio.Future[dict[str, Any]],
    ) -> None:
        self._last_news = time.monotonic()
        latency_ms = (self._last_news - self._began - stretch.due[number]) * 1000
        verdict = verdict_of(message.result())
        had_time = allowance_ms is not None and allowance_ms > 0  # some were recorded already late
        self.answered += 1
        self._waiting_bytes -= len(item.image)
        expired = had_time and verdict.reason is Reason.EXPIRED
        late = allowance_ms is not None and latency_ms > allowance_ms
        stretch.add_answer(number, latency_ms, expired)
        self.findings.add(item, verdict, late)
        self.findings.in_time += had_time and not (expired or late)
