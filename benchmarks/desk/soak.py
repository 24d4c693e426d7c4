"""Keys mail while killing the desks, the database and the broker, and accounts for every piece and answer.

    python -m benchmarks.desk.soak [--scans 6000] [--rounds 3] [--store postgresql] [--seed 1]

It fails if a piece does not reach its right bin, if an answer that a desk took is lost, if a piece is keyed
twice, or if the ledger's count is not the number of pieces sent.
"""

import argparse
import contextlib
import json
import random
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from benchmarks.desk.crew import Crew, route_of
from tests.support.desks import PEOPLE, DeskProcess, add_people
from tests.support.floor import Floor
from tests.support.nodes import ManagedNode
from tests.support.postgres import Postgres
from tests.support.waiting import wait_until
from thapal.demo.node import free_port
from thapal.desk.ledger.report import report
from thapal.desk.ledger.times import Period
from thapal.desk.store import open_store

AUDIT_SHARE = 0.1
PATIENCE_SECONDS = 600


class Rig(contextlib.ExitStack):
    """One node and a worker with a scripted reader. Two desks share PostgreSQL, or one has SQLite."""

    def start(self, folder: Path, store: str) -> None:
        self.node = self.enter_context(ManagedNode())
        self.floor = self.enter_context(Floor(self.node.url, folder))
        self.postgres = self.enter_context(Postgres()) if store == "postgresql" else None
        self.database = self.postgres.new_database() if self.postgres else f"sqlite:///{folder}/desk.db"
        add_people(self.database)
        self.faults = ["kill_desk", "stop_desk", "kill_broker"] + ["kill_database"] * bool(self.postgres)
        self.ports = [free_port() for _ in range(2 if self.postgres else 1)]
        self.desks = [self._start_desk(port) for port in self.ports]
        self.floor.start("--journal", "--audit-share", AUDIT_SHARE)
        self.node.save_new_queues()
        self.exits: list[int] = []

    def kill_desk(self) -> None:
        self.desks[0].kill()
        self._replace_first_desk()

    def stop_desk(self) -> None:
        self.exits.append(self.desks[0].stop())
        self._replace_first_desk()

    def kill_broker(self) -> None:
        self.node.kill()
        self.node.start()

    def kill_database(self) -> None:
        self.postgres.kill()
        self.postgres.start()

    def report(self) -> dict:
        with contextlib.closing(open_store(self.database)) as store, store.reading() as connection:
            return report(connection, None, Period.between("1d", None, store.now()), store.now())

    def _replace_first_desk(self) -> None:
        self.desks = [*self.desks[1:], self._start_desk(self.desks[0].port)]

    def _start_desk(self, port: int) -> DeskProcess:
        floor, log = self.floor, self.floor.folder / f"desk-{time.monotonic_ns()}.log"
        flags = ("--region", floor.region, "--lexicon", floor.lexicon, "--port", port, "--undo-seconds", 0.5)
        self.callback((desk := DeskProcess(floor.url, self.database, flags, log)).kill)
        return desk.wait_until_ready()


def soak(rig: Rig, scans: int, faults: list[str], chance: random.Random) -> dict:
    crew = Crew(rig.floor, scans)
    with ThreadPoolExecutor(2 + len(PEOPLE)) as pool, contextlib.closing(crew):
        ports = rig.ports * len(PEOPLE)
        jobs = [pool.submit(crew.sort), pool.submit(crew.collect)]
        jobs += [pool.submit(crew.key, name, port) for name, port in zip(PEOPLE, ports, strict=False)]

        def reach(condition) -> None:
            with contextlib.suppress(AssertionError):  # the figures then say what is missing
                wait_until(lambda: condition() or any(job.done() for job in jobs), timeout=PATIENCE_SECONDS)

        def is_clear() -> bool:
            figures = rig.report()
            waiting = sum(figures["backlog"][kind] for kind in ("waiting", "audits", "unsent"))
            return not waiting and not figures["unrouted"] and figures["pieces"] >= scans

        for number, fault in enumerate(faults, start=1):
            # Each fault has its own share of the scans, so that all of them strike mid-stream.
            crew.allowance = scans * (number + 1) // (len(faults) + 2)
            reach(lambda number=number: len(crew.verdicts) >= scans * number // (len(faults) + 2))
            time.sleep(chance.random() / 2)
            print(f"{len(crew.verdicts):>7,} routed: {fault}", file=sys.stderr)
            getattr(rig, fault)()
        crew.allowance = scans
        reach(lambda: len(crew.verdicts) >= scans and is_clear())
    for job in jobs:
        job.result()
    return _account(crew, rig.report()) | {"desk_exits": rig.exits + [desk.stop() for desk in rig.desks]}


def _account(crew: Crew, ledger: dict) -> dict:
    keyed = {number: [v for v in copies if v.get("keyed_by")] for number, copies in crew.verdicts.items()}
    answers = {number: people for number, people in crew.answers.items() if crew.is_rejected(number)}
    return {
        "sent": crew.sent,
        "keyed": sum(map(bool, keyed.values())),
        "audited": ledger["audit"]["audited"],
        "sent_again": sum(max(0, len(copies) - 1) for copies in keyed.values()),
        "faults_seen": {
            "pieces were lost": crew.scans - len(crew.verdicts),
            "pieces went to the wrong bin": sum(
                verdict["place"]["route"] != route_of(n)
                for n, copies in crew.verdicts.items()
                for verdict in copies
            ),
            "answers were lost": sum(
                people[0] not in {v["keyed_by"] for v in keyed.get(n, ())} for n, people in answers.items()
            ),
            "pieces were keyed twice": sum(len(people) > 1 for people in crew.answers.values()),
            "copies were not marked": sum(
                sum(not v.get("redelivered") for v in copies) > 1 for copies in keyed.values()
            ),
            "audits were routed again": sum(
                bool(copies) and not crew.is_rejected(n) for n, copies in keyed.items()
            ),
            "audits went wrong": ledger["audit"]["missorted"] + ledger["audit"]["disputed"],
            "the ledger miscounts pieces": abs(ledger["pieces"] - crew.scans),
            "the ledger miscounts keyed pieces": abs(ledger["keyed"] - len(answers)),
        },
    }


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--scans", type=int, default=6000)
    parser.add_argument("--rounds", type=int, default=3, help="how often each kind of fault strikes")
    parser.add_argument("--store", choices=("postgresql", "sqlite"), default="postgresql")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args(arguments)
    chance, started = random.Random(options.seed), time.monotonic()
    with tempfile.TemporaryDirectory() as folder, Rig() as rig:
        rig.start(Path(folder), options.store)
        faults = chance.sample(rig.faults * options.rounds, len(rig.faults) * options.rounds)
        figures = soak(rig, options.scans, faults, chance)
    failures = {what: count for what, count in figures.pop("faults_seen").items() if count}
    if any(figures["desk_exits"]):
        failures["a desk did not stop cleanly"] = 1
    figures |= {"faults": faults, "seconds": round(time.monotonic() - started), "failures": failures}
    print(json.dumps(figures, indent=1))
    return bool(failures)


if __name__ == "__main__":
    sys.exit(main())
