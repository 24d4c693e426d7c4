"""Shares scans among the recognition processes. One that crashes or hangs costs one scan a rejection."""

import asyncio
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

# Under a backlog a process is given several scans ahead, and its verdicts are collected in batches: waking
# for each one costs this process, and the broker, about twice the CPU. But nothing can overtake those scans,
# so beyond the one being read and the next, a process gets only as many as it reads in a short time.
DEPTH = 32
AHEAD_SECONDS = 0.13
AHEAD_SECONDS_WITH_OTHER_REGIONS = 0.04
_LEAST_DEPTH = 2
GATHER_SECONDS = 0.04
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


class ProcessPool:
    def __init__(self, size: int, metrics: Metrics) -> None:
        self.size = size
        self._metrics = metrics
        self._generation: Generation | None = None
        self._slots: list[_Slot] = []
        self._waiting: FairQueue[ReadingJob] = FairQueue()
        self._times = ReadingTimes()
        self._ahead = AHEAD_SECONDS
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
        self._ahead = AHEAD_SECONDS if len(generation.regions) == 1 else AHEAD_SECONDS_WITH_OTHER_REGIONS
        self._add_slots(generation)

    def submit(self, job: ReadingJob) -> None:
        self._waiting.add(job.region, job)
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
            process.on_readings = partial(self._on_readings, slot)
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
            slot, job = min(batches, key=lambda slot: slot.seconds), self._waiting.peek()
            seconds = self._times.expected(job.region, job.scan.layout)
            ready_in = slot.seconds + seconds
            if len(slot.jobs) >= DEPTH or (len(slot.jobs) >= _LEAST_DEPTH and ready_in > self._ahead):
                break
            self._waiting.pop()
            if job not in slot.jobs and job.needs_reading(ready_in if self._waiting else None):
                self._waiting.charge(job.region, seconds)
                slot.jobs[job] = seconds
                batches[slot].append((job.region, job.scan.image, job.scan.postcode, job.scan.layout))
        for slot, batch in batches.items():
            if batch:
                slot.process.send(batch)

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
        self._dispatch()
        if slot.retired and not slot.jobs:
            slot.process.kill()
        elif self._waiting and len(slot.jobs) > 2 * _LEAST_DEPTH:
            slot.process.pause_reading(min(GATHER_SECONDS, slot.seconds / 3))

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
