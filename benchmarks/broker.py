"""Throughput, latency and CPU through a private RabbitMQ, beside the same cores with no broker."""

import os

os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1", OPENCV_FOR_THREADS_NUM="1")  # as in a worker

import asyncio
import contextlib
import gc
import itertools
import statistics
import tempfile
from collections.abc import Awaitable, Callable, Sequence
from dataclasses import astuple, dataclass, replace
from pathlib import Path

import click

from benchmarks.brokering import sizing
from benchmarks.brokering.bench import Bench, Meter
from benchmarks.brokering.direct import Direct
from benchmarks.brokering.mail import TITLES, Mail, bundled_mail, own_mail
from benchmarks.brokering.sizing import Costs
from benchmarks.real_words import print_table
from tests.support.workers import WorkerProcess
from thapal.demo.node import Node
from thapal.errors import ThapalError
from thapal.replay.timing import percentiles
from thapal.service.pool.cpus import usable_cpus

USUAL_LAYOUTS = ("name", "address", "piece")


@dataclass(frozen=True)
class Figures:
    """Of one kind of mail. The rates are medians of the rounds."""

    mail: Mail
    alone: float
    through: float
    shares: list[float]  # of each round
    flat_out: Costs
    paced: Costs
    latencies: list[float]


async def measure(bench: Bench, mails: Sequence[Mail], rounds: int) -> None:
    figures = []
    for region, its_mails in itertools.groupby(mails, lambda mail: mail.region):
        with (
            contextlib.closing(Direct(bench.cores, region, bench.lexicon)) as direct,
            bench.workers(1, region, "--processes", bench.cores) as (worker,),
        ):
            figures += [await _measure_mail(bench, mail, direct, worker, rounds) for mail in its_mails]
    others = await _two_workers(bench, figures[0]) + await _without_recognition(bench, figures[0])
    _print(bench.cores, figures, others)


async def _measure_mail(
    bench: Bench, mail: Mail, direct: Direct, worker: WorkerProcess, rounds: int
) -> Figures:
    await asyncio.to_thread(direct.rate, mail, bench.seconds / 4)
    async with bench.load(mail) as load:
        gc.freeze()
        alone, through, costs = [], [], []
        for _ in range(rounds):
            alone.append(await asyncio.to_thread(direct.rate, mail, bench.seconds))
            meter = Meter(bench.node, worker)
            rate, scans = await load.flat_out(bench.seconds)
            through.append(rate)
            costs.append(astuple(meter.costs(scans)))
        meter = Meter(bench.node, worker)
        idle = await meter.idle_shares(bench.seconds / 2)
        meter = Meter(bench.node, worker)
        latencies = await load.paced(statistics.median(through) * sizing.LOAD, 2 * bench.seconds)
        return Figures(
            mail,
            statistics.median(alone),
            statistics.median(through),
            [rate / most for rate, most in zip(through, alone, strict=True)],
            Costs(*map(statistics.median, zip(*costs, strict=True))),
            meter.costs(len(latencies), idle),
            latencies,
        )


