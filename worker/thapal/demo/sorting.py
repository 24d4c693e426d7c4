"""Sorts the bundled samples: through a broker and a real worker, or directly where there is no broker."""

import asyncio
import contextlib
import csv
import json
import sys
import tempfile
import time
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from thapal.broker import topology
from thapal.broker.connection import connect
from thapal.broker.sorter import Sorter
from thapal.demo.finder import Broker, delete_queues, throwaway_region
from thapal.demo.tether import Tethered
from thapal.errors import ThapalError
from thapal.lexicon import bundled_lexicon
from thapal.settings.sources import environment_without_settings

SAMPLES = Path(__file__).parent.parent / "data" / "samples"
PATIENCE_SECONDS = 600  # the first start compiles the recognition loops


@dataclass(frozen=True)
class DemoScan:
    file: str
    region: str
    layout: str = "name"

    @property
    def path(self) -> Path:
        return (SAMPLES if self.layout == "name" else SAMPLES / "mail") / self.file


@dataclass(frozen=True)
class Sorted:
    verdict: Mapping[str, Any]
    queue: str | None  # where the verdict was found


def samples() -> list[DemoScan]:
    """Cut-out names, and then addresses and whole pieces, whose files are named for their layout."""
    names = [DemoScan(row["file"], row["region"]) for row in _labels(SAMPLES)]
    return names + [
        DemoScan(row["file"], "in", row["file"].split("-")[0]) for row in _labels(SAMPLES / "mail")
    ]


def _labels(folder: Path) -> list[dict[str, str]]:
    with (folder / "labels.tsv").open(encoding="utf-8", newline="") as labels:
        return list(csv.DictReader(labels, delimiter="\t"))


def sort_directly() -> list[Sorted]:
    from thapal.reader import Reader

    readers = {region: Reader(region) for region in {sample.region for sample in samples()}}
    for reader in readers.values():
        reader.warm_up()
    return [Sorted(readers[s.region].read(s.path, layout=s.layout).to_dict(s.file), None) for s in samples()]


def sort_through(broker: Broker) -> list[Sorted]:
    regions = {sample.region: throwaway_region(f"demo-{sample.region}") for sample in samples()}
    queues = [queue for region in regions.values() for queue in topology.region_queues(region)]
    try:
        with _worker(broker, regions) as worker:
            return asyncio.run(_sort(broker, regions, queues, worker))
    finally:
        with contextlib.suppress(ThapalError):  # the error that brought us here says more
            asyncio.run(delete_queues(broker, queues))


@contextlib.contextmanager
def _worker(broker: Broker, regions: Mapping[str, str]) -> Iterator[Tethered]:
    lexicons = [
        f"{name} = {json.dumps(bundled_lexicon(r).source, ensure_ascii=False)}" for r, name in regions.items()
    ]
    environment = environment_without_settings()
    with tempfile.TemporaryDirectory(prefix="thapal-demo-") as folder:
        settings = Path(folder, "thapal.toml")
        settings.write_text(
            "\n".join(["processes = 1", "metrics_port = 0", "[lexicons]", *lexicons]), "utf-8"
        )
        command = [sys.executable, "-m", "thapal", "work", "--settings", str(settings)]
        worker = Tethered(command, environment | {"THAPAL_AMQP_URL": broker.url}, Path(folder, "log"))
        try:
            yield worker
        finally:
            worker.kill()


async def _sort(
    broker: Broker, regions: Mapping[str, str], queues: list[topology.Queue], worker: Tethered
) -> list[Sorted]:
    found: dict[str, Sorted] = {}

    def collect(queue: str, _: object, __: object, ___: object, body: bytes) -> None:
        verdict = json.loads(body)
        found[verdict["id"]] = Sorted(verdict, queue)

    async with connect(broker.settings, "demo") as connection:
        bins = await connection.channel()
        await topology.declare(bins, queues)
        for queue in queues:
            if queue.exchange == topology.VERDICTS:
                await bins.call(bins.raw.basic_consume, queue.name, partial(collect, queue.name))
        sorters = {r: await Sorter.open(connection, name, replies=False) for r, name in regions.items()}
        pieces = samples()
        for sample in pieces:
            sorters[sample.region].send(
                sample.file, sample.path.read_bytes(), {"line": "demo", "layout": sample.layout}
            )
        deadline = time.monotonic() + PATIENCE_SECONDS
        while len(found) < len(pieces):
            if not worker.running or not bins.is_open or time.monotonic() > deadline:
                raise ThapalError(f"the demo's worker did not answer. It wrote:\n{worker.last_words()}")
            await asyncio.sleep(0.05)
    return [found[sample.file] for sample in pieces]
