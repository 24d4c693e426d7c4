"""A worker under strain: twice its capacity, a second region behind a backlog, and a reload under load."""

import asyncio
import contextlib
import itertools
import math
import signal
import statistics
import tempfile
import time
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import click

from benchmarks.brokering.mail import TITLES, Mail, bundled_mail, own_mail
from benchmarks.brokering.sizing import LOAD
from benchmarks.real_words import print_table
from tests.support.workers import WorkerProcess
from thapal.broker.connection import connect
from thapal.broker.sorter import Sorter
from thapal.demo.finder import Broker
from thapal.demo.node import Node
from thapal.errors import ThapalError
from thapal.lexicon import bundled_lexicon
from thapal.replay.timing import percentiles
from thapal.service.pool.cpus import usable_cpus

DEADLINE_MS = 3000
QUIET_RATE = 3.0  # scans a second in the second region


class Reply(NamedTuple):
    sent: float
    ms: float
    read: bool

    @property
    def answered(self) -> float:
        return self.sent + self.ms / 1000

    @property
    def in_time(self) -> bool:
        return self.read and self.ms <= DEADLINE_MS


class Line:
    """A sorter that sends live scans on a schedule, and times their replies."""

    def __init__(self, sorter: Sorter, mail: Mail) -> None:
        self.stopped = False  # ends an endless `send`
        self._sorter, self._images, self._layout = sorter, itertools.cycle(mail.images), mail.layout

    async def send(self, count: float, rate: float, deadline: bool = False) -> list[Reply]:
        start, asked = time.monotonic(), []
        while len(asked) < count and not self.stopped:
            await asyncio.sleep(start + len(asked) / rate - time.monotonic())
            asked.append(asyncio.create_task(self._ask(deadline)))
        return await asyncio.gather(*asked)

    async def capacity(self, seconds: float) -> float:
        """Scans a second while the queue is never empty."""
        rate = 10.0
        for length in (2, seconds):
            start = time.monotonic()
            rate = len(await self.send(rate * length, rate=1e6)) / (time.monotonic() - start)
        return rate

    async def _ask(self, deadline: bool) -> Reply:
        start, due = time.monotonic(), round(time.time() * 1000) + DEADLINE_MS
        headers = {"layout": self._layout, "deadline_unix_ms": due if deadline else None}
        verdict = await self._sorter.send("piece", next(self._images), headers).verdict
        return Reply(start, 1000 * (time.monotonic() - start), verdict["reason"] != "expired")


async def overload(url: str, mail: Mail, seconds: float) -> None:
    async with connect(Broker(url, "").settings, "sorters") as connection:
        busy, quiet = [Line(await Sorter.open(connection, r), mail) for r in (mail.region, "quiet")]
        capacity = await busy.capacity(seconds / 3)

        flood = await busy.send(2 * capacity * seconds, 2 * capacity, deadline=True)
        # The first pieces find an empty queue, and would be in time under any policy.
        settled = [reply for reply in flood if reply.sent - flood[0].sent > 2 * DEADLINE_MS / 1000] or flood
        in_time = sum(reply.in_time for reply in settled) / (settled[-1].sent - settled[0].sent)
        wasted = sum(reply.read and not reply.in_time for reply in flood) / sum(reply.read for reply in flood)

        backlog = asyncio.create_task(busy.send(capacity * seconds * 0.6, rate=1e6))
        await asyncio.sleep(seconds / 20)
        behind = await quiet.send(QUIET_RATE * seconds * 0.4, QUIET_RATE)
        others = await backlog
        waits = [sum(one.sent < other.answered < one.answered for other in others) for one in behind]
    print_table(
        ["Measured", "Figure"],
        [
            ["Capacity, scans a second", f"{capacity:,.1f}"],
            ["Read in time at twice that rate, as a share of capacity", f"{in_time / capacity:.0%}"],
            ["Readings that came too late", f"{wasted:.1%}"],
            [
                "Readings of a backlog that a second region's scan waits for",
                f"median {statistics.median(waits):g}, most {max(waits)}",
            ],
        ],
    )


