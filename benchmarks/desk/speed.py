"""Times a real desk for the region `in`, on SQLite, with millions of pieces in its ledger.

    python -m benchmarks.desk.speed [--pieces 5000000] [--store FILE] [--seconds 60]

`--store` keeps the filled ledger for the next run, which then takes under two minutes.
"""

import argparse
import contextlib
import json
import os
import random
import secrets
import statistics
import tempfile
import threading
import time
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from benchmarks.desk import history
from tests.support.client import Client
from tests.support.desks import DeskProcess, Person, delivery, verdict
from tests.support.nodes import ManagedNode
from thapal.broker.topology import JOURNAL, VERDICTS
from thapal.demo.envelopes import envelope
from thapal.desk.ledger.report import report
from thapal.desk.ledger.times import Period
from thapal.desk.ledger.trace import trace
from thapal.desk.store import open_store
from thapal.desk.store.database import unix_ms
from thapal.lexicon import bundled_lexicon

PIECE_SECONDS = 4  # 900 an hour
KEY_SECONDS = 0.15
LIVE_ENTRIES = 50  # a second, while people key: four lines
TAKEN = "thapal_desk_verdicts_taken_total"


class Timings(defaultdict):
    def __init__(self) -> None:
        super().__init__(list)

    @contextlib.contextmanager
    def of(self, what: str):
        started = time.perf_counter()
        yield
        self[what].append(1000 * (time.perf_counter() - started))

    def summary(self) -> dict:
        return {
            f"{what}_ms": {
                "count": len(times),
                "median": round(statistics.median(times), 1),
                "p95": round(statistics.quantiles(times, n=20, method="inclusive")[-1], 1),
            }
            for what, times in self.items()
        }


def time_ledger(database: str, pieces: int) -> dict:
    timings, chance = Timings(), random.Random(1)
    with contextlib.closing(open_store(database)) as store:
        for turn in range(200):
            wanted = (history.piece_id, history.barcode)[turn % 2](chance.randint(5, pieces))
            with timings.of("trace"), store.reading() as connection:
                assert trace(connection, wanted)
        for turn in range(5):  # days that begin and end within an hour, which is the slow case
            period = Period.between(f"{2880 + 11 * turn}m", f"{1440 + 11 * turn}m", store.now())
            with timings.of("report_of_a_day"), store.reading() as connection:
                day = report(connection, "in", period, store.now())
    return {"pieces_in_that_day": day["pieces"], **timings.summary()}


def time_intake(client: Client, start_desk, entries: int) -> dict:
    """A full journal is read by a desk that has just started."""
    channel = client.connection.channel()
    for _ in range(entries):
        _journal(channel)
    client.wait_for_depth(JOURNAL, entries)
    desk = start_desk()
    first, started, cpu = desk.metric(TAKEN), time.monotonic(), desk.metric("process_cpu_seconds_total")
    while desk.metric(TAKEN) < entries and desk.process.poll() is None:
        time.sleep(0.25)
    seconds, cpu = time.monotonic() - started, desk.metric("process_cpu_seconds_total") - cpu
    desk.stop()
    return {
        "entries_a_second": round((entries - first) / seconds),
        "entries_a_cpu_second": round((entries - first) / cpu),
    }