async def _two_workers(bench: Bench, first: Figures) -> list[list[str]]:
    with bench.workers(2, first.mail.region, "--processes", max(1, bench.cores // 2)) as workers:
        async with bench.load(first.mail) as load:
            at_half = await _split(workers, load.paced(first.through * sizing.LOAD, bench.seconds / 2))
            flat_out = await _split(workers, load.flat_out(bench.seconds))
    return [["Two workers' shares, at half the rate", at_half], ["Two workers' shares, flat out", flat_out]]


async def _split(workers: list[WorkerProcess], sending: Awaitable[object]) -> str:
    before = [worker.metric("thapal_verdicts_total") for worker in workers]
    await sending
    done = [worker.metric("thapal_verdicts_total") - n for worker, n in zip(workers, before, strict=True)]
    return ", ".join(f"{count / sum(done):.1%}" for count in sorted(done))


async def _without_recognition(bench: Bench, first: Figures) -> list[list[str]]:
    # A scan of the same size spells out its town for the tests' scripted reader.
    images = tuple(b"Jaffna".ljust(500) + image[500:] for image in first.mail.images)
    mail = replace(first.mail, region="unread", images=images)
    (lexicon := bench.folder / "towns.csv").write_text("name\nJaffna\n")
    rates, costs = [], []
    for flags in ([], ["--journal"]):
        with bench.workers(1, mail.region, "--lexicon", lexicon, *flags, scripted=True) as (worker,):
            async with bench.load(mail) as load:
                meter = Meter(bench.node, worker)
                rate, scans = await load.flat_out(bench.seconds / 2)
                rates.append(rate)
                costs.append(meter.costs(scans))
    plain, journalled = (cost.connection + cost.broker for cost in costs)
    sorters = int(sizing.LOAD * rates[0] / max(sizing.SORTER_RATES))
    return [
        ["Scans a second with no recognition", f"{rates[0]:,.0f}"],
        ["Fast sorters that one region's queues serve at half that rate", f"{sorters:,}"],
        ["The journal's CPU a scan, in worker and broker", f"{journalled - plain:.2f} ms"],
    ]


_ROWS: dict[str, Callable[[Figures], str]] = {
    "Images": lambda f: f"{len(f.mail.images):,} of {f.mail.mean_bytes / 1000:.0f} kB, `{f.mail.region}`",
    "Scans a second with no broker": lambda f: f"{f.alone:,.1f}",
    "Scans a second through the broker": lambda f: f"{f.through:,.1f}",
    "Through the broker, as a share": lambda f: (
        f"{statistics.median(f.shares):.0%} ({min(f.shares):.0%} to {max(f.shares):.0%})"
    ),
    "Publish to verdict at half that rate, p50": lambda f: f"{percentiles(f.latencies)['p50']:,.0f} ms",
    "Publish to verdict at half that rate, p99": lambda f: (
        f"{percentiles(f.latencies)['p99']:,.0f} ms of {len(f.latencies):,} scans"
    ),
}


def _print(cores: int, figures: list[Figures], others: list[list[str]]) -> None:
    print(f"{cores} cores in all.\n")
    print_table(
        ["Measured", *(one.mail.title for one in figures)],
        [[name, *map(cell, figures)] for name, cell in _ROWS.items()],
    )
    print_table(
        ["Measured: ms of CPU a scan", "Recognition", "Connection process", "Broker", "Sorter and bins"],
        [
            [f"{one.mail.title}, {pace}", *(f"{cost:.2f}" for cost in astuple(costs))]
            for one in figures
            for pace, costs in (("flat out", one.flat_out), ("at half the rate", one.paced))
        ],
    )
    print_table([f"Measured on {figures[0].mail.title.lower()}", "Figure"], others)
    print_table(
        ["Calculated", *sizing.NETWORK_HEADINGS],
        [
            [one.mail.title, *row]
            for one in figures
            for row in sizing.networks(one.flat_out, one.paced, one.mail.mean_bytes)
        ],
    )


@click.command(help=__doc__)
@click.option(
    "--source",
    type=click.Path(exists=True, path_type=Path),
    help="A recording or a labelled set, in place of the bundled samples.",
)
@click.option(
    "--layout",
    "layouts",
    type=click.Choice(list(TITLES)),
    multiple=True,
    help=f"May be repeated.  [default: {', '.join(USUAL_LAYOUTS)}; name with --source]",
)
@click.option("--region", help="A bundled region.  [default: lk for names and for --source, else in]")
@click.option("--lexicon", type=click.Path(exists=True, resolve_path=True), help="In place of the region's.")
@click.option("--seconds", type=click.FloatRange(0.1), default=4.0, show_default=True, help="Of one round.")
@click.option("--rounds", type=click.IntRange(1), default=3, show_default=True, help="The median counts.")
def main(
    source: Path | None,
    layouts: Sequence[str],
    region: str | None,
    lexicon: str | None,
    seconds: float,
    rounds: int,
) -> None:
    try:
        if source:
            mails = [own_mail(source, layout, region or "lk") for layout in layouts or ["name"]]
        else:
            mails = [bundled_mail(layout) for layout in layouts or USUAL_LAYOUTS]
        mails = [replace(mail, region="own" if lexicon else region or mail.region) for mail in mails]
        with Node() as node, tempfile.TemporaryDirectory() as folder:
            asyncio.run(measure(Bench(node, Path(folder), lexicon, usable_cpus(), seconds), mails, rounds))
    except ThapalError as error:
        raise click.ClickException(str(error)) from error


if __name__ == "__main__":
    main()
