"""Sends scans through two workers and a three-node cluster while breaking them, and accounts for every one.

    python -m benchmarks.soak [--scans 50000] [--seed 1]

It fails if a scan that the broker confirmed has no verdict, or if a worker's memory grows.
"""

import argparse
import asyncio
import contextlib
import json
import random
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.soaking.faults import Rig
from benchmarks.soaking.ledger import Ledger
from benchmarks.soaking.memory import MemoryWatch
from benchmarks.soaking.traffic import Traffic

MAX_GROWTH = 1.10  # of resident memory, from the second quarter of a process's life to the last
STALL_SECONDS = 300  # with no new verdict, after which the unanswered scans count as lost


async def soak(rig: Rig, scans: int, faults: list[str], rate: float) -> dict:
    ledger = Ledger()
    memory = MemoryWatch(rig, lambda: len(ledger.verdicts))
    traffic = Traffic(rig.settings, rig.region, ledger)
    async with traffic.running(), memory.running():
        sending = asyncio.create_task(traffic.send(scans, rate))
        for number, fault in enumerate(faults, start=1):
            # Each fault has its own share of the scans, so that all of them strike mid-stream.
            traffic.allowance = scans * (number + 1) // (len(faults) + 2)
            if not await _progress(ledger, scans * number // (len(faults) + 2)):
                break
            print(f"{len(ledger.verdicts):>7,} answered: {fault}", file=sys.stderr)
            await asyncio.to_thread(rig.strike, fault)
        traffic.allowance = scans
        await _progress(ledger, scans)
        sending.cancel()
        statuses = await asyncio.to_thread(rig.stop_workers)
        await traffic.wait_until_quiet()
    return {**ledger.totals(), "faults": faults, "worker_exits": statuses, "memory": memory.summary()}


async def _progress(ledger: Ledger, goal: int) -> bool:
    answered, since = -1, time.monotonic()
    while len(ledger.verdicts) < goal:
        if len(ledger.verdicts) > answered:
            answered, since = len(ledger.verdicts), time.monotonic()
        if time.monotonic() - since > STALL_SECONDS:
            return False
        await asyncio.sleep(0.02)
    return True


def failures(report: dict, scans: int) -> list[str]:
    checks = {
        "not every scan was sent": report["sent"] != scans,
        "scans were lost": report["lost"],
        "scans or verdicts were set aside": report["set_aside"],
        "one image got different verdicts": report["inconsistent"],
        "more scans failed than processes were killed": report["failed"]
        > report["faults"].count("kill_process"),
        "a worker did not stop cleanly": any(report["worker_exits"]),
        "memory grew": any(process["growth"] > MAX_GROWTH for process in report["memory"].values()),
    }
    return [failure for failure, happened in checks.items() if happened]


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--scans", type=int, default=50_000)
    parser.add_argument("--rounds", type=int, default=2, help="how often each kind of fault strikes")
    parser.add_argument("--rate", type=float, default=250, help="scans a second, at most")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args(arguments)
    chance = random.Random(options.seed)
    faults = chance.sample(Rig.FAULTS * options.rounds, len(Rig.FAULTS) * options.rounds)
    started = time.monotonic()
    with tempfile.TemporaryDirectory() as folder, contextlib.closing(Rig(Path(folder), chance)) as rig:
        rig.start()
        report = asyncio.run(soak(rig, options.scans, faults, options.rate))
    report |= {"seed": options.seed, "seconds": round(time.monotonic() - started)}
    report["failures"] = failures(report, options.scans)
    print(json.dumps(report, indent=1))
    return bool(report["failures"])


if __name__ == "__main__":
    sys.exit(main())
