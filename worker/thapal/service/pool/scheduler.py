"""Shares scans among the recognition processes. One that crashes or hangs costs one scan a rejection."""

import asyncio
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Protocol

import structlog

from thapal.broker.backoff import Backoff
from thapal.broker.scans import Scan
from thapal.errors import ThapalError
from thapal.service.metrics import Metrics
from thapal.service.pool.fair_queue import FairQueue
from thapal.service.pool.generation import Generation, start_generation
from thapal.service.pool.process import RecognitionProcess
from thapal.service.pool.protocol import TimedVerdict
from thapal.service.pool.reading_times import ReadingTimes
from thapal.verdict import Reason, Verdict

log = structlog.get_logger()

# Under a backlog a process is given several scans ahead, and this one rests while verdicts gather. But
# nothing can overtake those scans, so a process gets only as many as it reads in a short time.
DEPTH = 32
AHEAD_SECONDS = 0.35
AHEAD_SECONDS_WITH_OTHER_REGIONS = 0.04
GATHER_SECONDS = 0.1
_GATHER_SHARE = 0.4  # of the work that a process has ahead, so that it never runs out
TICK_SECONDS = 0.1
_TICKS_BEFORE_SHARING = 3


class ReadingJob(Protocol):
    region: str
    scan: Scan

    def needs_reading(self, ready_in: float | None = None) -> bool:
        """False once it is answered, or no longer wanted. `ready_in` is given when other scans wait."""

    def answer(self, verdict: Verdict) -> None: ...

    def reject(self, reason: Reason, detail: str) -> None: ...


@dataclass(eq=False)
class _Slot:
    process: RecognitionProcess
    jobs: dict[ReadingJob, float] = field(default_factory=dict)  # expected seconds; the first is being read
    stalled_ticks: int = 0  # ticks, not seconds, so that a pause of the whole machine is not a hang
    retired: bool = False
    hung: bool = False

    @property
    def seconds(self) -> float:
        return sum(self.jobs.values())

    @property
    def supplied_seconds(self) -> float:
        """For how long it can go on with no help, if the scan that it is reading ends now."""
        if self.stalled_ticks > 1:
            return 0  # it may hang, and resting would slow the ticks that find out
        behind, unsent = list(self.jobs)[1:], self.process.unsent_bytes
        while behind and unsent > 0:
            unsent -= len(behind.pop().scan.image)
        return sum(self.jobs[job] for job in behind)


class ProcessPool:
    def __init__(self, size: int, metrics: Metrics, rest: Callable[[float], None] = lambda _: None) -> None:
        self.size = size
        self._rest = rest
        self._metrics = metrics
        self._generation: Generation | None = None
        self._slots: list[_Slot] = []
        self._waiting: FairQueue[ReadingJob] = FairQueue()
        self._times = ReadingTimes()
        self._shared = False  # by several regions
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
        self._shared = len(generation.regions) > 1
        self._add_slots(generation)

    def submit(self, job: ReadingJob) -> None:
        self._waiting.add(job.region, job)
        self._dispatch_soon()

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
            process.on_readings = partial(self._on_readings, slot)
            process.on_end = partial(self._on_end, slot)
        self._dispatch()

    def _dispatch_soon(self) -> None:
        """Once for all the deliveries and verdicts of one wake-up."""
        if not self._dispatch_due:
            self._dispatch_due = True
            asyncio.get_running_loop().call_soon(self._dispatch)

    def _dispatch(self) -> None:
        self._dispatch_due = False
        batches: dict[_Slot, list[object]] = {
            slot: []
            for slot in self._slots
            if not (slot.retired or slot.hung or slot.process.ended)
            and slot.stalled_ticks < _TICKS_BEFORE_SHARING
        }
        while self._waiting and batches:
            slot, job = min(batches, key=lambda slot: slot.seconds), self._waiting.peek()
            seconds = self._times.expected(job.region, job.scan.layout)
            ready_in = slot.seconds + seconds
            if not self._has_room(slot, ready_in):
                break
            self._waiting.pop()
            if job not in slot.jobs and job.needs_reading(ready_in if self._waiting else None):
                self._waiting.charge(job.region, seconds)
                slot.jobs[job] = seconds
                batches[slot].append((job.region, job.scan.image, job.scan.postcode, job.scan.layout))
        for slot, batch in batches.items():
            if batch:
                slot.process.send(batch)
        supplied = min((slot.supplied_seconds for slot in self._slots), default=0)
        self._rest(min(GATHER_SECONDS, _GATHER_SHARE * supplied))

    def _has_room(self, slot: _Slot, ready_in: float) -> bool:
        # With a second scan in hand a process never waits. But another region would, for a whole reading.
        least, seconds = (1, AHEAD_SECONDS_WITH_OTHER_REGIONS) if self._shared else (2, AHEAD_SECONDS)
        return len(slot.jobs) < least or (len(slot.jobs) < DEPTH and ready_in <= seconds)

    def _share(self, slot: _Slot) -> None:
        """Puts the scans behind a stalled one back at the head of the line. The first verdict counts."""
        for job in reversed(list(slot.jobs)[1:]):
            self._waiting.add(job.region, job, first=True)
        self._dispatch()

    def _on_readings(self, slot: _Slot, readings: list[TimedVerdict]) -> None:
        slot.stalled_ticks = 0
        for verdict, seconds in readings:
            del slot.jobs[job := next(iter(slot.jobs))]
            self._times.note(job.region, job.scan.layout, seconds)
            job.answer(verdict)
        self._dispatch_soon()
        if slot.retired and not slot.jobs:
            slot.process.kill()

    def _on_end(self, slot: _Slot) -> None:
        self._slots.remove(slot)
        if slot.retired and not slot.jobs:
            return
        cause = "hung" if slot.hung else "crashed"
        culprit = next(iter(slot.jobs), None)
        status = slot.process.reap()
        log.error(f"process_{cause}", pid=slot.process.pid, status=status, id=culprit and culprit.scan.id)
        self._metrics.process_restarts.labels(cause).inc()
        if culprit:
            culprit.reject(Reason.FAILED, "recognition took too long" if slot.hung else "recognition crashed")
        self._share(slot)
        self._vacancy.set()
