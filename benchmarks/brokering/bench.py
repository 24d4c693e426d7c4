"""Workers and a load on a private broker, with a meter on the CPU of each."""

import asyncio
import contextlib
import math
import time
from collections.abc import AsyncIterator, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from benchmarks.brokering.load import Load
from benchmarks.brokering.mail import Mail
from benchmarks.brokering.sizing import Costs
from tests.support.workers import WorkerProcess
from thapal.broker.connection import connect
from thapal.demo.finder import Broker
from thapal.demo.node import Node
from thapal.service.region import PREFETCH_PER_PROCESS

_WINDOW_SECONDS = 1.0  # of work under way: well over what a worker takes ahead


@dataclass(frozen=True)
class Bench:
    node: Node
    folder: Path
    lexicon: str | None  # in place of the region's own
    cores: int
    seconds: float  # of one round

    @contextlib.contextmanager
    def workers(
        self, count: int, region: str, *flags: object, scripted: bool = False
    ) -> Iterator[list[WorkerProcess]]:
        """Every setting that is not among the flags is at its default."""
        arguments = ["--region", region, *flags]
        if self.lexicon and not scripted:
            arguments += ["--lexicon", self.lexicon]
        with contextlib.ExitStack() as stack:
            started = []
            for _ in range(count):
                log = self.folder / f"{time.monotonic_ns()}.log"
                started.append(WorkerProcess(self.node.url, arguments, log, scripted))
                stack.callback(started[-1].kill)
            yield [worker.wait_until_ready() for worker in started]
            for worker in started:
                worker.stop()  # a kill would leave its last scans to the next worker

    @contextlib.asynccontextmanager
    async def load(self, mail: Mail) -> AsyncIterator[Load]:
        """Warmed up, and with a window that keeps the workers busy but ends soon after a round does."""
        settings = Broker(self.node.url, "").settings
        async with connect(settings, "sorter") as sorter, connect(settings, "bins") as bins:
            load = await Load.open(sorter, bins, mail)
            load.window = 4 * self.cores
            rate, _ = await load.flat_out(self.seconds / 4)
            most = 2 * PREFETCH_PER_PROCESS * self.cores
            load.window = min(most, load.window + math.ceil(rate * _WINDOW_SECONDS))
            yield load


class Meter:
    """The CPU that each part has used since the meter was made, in the order of `Costs`."""

    def __init__(self, node: Node, worker: WorkerProcess) -> None:
        self._groups = (worker.children(), [worker.process.pid], [int((node.folder / "pid").read_text())])
        self._started, self._before = time.monotonic(), self._read()

    async def idle_shares(self, seconds: float) -> list[float]:
        """Of a core, with no mail."""
        await asyncio.sleep(seconds)
        return [spent / seconds for spent in self._spent()]

    def costs(self, scans: int, idle_shares: Sequence[float] = (0, 0, 0, 0)) -> Costs:
        seconds = time.monotonic() - self._started
        busy = (spent - idle * seconds for spent, idle in zip(self._spent(), idle_shares, strict=True))
        return Costs(*(1000 * max(0, spent) / scans for spent in busy))

    def _spent(self) -> list[float]:
        return [now - before for now, before in zip(self._read(), self._before, strict=True)]

    def _read(self) -> list[float]:
        return [*(sum(map(_cpu_seconds, pids)) for pids in self._groups), time.process_time()]


def _cpu_seconds(pid: int) -> float:
    """Linux's clock for a process, as clock_getcpuclockid(3) names it. /proc counts in steps of 10 ms."""
    return time.clock_gettime(~pid << 3 | 2)
