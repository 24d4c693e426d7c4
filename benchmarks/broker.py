"""Throughput, latency and CPU through a private RabbitMQ, beside the same cores with no broker."""

import os

os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1", OPENCV_FOR_THREADS_NUM="1")  # as in a worker

import asyncio
import contextlib
import gc
import itertools
import statistics
import tempfile
import time
from collections.abc import AsyncIterator, Awaitable, Sequence
from dataclasses import astuple, dataclass
from pathlib import Path

import click

from benchmarks.brokering import sizing
from benchmarks.brokering.direct import Direct
from benchmarks.brokering.load import Load
from benchmarks.brokering.sizing import Costs
from benchmarks.real_words import print_table
from tests.support.floor import Floor
from tests.support.workers import WorkerProcess
from thapal.broker.connection import connect
from thapal.demo.finder import Broker
from thapal.demo.node import Node
from thapal.demo.sorting import SAMPLES
from thapal.errors import ThapalError
from thapal.labelled import open_labelled
from thapal.lexicon import bundled_lexicon
from thapal.replay.sources import SORTER_RATE, open_source
from thapal.replay.timing import percentiles
from thapal.service.pool.cpus import usable_cpus
from thapal.service.region import PREFETCH_PER_PROCESS

MAX_IMAGES = 2000


@dataclass(frozen=True)
class Bench:
    node: Node
    folder: Path
    images: Sequence[bytes]
    lexicon: str
    cores: int
    seconds: float  # of one round

    @contextlib.asynccontextmanager
    async def floor(
        self, workers: int, processes: int, recognise: bool = True, flags: Sequence[str] = ()
    ) -> AsyncIterator[tuple[Load, list[WorkerProcess]]]:
        """Workers on a region of their own, with every other setting at its default."""
        # Without recognition, a scan of the same size spells out its town for the tests' scripted reader.
        images = self.images if recognise else [b"Jaffna".ljust(500) + image[500:] for image in self.images]
        settings = Broker(self.node.url, "").settings
        with Floor(self.node.url, self.folder) as floor:
            options = {"lexicon": self.lexicon, "scripted": False} if recognise else {}
            started = [floor.launch("--processes", processes, *flags, **options) for _ in range(workers)]
            for worker in started:
                worker.wait_until_ready()
            async with connect(settings, "sorter") as sorter, connect(settings, "bins") as bins:
                load = await Load.open(sorter, bins, floor.region, images)
                await load.flat_out(self.window, self.seconds / 5)
                yield load, started
        await asyncio.to_thread(floor.delete_queues)

    @property
    def window(self) -> int:
        return 2 * PREFETCH_PER_PROCESS * self.cores  # so that the queue is never empty

    async def flat_out(self, load: Load, worker: WorkerProcess) -> tuple[float, Costs]:
        before = self._cpu_seconds(worker)
        rate, scans = await load.flat_out(self.window, self.seconds)
        spent = (after - earlier for earlier, after in zip(before, self._cpu_seconds(worker), strict=True))
        return rate, Costs(*(1000 * seconds / scans for seconds in spent))

    def _cpu_seconds(self, worker: WorkerProcess) -> list[float]:
        groups = (worker.children(), [worker.process.pid], [int((self.node.folder / "pid").read_text())])
        return [*(sum(map(_cpu_seconds, pids)) for pids in groups), time.process_time()]


