"""Sends mail through two workers and a three-node cluster while breaking them, and accounts for every piece.

    python -m benchmarks.soak [--scans 250000] [--mix name=243,postcode=3,address=2,piece=2] [--minutes 20]

It fails if a scan that the broker confirmed has no verdict or no journal entry, or if a worker's memory
grows. After Ctrl-C or SIGTERM it sends no more, and reports on what it sent.
"""

import argparse
import asyncio
import contextlib
import json
import math
import random
import signal
import sys
import tempfile
import time
import traceback
from collections import Counter
from collections.abc import Callable
from pathlib import Path

from benchmarks.soaking.faults import Rig
from benchmarks.soaking.ledger import Ledger
from benchmarks.soaking.memory import KINDS, MemoryWatch
from benchmarks.soaking.mix import USUAL_MIX, Specimen, parse_mix, shuffled_mail
from benchmarks.soaking.traffic import Traffic
from thapal.service.coalescing import CoalescingSelector

MAX_GROWTH = 1.10  # of resident memory, from the first half of a process's life to its last quarter
STALL_SECONDS = 120  # with no new verdict, after which the unanswered scans count as lost
PROGRESS_SECONDS = 30
_REST_SECONDS = 0.1
_SIGNALS = (signal.SIGINT, signal.SIGTERM)


class Soak:
    def __init__(self, rig: Rig, pieces: list[Specimen]) -> None:
        self._rig, self._pieces = rig, pieces
        self._ledger = ledger = Ledger()
        self._memory = MemoryWatch(rig, lambda: len(ledger.verdicts))
        self._traffic = Traffic(rig.settings, pieces, ledger)
        self._struck: list[str] = []
        self._errors: list[str] = []
        self._exits: list[int] = []
        self._started = time.monotonic()

    def run(self, faults: list[str], rate: float, minutes: float) -> dict:
        selector = CoalescingSelector()
        with contextlib.suppress(KeyboardInterrupt):
            selector.run(self._run(selector, faults, rate, minutes))
        return {
            **self._ledger.totals(),
            "layouts": Counter(self._pieces[number].layout for number in self._ledger.verdicts),
            "faults": self._struck,
            "errors": self._errors,
            "worker_exits": self._exits,
            "memory": self._memory.summary(),
        }

    async def _run(
        self, selector: CoalescingSelector, faults: list[str], rate: float, minutes: float
    ) -> None:
        loop, ledger, traffic = asyncio.get_running_loop(), self._ledger, self._traffic
        for number in _SIGNALS:
            loop.add_signal_handler(number, self._stop_early)
        if minutes < math.inf:
            loop.call_later(60 * minutes, self._stop_early)
        async with traffic.running(), self._memory.running():
            sending = asyncio.create_task(traffic.send(rate))
            tasks = [
                sending,
                asyncio.create_task(_rest(selector)),
                asyncio.create_task(self._show_progress()),
            ]
            with self._noting_errors():
                await self._strike(faults)
            traffic.allowance = len(self._pieces)
            await self._wait_until(lambda: sending.done() and not ledger.unanswered())
            with self._noting_errors():
                self._exits = await asyncio.to_thread(self._rig.stop_workers)
            await traffic.wait_until_quiet()
            for task in tasks:
                task.cancel()

    async def _strike(self, faults: list[str]) -> None:
        # Each fault has its own share of the scans, so that all of them strike mid-stream.
        share = len(self._pieces) / (len(faults) + 2)
        for number, fault in enumerate(faults, start=1):
            self._traffic.allowance = round(share * (number + 1))
            if not await self._reach(int(share * number)):
                return
            self._say(fault)
            self._struck.append(fault)
            await asyncio.to_thread(self._rig.strike, fault)

    async def _reach(self, answered: int) -> bool:
        await self._wait_until(lambda: self._traffic.stopped or len(self._ledger.verdicts) >= answered)
        return not self._traffic.stopped

    async def _wait_until(self, condition: Callable[[], bool]) -> None:
        answered, since = -1, time.monotonic()
        while not condition():
            if len(self._ledger.verdicts) > answered:
                answered, since = len(self._ledger.verdicts), time.monotonic()
            if time.monotonic() - since > STALL_SECONDS:
                self._errors.append(f"no verdict came for {STALL_SECONDS} seconds")
                self._traffic.stopped = True
                return
            await asyncio.sleep(0.2)

    @contextlib.contextmanager
    def _noting_errors(self):
        """What was sent is still accounted for."""
        try:
            yield
        except Exception as error:
            traceback.print_exc()
            self._errors.append(f"{type(error).__name__}: {error}")
            self._traffic.stopped = True

    def _stop_early(self) -> None:
        self._say("sending no more. Ctrl-C now reports at once, with the scans under way as lost")
        self._traffic.stopped = True
        asyncio.get_running_loop().remove_signal_handler(signal.SIGINT)

    async def _show_progress(self) -> None:
        while True:
            await asyncio.sleep(PROGRESS_SECONDS)
            rate = max(1, len(self._ledger.verdicts)) / (time.monotonic() - self._started)
            minutes = (len(self._pieces) - len(self._ledger.verdicts)) / rate / 60
            self._say(f"{rate:,.0f} a second, about {minutes:.0f} min to go")

    def _say(self, news: str) -> None:
        minutes, seconds = divmod(int(time.monotonic() - self._started), 60)
        counts = f"{len(self._ledger.verdicts):>7,} answered, {len(self._ledger.entries):>7,} journalled"
        print(f"{minutes:>3}:{seconds:02} {counts}: {news}", file=sys.stderr)


