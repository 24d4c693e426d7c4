"""Whether the workers' memory stays flat, judged on the process of each kind that saw the most scans."""

import asyncio
import contextlib
import subprocess
from collections import defaultdict
from statistics import median, quantiles

KINDS = ("connection", "recognition")
SAMPLE_SECONDS = 1
_FEWEST_SAMPLES = 8
_PS = ("ps", "-A", "-o", "pid=,ppid=,rss=")


class MemoryWatch:
    def __init__(self, rig, answered) -> None:
        self._rig = rig
        self._answered = answered
        self._lives = defaultdict(lambda: defaultdict(dict))  # kind, process id, scans answered: megabytes

    @contextlib.asynccontextmanager
    async def running(self):
        sampling = asyncio.create_task(self._sample())
        try:
            yield
        finally:
            sampling.cancel()

    def summary(self) -> dict:
        summary = {}
        for kind, lives in self._lives.items():
            life = max(lives.values(), key=lambda life: max(life) - min(life))
            sizes, quarter = list(life.values()), len(life) // 4
            if len(sizes) >= _FEWEST_SAMPLES:
                # A process at rest gives memory back, so the early figure is that of a busy one.
                early, late = quantiles(sizes[: 2 * quarter])[-1], median(sizes[-quarter:])
                summary[kind] = {
                    "over_scans": max(life) - min(life),
                    "early_mb": round(early, 1),
                    "late_mb": round(late, 1),
                    "growth": round(late / early, 3),
                }
        return summary

    async def _sample(self) -> None:
        while True:
            await asyncio.sleep(SAMPLE_SECONDS)
            # In a group of its own, where Ctrl-C does not reach it.
            table = await asyncio.to_thread(subprocess.check_output, _PS, process_group=0)
            workers = {worker.process.pid for worker in self._rig.workers}
            for pid, parent, kilobytes in (map(int, row.split()) for row in table.splitlines()):
                if kilobytes and {pid, parent} & workers:
                    kind = "connection" if pid in workers else "recognition"
                    self._lives[kind][pid][self._answered()] = kilobytes / 1024
