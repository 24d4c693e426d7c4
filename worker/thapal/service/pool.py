"""Shares scans among the recognition processes. One that crashes or hangs costs one scan a rejection."""

import asyncio
from collections import deque
from dataclasses import dataclass, field
from functools import partial
from typing import Protocol

import structlog

from thapal.errors import ThapalError
from thapal.service.crew import Crew, start_crew
from thapal.service.link import Backoff
from thapal.service.metrics import Metrics
from thapal.service.process import Process
from thapal.service.scans import Scan
from thapal.verdict import Reason, Verdict

log = structlog.get_logger()

# Under a backlog a process is given several scans ahead, and its verdicts are collected in batches: waking
# for each one costs this process, and the broker, about twice the CPU.
DEPTH = 32
GATHER_SECONDS = 0.04
TICK_SECONDS = 0.1
_TICKS_BEFORE_SHARING = 3


class Job(Protocol):
    region: str
    scan: Scan

    def needs_reading(self) -> bool:
        """False once it is answered, or no longer wanted."""

    def answer(self, verdict: Verdict) -> None: ...

    def reject(self, reason: Reason, detail: str) -> None: ...


@dataclass(eq=False)
class _Seat:
    process: Process
    jobs: deque[Job] = field(default_factory=deque)  # the first is being read
    stalled_ticks: int = 0  # ticks, not seconds, so that a pause of the whole machine is not a hang
    retired: bool = False
    hung: bool = False


class Pool:
    def __init__(self, size: int, metrics: Metrics) -> None:
        self.size = size
        self._metrics = metrics
        self._crew: Crew | None = None
        self._seats: list[_Seat] = []
        self._waiting: dict[str, deque[Job]] = {}  # by region, in the order of their turns; none is empty
        self._vacancy = asyncio.Event()
        self._dispatch_due = False
        metrics.processes.set_function(lambda: self.serving)

    @property
    def serving(self) -> int:
        return sum(not seat.retired for seat in self._seats)

    def employ(self, crew: Crew) -> None:
        """Gives all further scans to this crew. The one before finishes what it has, and leaves."""
        for seat in self._seats:
            seat.retired = True
            if not seat.jobs:
                seat.process.kill()
        self._crew = crew
        self._seat(crew)

    def submit(self, job: Job) -> None:
        self._waiting.setdefault(job.region, deque()).append(job)
        if not self._dispatch_due:  # once for all the deliveries of one read
            self._dispatch_due = True
            asyncio.get_running_loop().call_soon(self._dispatch)

    async def watch(self, scan_timeout: float) -> None:
        while True:
            await asyncio.sleep(TICK_SECONDS)
            for seat in self._seats:
                seat.stalled_ticks = seat.stalled_ticks + 1 if seat.jobs else 0
                if seat.stalled_ticks == _TICKS_BEFORE_SHARING:
                    self._share(seat)
                if (seat.stalled_ticks - 1) * TICK_SECONDS >= scan_timeout:
                    seat.hung = True
                    seat.process.kill()

    async def replace_the_dead(self) -> None:
        backoff = Backoff()
        while await self._vacancy.wait():
            self._vacancy.clear()
            while (current := self._crew) and self.serving < self.size:
                try:
                    crew = await start_crew(current.recipe, self.size - self.serving)
                except ThapalError as error:
                    log.error("process_not_replaced", error=str(error))
                    await backoff.wait()
                    continue
                if current is self._crew:
                    self._seat(crew)
                else:
                    crew.dismiss()  # a reload overtook it

    def close(self) -> None:
        for seat in self._seats:
            seat.process.on_end = lambda: None
            seat.process.reap()

    def _seat(self, crew: Crew) -> None:
        for process in crew.processes:
            if process.ended:
                self._vacancy.set()
                continue
            self._seats.append(seat := _Seat(process))
            process.on_verdicts = partial(self._on_verdicts, seat)
            process.on_end = partial(self._on_end, seat)
        self._dispatch()

    def _dispatch(self) -> None:
        self._dispatch_due = False
        batches: dict[_Seat, list[object]] = {
            seat: []
            for seat in self._seats
            if not (seat.retired or seat.hung or seat.process.ended)
            and seat.stalled_ticks < _TICKS_BEFORE_SHARING
        }
        while self._waiting and batches:
            seat = min(batches, key=lambda seat: len(seat.jobs))
            if len(seat.jobs) >= DEPTH:
                break
            job = self._next_job()
            if job.needs_reading() and job not in seat.jobs:
                seat.jobs.append(job)
                batches[seat].append((job.region, job.scan.image, job.scan.postcode, job.scan.layout))
        for seat, batch in batches.items():
            if batch:
                seat.process.send(batch)

    def _next_job(self) -> Job:
        """Regions take turns, so that a backlog in one never starves another."""
        region = next(iter(self._waiting))
        jobs = self._waiting.pop(region)
        job = jobs.popleft()
        if jobs:
            self._waiting[region] = jobs
        return job

    def _share(self, seat: _Seat) -> None:
        """Puts the scans behind a stalled one back at the head of the line. The first verdict counts."""
        for job in reversed(list(seat.jobs)[1:]):
            self._waiting.setdefault(job.region, deque()).appendleft(job)
        self._dispatch()

    def _on_verdicts(self, seat: _Seat, verdicts: list[Verdict]) -> None:
        seat.stalled_ticks = 0
        for verdict in verdicts:
            seat.jobs.popleft().answer(verdict)
        self._dispatch()
        if seat.retired and not seat.jobs:
            seat.process.kill()
        elif self._waiting and len(seat.jobs) == DEPTH:
            seat.process.rest(GATHER_SECONDS)

    def _on_end(self, seat: _Seat) -> None:
        self._seats.remove(seat)
        if seat.retired and not seat.jobs:
            return
        cause = "hung" if seat.hung else "crashed"
        culprit = seat.jobs[0] if seat.jobs else None
        status = seat.process.reap()
        log.error(f"process_{cause}", pid=seat.process.pid, status=status, id=culprit and culprit.scan.id)
        self._metrics.process_restarts.labels(cause).inc()
        if culprit:
            culprit.reject(Reason.FAILED, "recognition took too long" if seat.hung else "recognition crashed")
        self._share(seat)
        self._vacancy.set()