def time_keying(client: Client, desk: DeskProcess, seconds: float) -> dict:
    chance, timings, done = random.Random(1), Timings(), threading.Event()
    places = chance.sample(bundled_lexicon("in").places, 200)
    images = [envelope(places, chance) for _ in range(20)]
    backlog = round(2 * len(history.OPERATORS) * (2 + seconds / PIECE_SECONDS))
    for number in range(backlog):
        guesses = [
            {"name": p.name, "postcode": p.postcode, "route": p.route} for p in chance.sample(places, 3)
        ]
        rejection = verdict(secrets.token_hex(8), region="in", unix_ms=unix_ms(), candidates=guesses)
        properties, body = delivery(rejection, images[number % len(images)], layout="address")
        client.channel.basic_publish(VERDICTS, "rejected.in.low_confidence", body, properties)
    desk.wait_for_metric(TAKEN, backlog)
    people = [desk.person(name) for name in history.OPERATORS]
    people[0].client.get(f"/api/pictures/{people[0].wait_for_piece()['task']}").raise_for_status()

    def work(person: Person) -> None:
        own = random.Random(person.name)
        done.wait(own.random() * PIECE_SECONDS)
        person.wait_for_piece()
        while not done.is_set():
            due, place = time.monotonic() + PIECE_SECONDS, own.choice(places)
            text = own.choice((place.postcode, place.name[:6]))
            for length in range(1, len(text) + 1):
                with timings.of("matches"):
                    matches = person.matches(text[:length])
                time.sleep(KEY_SECONDS)
            with timings.of("next_piece"):  # the page does this one piece ahead of the operator
                result = person.answer("place", matches[0]["choice"])
                assert "problem" not in result, result
                person.client.get(f"/api/pictures/{person.hand[-1]['task']}").raise_for_status()
            while not done.wait(min(1, max(0, due - time.monotonic()))) and time.monotonic() < due:
                person.turn()

    cpu, started = desk.metric("process_cpu_seconds_total"), time.monotonic()
    with ThreadPoolExecutor(len(people)) as pool:
        jobs, channel = [pool.submit(work, person) for person in people], client.connection.channel()
        while time.monotonic() < started + seconds:
            _journal(channel)
            client.connection.sleep(1 / LIVE_ENTRIES)
        done.set()
    for job in jobs:
        job.result()
    return {
        **timings.summary(),
        "desk_cores": round((desk.metric("process_cpu_seconds_total") - cpu) / seconds, 2),
        "desk_megabytes": round(desk.metric("process_resident_memory_bytes") / 1e6),
    }


def _journal(channel) -> None:
    route, line = str(100 + secrets.randbelow(history.ROUTES)), f"L{secrets.randbelow(history.LINES)}"
    entry = verdict(f"{line}-{secrets.token_hex(6)}", route, "in", line=line, unix_ms=unix_ms())
    properties, body = delivery(entry, layout="address")
    channel.basic_publish(JOURNAL, "", body, properties)


def main(arguments: list[str] | None = None) -> dict:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--pieces", type=int, default=5_000_000, help="in the ledger, over five days")
    parser.add_argument(
        "--store", type=Path, help="where to keep the ledger; it is filled if it is not there"
    )
    parser.add_argument("--seconds", type=float, default=60, help="of keying, by 20 operators")
    parser.add_argument("--entries", type=int, default=20_000, help="for timing the journal's intake")
    options = parser.parse_args(arguments)
    with contextlib.ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        file = (options.store or folder / "desk.db").absolute()
        if not file.exists():
            history.fill(file, options.pieces)
        database, node = f"sqlite:///{file}", stack.enter_context(ManagedNode())
        client = stack.enter_context(contextlib.closing(Client(node.url)))

        def start_desk() -> DeskProcess:
            desk = DeskProcess(node.url, database, ("--region", "in", "--undo-seconds", 3), folder / "log")
            stack.callback(desk.kill)
            return desk.wait_until_ready()

        figures = {"gigabytes": round(file.stat().st_size / 1e9, 2), **time_ledger(database, options.pieces)}
        figures |= time_keying(client, desk := start_desk(), options.seconds)
        figures |= {"load_average": round(os.getloadavg()[0], 1), "cores": os.cpu_count()}
        client.wait_for_depth(JOURNAL, 0)
        desk.stop()
        client.channel.queue_purge(JOURNAL)
        figures |= time_intake(client, start_desk, options.entries)
    print(json.dumps(figures, indent=1))
    return figures


if __name__ == "__main__":
    main()
