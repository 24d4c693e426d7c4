"""A worker under strain: twice its capacity, a second region behind a backlog, and a reload under load."""

import asyncio
import contextlib
import itertools
import signal
import statistics
import tempfile
import time
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import click

from benchmarks.real_words import print_table
from tests.support.floor import Floor
from tests.support.workers import WorkerProcess
from thapal.broker.connection import connect
from thapal.broker.sorter import Sorter
from thapal.demo.finder import Broker
from thapal.demo.node import Node
from thapal.errors import ThapalError
from thapal.labelled import open_labelled
from thapal.lexicon import bundled_lexicon
from thapal.replay.timing import percentiles

DEADLINE_MS = 3000
QUIET_RATE = 3.0  # scans a second in the second region
MAX_IMAGES = 200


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

    def __init__(self, sorter: Sorter, images: Sequence[bytes], layout: str) -> None:
        self._sorter, self._images, self._layout = sorter, itertools.cycle(images), layout

    async def send(self, count: float, rate: float, deadline: bool = False) -> list[Reply]:
        start, asked = time.monotonic(), []
        for number in range(round(count)):
            await asyncio.sleep(start + number / rate - time.monotonic())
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


async def measure(
    url: str, worker: WorkerProcess, region: str, images: Sequence[bytes], layout: str, seconds: float
) -> None:
    async with connect(Broker(url, "").settings, "sorters") as connection:
        busy, quiet = [Line(await Sorter.open(connection, r), images, layout) for r in (region, "quiet")]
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

        asyncio.get_running_loop().call_later(seconds / 10, worker.signal, signal.SIGHUP)
        reloading = await busy.send(capacity / 2 * seconds, capacity / 2)
        while not worker.events("reloaded"):
            reloading += await busy.send(capacity / 2, capacity / 2)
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
            [
                "p99 at half the rate, through a reload",
                f"{percentiles(r.ms for r in reloading)['p99']:,.0f} ms",
            ],
        ],
    )


@contextlib.contextmanager
def two_regions(node: Node, region: str, real: bool) -> Iterator[WorkerProcess]:
    """One recognition process: the real one, or else the tests' scripted one."""
    with tempfile.TemporaryDirectory() as folder, Floor(node.url, Path(folder)) as floor:
        (settings := floor.folder / "thapal.toml").write_text(
            f"region = ['{region}', 'quiet']\n[lexicons]\nquiet = '{bundled_lexicon('lk').source}'"
        )
        yield floor.start("--settings", settings, scripted=not real)


@click.command(help=__doc__)
@click.option(
    "--reading-ms", type=click.FloatRange(0.1), default=40.0, show_default=True, help="Without --source."
)
@click.option(
    "--source", type=click.Path(exists=True, path_type=Path), help="A labelled set to read for real."
)
@click.option("--region", default="lk", show_default=True, help="The bundled region that is kept busy.")
@click.option("--layout", default="address", show_default=True)
@click.option("--seconds", type=click.FloatRange(1), default=20.0, show_default=True, help="Of each part.")
def main(reading_ms: float, source: Path | None, region: str, layout: str, seconds: float) -> None:
    try:
        images = [f"slow {reading_ms / 1000} Jaffna".encode()]
        if source:
            images = [sample.read() for sample in itertools.islice(open_labelled(source), MAX_IMAGES)]
        with Node() as node, two_regions(node, region, real=bool(source)) as worker:
            asyncio.run(measure(node.url, worker, region, images, layout, seconds))
    except ThapalError as error:
        raise click.ClickException(str(error)) from error


if __name__ == "__main__":
    main()