async def reload_under_load(url: str, worker: WorkerProcess, mail: Mail, seconds: float) -> None:
    async with connect(Broker(url, "").settings, "sorter") as connection:
        line = Line(await Sorter.open(connection, mail.region), mail)
        rate = LOAD * await line.capacity(seconds / 5)
        calm = await line.send(rate * seconds / 3, rate, deadline=True)

        sending = asyncio.create_task(line.send(math.inf, rate, deadline=True))
        started = time.monotonic()
        worker.signal(signal.SIGHUP)
        while not (worker.events("reloaded") or worker.events("reload_failed")):
            await asyncio.sleep(0.25)
        took = time.monotonic() - started
        await asyncio.sleep(DEADLINE_MS / 1000)  # the new processes' first scans count too
        line.stopped = True
        reloading = await sending
    if failures := worker.events("reload_failed"):
        raise ThapalError(f"the reload failed: {failures[0]['error']}")
    print_table(
        [f"{mail.title} for `{mail.region}`, {rate:,.1f} a second", "Scans", "p50", "p99", "Late or expired"],
        [["With no reload", *_latency(calm)], [f"Through a reload of {took:.0f} s", *_latency(reloading)]],
    )


def _latency(replies: list[Reply]) -> list[str]:
    found, late = percentiles(reply.ms for reply in replies), sum(not reply.in_time for reply in replies)
    return [f"{len(replies):,}", f"{found['p50']:,.0f} ms", f"{found['p99']:,.0f} ms", f"{late:,}"]


def measure(url: str, folder: Path, scripted: Mail | None, real: Mail, seconds: float) -> None:
    busy = scripted or real
    (settings := folder / "thapal.toml").write_text(
        f"region = ['{busy.region}', 'quiet']\n[lexicons]\nquiet = '{bundled_lexicon('lk').source}'"
    )
    with _worker(url, folder / "overload.log", ["--settings", settings], scripted=bool(scripted)):
        asyncio.run(overload(url, busy, seconds))
    # A process on every core, so that the new ones have no spare core to load on.
    flags = ["--region", real.region, "--processes", usable_cpus()]
    with _worker(url, folder / "reload.log", flags, scripted=False) as worker:
        asyncio.run(reload_under_load(url, worker, real, seconds))


@contextlib.contextmanager
def _worker(url: str, log: Path, flags: Sequence[object], scripted: bool) -> Iterator[WorkerProcess]:
    worker = WorkerProcess(url, flags, log, scripted)
    try:
        yield worker.wait_until_ready()
        worker.stop()
    finally:
        worker.kill()


@click.command(help=__doc__)
@click.option(
    "--reading-ms", type=click.FloatRange(0.1), default=40.0, show_default=True, help="Without --source."
)
@click.option(
    "--source", type=click.Path(exists=True, path_type=Path), help="A recording or labelled set to read."
)
@click.option("--region", default="lk", show_default=True, help="The bundled region that is kept busy.")
@click.option("--layout", type=click.Choice(list(TITLES)), default="address", show_default=True)
@click.option("--seconds", type=click.FloatRange(1), default=15.0, show_default=True, help="Of each part.")
def main(reading_ms: float, source: Path | None, region: str, layout: str, seconds: float) -> None:
    try:
        scripted = None if source else Mail(layout, region, (f"slow {reading_ms / 1000} Jaffna".encode(),))
        real = own_mail(source, layout, region) if source else bundled_mail(layout)
        with Node() as node, tempfile.TemporaryDirectory() as folder:
            measure(node.url, Path(folder), scripted, real, seconds)
    except ThapalError as error:
        raise click.ClickException(str(error)) from error


if __name__ == "__main__":
    main()