async def _rest(selector: CoalescingSelector) -> None:
    """Nothing is timed here, so the messages may gather, which leaves the CPU to the workers."""
    while True:
        selector.rest(_REST_SECONDS)
        await asyncio.sleep(_REST_SECONDS / 2)


def failures(report: dict, scans: int) -> list[str]:
    checks = {
        "the run ended before every scan was sent": report["sent"] != scans,
        "something did not recover from a fault": report["errors"],
        "scans were lost": report["lost"],
        "journal entries were lost": report["lost_from_journal"],
        "scans or verdicts were set aside": report["set_aside"],
        "one image got different verdicts": report["inconsistent"],
        "more scans failed than processes were killed": report["failed"]
        > report["faults"].count("kill_process"),
        "a worker did not stop cleanly": any(report["worker_exits"]),
        "the run was too short to judge memory": set(report["memory"]) != set(KINDS),
        "memory grew": any(process["growth"] > MAX_GROWTH for process in report["memory"].values()),
    }
    return [failure for failure, happened in checks.items() if happened]


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--scans", type=int, default=250_000)
    parser.add_argument("--mix", type=parse_mix, default=USUAL_MIX, help="weights (default: %(default)s)")
    parser.add_argument("--rounds", type=int, default=2, help="how often each kind of fault strikes")
    parser.add_argument("--rate", type=float, default=math.inf, help="scans a second, at most")
    parser.add_argument("--minutes", type=float, default=math.inf, help="after which no more is sent")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args(arguments)
    if not (options.scans > 0 and options.rate > 0 and options.minutes > 0 and options.rounds >= 0):
        parser.error("--scans, --rate and --minutes must be above 0, and --rounds 0 or more")
    chance = random.Random(options.seed)
    faults = chance.sample(Rig.FAULTS * options.rounds, len(Rig.FAULTS) * options.rounds)
    pieces = shuffled_mail(options.scans, options.mix, chance)
    regions = [region for region, _ in Counter(piece.region for piece in pieces).most_common()]
    started = time.monotonic()
    with (
        tempfile.TemporaryDirectory() as folder,
        contextlib.closing(Rig(Path(folder), chance, regions)) as rig,
    ):
        print("Starting three nodes and two workers.", file=sys.stderr)
        rig.start()
        report = Soak(rig, pieces).run(faults, options.rate, options.minutes)
    report |= {"seed": options.seed, "seconds": round(time.monotonic() - started)}
    report["failures"] = failures(report, options.scans)
    print(json.dumps(report, indent=1))
    return bool(report["failures"])


if __name__ == "__main__":
    sys.exit(main())
