"""Shares scans among the recognition processes. One that crashes or hangs costs one scan a rejection."""

import asyncio
from collections import deque
from dataclasses import dataclass, field
from functools import partial
from typing import Protocol

import structlog

from thapal.broker.backoff import Backoff
from thapal.broker.scans import Scan
from thapal.errors import ThapalError
from thapal.service.metrics import Metrics
from thapal.service.pool.generation import Generation, start_generation
from thapal.service.pool.process import RecognitionProcess
from thapal.verdict import Reason, Verdict

log = structlog.get_logger()

# Under a backlog a process is given several scans ahead, and its verdicts are collected in batches: waking
# for each one costs this process, and the broker, about twice the CPU.
DEPTH = 32
GATHER_SECONDS = 0.04
TICK_SECONDS = 0.1
_TICKS_BEFORE_SHARING = 3


class ReadingJob(Protocol):
    region: str
    scan: Scan

    def needs_reading(self) -> bool:
        """False once it is answered, or no longer wanted."""

    def answer(self, verdict: Verdict) -> None: ...

    def reject(self, reason: Reason, detail: str) -> None: ...


@dataclass(eq=False)
class _Slot:
    process: RecognitionProcess
    jobs: deque[ReadingJob] = field(default_factory=deque)  # the first is being read
    stalled_ticks: int = 0  # ticks, not seconds, so that a pause of the whole machine is not a hang
    retired: bool = False
    hung: bool = False


class ProcessPool:
    def __init__(self, size: int, metrics: Metrics) -> None:
        self.size = size
        self._metrics = metrics
        self._generation: Generation | None = None
        self._slots: list[_Slot] = []
        self._waiting: dict[
            str, deque[ReadingJob]
        ] = {}  # by region, in the order of their turns; none is empty
        self._vacancy = asyncio.Event()
        self._dispatch_due = False
        metrics.processes.set_function(lambda: self.serving)

    @property
    def serving(self) -> int:
        return sum(not slot.retired for slot in self._slots)

    def switch_to(self, generation: Generation) -> None:
        """Gives all further scans to this generation. The one before finishes what it has, and leaves."""
        for slot in self._slots:
            slot.retired = True
            if not slot.jobs:
                slot.process.kill()
        self._generation = generation
        self._add_slots(generation)

    def submit(self, job: ReadingJob) -> None:
        self._waiting.setdefault(job.region, deque()).append(job)
        if not self._dispatch_due:  # once for all the deliveries of one read
            self._dispatch_due = True
            asyncio.get_running_loop().call_soon(self._dispatch)

    async def watch(self, scan_timeout: float) -> None:
        while True:
            await asyncio.sleep(TICK_SECONDS)
            for slot in self._slots:
                slot.stalled_ticks = slot.stalled_ticks + 1 if slot.jobs else 0
                if slot.stalled_ticks == _TICKS_BEFORE_SHARING:
                    self._share(slot)
                if (slot.stalled_ticks - 1) * TICK_SECONDS >= scan_timeout:
                    slot.hung = True
                    slot.process.kill()

    async def replace_the_dead(self) -> None:
        backoff = Backoff()
        while await self._vacancy.wait():
            self._vacancy.clear()
            while (current := self._generation) and self.serving < self.size:
                try:
                    generation = await start_generation(current.spec, self.size - self.serving)
                except ThapalError as error:
                    log.error("process_not_replaced", error=str(error))
                    await backoff.wait()
                    continue
                if current is self._generation:
                    self._add_slots(generation)
                else:
                    generation.stop()  # a reload overtook it

    def close(self) -> None:
        for slot in self._slots:
            slot.process.on_end = lambda: None
            slot.process.reap()

    def _add_slots(self, generation: Generation) -> None:
        for process in generation.processes:
            if process.ended:
                self._vacancy.set()
                continue
            self._slots.append(slot := _Slot(process))
            process.on_verdicts = partial(self._on_verdicts, slot)
            process.on_end = partial(self._on_end, slot)
        self._dispatch()

    def _dispatch(self) -> None:
        self._dispatch_due = False
        batches: dict[_Slot, list[object]] = {
            slot: []
            for slot in self._slots
            if not (slot.retired or slot.hung or slot.process.ended)
            and slot.stalled_ticks < _TICKS_BEFORE_SHARING
        }
        while self._waiting and batches:
            slot = min(batches, key=lambda slot: len(slot.jobs))
            if len(slot.jobs) >= DEPTH:
                break
            job = self._next_job()
            if job.needs_reading() and job not in slot.jobs:
                slot.jobs.append(job)
                batches[slot].append((job.region, job.scan.image, job.scan.postcode, job.scan.layout))
        for slot, batch in batches.items():
            if batch:
                slot.process.send(batch)

    def _next_job(self) -> ReadingJob:
        """Regions take turns, so that a backlog in one never starves another."""
        region = next(iter(self._waiting))
        jobs = self._waiting.pop(region)
        job = jobs.popleft()
        if jobs:
            self._waiting[region] = jobs
        return job

    def _share(self, slot: _Slot) -> None:
        """Puts the scans behind a stalled one back at the head of the line. The first verdict counts."""
        for job in reversed(list(slot.jobs)[1:]):
            self._waiting.setdefault(job.region, deque()).appendleft(job)
        self._dispatch()

    def _on_verdicts(self, slot: _Slot, verdicts: list[Verdict]) -> None:
        slot.stalled_ticks = 0
        for verdict in verdicts:
            slot.jobs.popleft().answer(verdict)
        self._dispatch()
        if slot.retired and not slot.jobs:
            slot.process.kill()
        elif self._waiting and len(slot.jobs) == DEPTH:
            slot.process.pause_reading(GATHER_SECONDS)

    def _on_end(self, slot: _Slot) -> None:
        self._slots.remove(slot)
        if slot.retired and not slot.jobs:
            return
        cause = "hung" if slot.hung else "crashed"
        culprit = slot.jobs[0] if slot.jobs else None
        status = slot.process.reap()
        log.error(f"process_{cause}", pid=slot.process.pid, status=status, id=culprit and culprit.scan.id)
        self._metrics.process_restarts.labels(cause).inc()
        if culprit:
            culprit.reject(Reason.FAILED, "recognition took too long" if slot.hung else "recognition crashed")
        self._share(slot)
        self._vacancy.set()