async def measure(bench: Bench, rounds: int) -> None:
    with contextlib.closing(Direct(bench.cores, bench.lexicon, bench.images)) as direct:
        async with bench.floor(1, bench.cores) as (load, (worker,)):
            gc.freeze()
            turns = [
                (await asyncio.to_thread(direct.rate, bench.seconds), *await bench.flat_out(load, worker))
                for _ in range(rounds)
            ]
            alone, through = (statistics.median(turn[column] for turn in turns) for column in (0, 1))
            shares = sorted(turn[1] / turn[0] for turn in turns)
            costs = Costs(*map(statistics.median, zip(*(astuple(turn[2]) for turn in turns), strict=True)))
            before = _cpu_seconds(worker.process.pid)
            at_sorter = await load.paced(SORTER_RATE, 6 * bench.seconds)
            idling = 1000 * (_cpu_seconds(worker.process.pid) - before) / len(at_sorter)
            at_half = await load.paced(through * sizing.LOAD, 2 * bench.seconds)
    async with bench.floor(2, max(1, bench.cores // 2)) as (load, workers):
        splits = [
            await _split(workers, load.paced(through * sizing.LOAD, bench.seconds)),
            await _split(workers, load.flat_out(bench.window, bench.seconds)),
        ]
    async with bench.floor(1, 1, recognise=False) as (load, (worker,)):
        unread, unread_costs = await bench.flat_out(load, worker)
    async with bench.floor(1, 1, recognise=False, flags=["--journal"]) as (load, (worker,)):
        _, journal_costs = await bench.flat_out(load, worker)
    journal_ms = (
        journal_costs.connection + journal_costs.broker - unread_costs.connection - unread_costs.broker
    )

    journal_share = journal_ms / (costs.recognition + costs.connection + costs.broker)
    share = statistics.median(shares)
    spread = f"{share:.0%} ({shares[0]:.0%} to {shares[-1]:.0%})"
    figures = [
        ["Scans a second with no broker", f"{alone:,.0f}"],
        ["Scans a second through the broker", f"{through:,.0f}"],
        ["The one as a share of the other", spread],
        _latency(SORTER_RATE, at_sorter),
        _latency(through * sizing.LOAD, at_half),
        ["Connection process's CPU a scan, flat out", f"{costs.connection:.2f} ms"],
        [f"The same at {SORTER_RATE:g} a second, with its timers", f"{idling:.2f} ms"],
        *(
            [f"Two workers' shares, {pace}", f"{less:.1%}, {1 - less:.1%}"]
            for pace, less in zip(("at half the rate", "flat out"), splits, strict=True)
        ),
        ["Scans a second with no recognition", f"{unread:,.0f}"],
        ["The journal's CPU a scan, in worker and broker", f"{journal_ms:.2f} ms, {journal_share:.0%} more"],
    ]
    _print(bench, figures, costs, unread_costs, unread)


def _print(bench: Bench, figures: list[list[str]], costs: Costs, unread_costs: Costs, unread: float) -> None:
    size = statistics.mean(map(len, bench.images))
    print(f"{bench.cores} cores in all; {len(bench.images)} images of {size / 1000:.1f} kB on average.\n")
    print_table(["Measured", "Figure"], figures)
    print_table(
        [
            "Measured: ms of CPU a scan",
            "Recognition process",
            "Connection process",
            "Broker",
            "Sorter and bins",
        ],
        [
            [name, *(f"{cost:.2f}" for cost in astuple(row))]
            for name, row in (("Flat out", costs), ("With no recognition", unread_costs))
        ],
    )
    print_table(["Calculated", "Lines", "From"], sizing.limits(costs, unread))
    print_table(
        ["Calculated: lines", "Pieces a second", "Worker cores", "Workers", "Broker cores", "MB a second in"],
        sizing.networks(costs, size),
    )


async def _split(workers: list[WorkerProcess], sending: Awaitable[object]) -> float:
    """The share of the worker that did less."""
    before = [worker.metric("thapal_verdicts_total") for worker in workers]
    await sending
    done = [worker.metric("thapal_verdicts_total") - n for worker, n in zip(workers, before, strict=True)]
    return min(done) / sum(done)


def _latency(rate: float, milliseconds: list[float]) -> list[str]:
    found = percentiles(milliseconds)
    return [
        f"Publish to verdict at {rate:,.0f} a second, {len(milliseconds):,} scans",
        f"p50 {found['p50']:.1f} ms, p99 {found['p99']:.1f} ms",
    ]


def _cpu_seconds(pid: int) -> float:
    fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")  # user and system


def _images(source: Path | None) -> list[bytes]:
    if source:
        return [item.image for item in itertools.islice(open_source(source, "lk").items(), MAX_IMAGES)]
    words = (s for s in open_labelled(SAMPLES) if s.fields["expect"] in ("accepted", "unknown_name"))
    return [sample.read() for sample in words if sample.fields["region"] == "lk"]


@click.command(help=__doc__)
@click.option(
    "--source",
    type=click.Path(exists=True, path_type=Path),
    help="A recording or a labelled set, in place of the bundled samples.",
)
@click.option("--lexicon", type=click.Path(exists=True, resolve_path=True), help="In place of lk's.")
@click.option("--seconds", type=click.FloatRange(0.1), default=5.0, show_default=True, help="Of one round.")
@click.option("--rounds", type=click.IntRange(1), default=4, show_default=True, help="The median counts.")
def main(source: Path | None, lexicon: str | None, seconds: float, rounds: int) -> None:
    try:
        images, lexicon = _images(source), lexicon or bundled_lexicon("lk").source
        with Node() as node, tempfile.TemporaryDirectory() as folder:
            asyncio.run(measure(Bench(node, Path(folder), images, lexicon, usable_cpus(), seconds), rounds))
    except ThapalError as error:
        raise click.ClickException(str(error)) from error


if __name__ == "__main__":
    main()
