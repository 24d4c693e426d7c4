"""What a start costs: the first after installing, a later one, and the memory of each further process."""

import os
import pickle
import resource
import socket
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import click

import thapal
from benchmarks.real_words import print_table
from thapal.service.pool.child import REST_SECONDS
from thapal.service.pool.protocol import LENGTH, ReaderSpec, Ready, framed

REGION = "in"
SAMPLES = Path(thapal.__file__).parent / "data" / "samples"
SCANS = {
    "name": sorted(SAMPLES.glob("t*.png")),
    "address": sorted(SAMPLES.glob("mail/address-*")),
    "piece": sorted(SAMPLES.glob("mail/piece-*")),
}
PROCESSES = 3

Environment = dict[str, str]


class Process:
    """A recognition process, started and spoken to as a worker does."""

    def __init__(self, link: socket.socket, pid: int) -> None:
        self._stream, self._pid = link.makefile("rwb"), pid
        files = {REGION: None}
        spec = ReaderSpec(
            regions=files, plans=files, engine=None, models=(), max_error_rate=None, scan_timeout=600
        )
        if not isinstance(greeting := self._ask(spec), Ready):
            raise click.ClickException(str(greeting))

    def read(self, layout: str) -> None:
        for scan in SCANS[layout]:
            self._ask((REGION, scan.read_bytes(), None, layout))

    @property
    def megabytes(self) -> float:
        """Its private memory, and its part of what it shares."""
        return int(Path(f"/proc/{self._pid}/smaps_rollup").read_text().split("Pss:")[1].split()[0]) * 1024e-6

    def _ask(self, request: object) -> Any:
        self._stream.write(framed(request))
        self._stream.flush()
        return pickle.loads(self._stream.read(*LENGTH.unpack(self._stream.read(LENGTH.size))))


@contextmanager
def running(environment: Environment) -> Iterator[Process]:
    ours, theirs = socket.socketpair()
    with theirs:
        command = [sys.executable, "-m", "thapal.service.pool.child", str(theirs.fileno())]
        child = subprocess.Popen(command, pass_fds=[theirs.fileno()], env=environment)
    with ours, child:
        try:
            yield Process(ours, child.pid)
        finally:
            child.kill()


def read(layout: str) -> Callable[[Environment], None]:
    def run(environment: Environment) -> None:
        arguments = "read", "--region", REGION, "--layout", layout, SCANS[layout][0]
        subprocess.run(
            [sys.executable, "-m", "thapal", *arguments], env=environment, check=True, capture_output=True
        )

    return run


def start_a_process(environment: Environment) -> None:
    with running(environment):
        pass


STARTS = {
    "`thapal read`, a name": read("name"),
    "`thapal read`, an address": read("address"),
    "A recognition process, until it is ready": start_a_process,
}


@click.command()
@click.option("--rounds", default=5, show_default=True, help="Of the later starts; the median counts.")
@click.option("--first/--no-first", default=True, help="Measure first starts too, which takes a minute.")
def main(rounds: int, first: bool) -> None:
    rows, environment = [], os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    with tempfile.TemporaryDirectory() as folder:
        for number, (title, start) in enumerate(STARTS.items()):
            if first:
                environment |= dict.fromkeys(("NUMBA_CACHE_DIR", "THAPAL_CACHE_DIR"), f"{folder}/{number}")
            cold = _seconds(start, environment)
            later = map(
                statistics.median, zip(*(_seconds(start, environment) for _ in range(rounds)), strict=True)
            )
            rows.append([title, *(f"{s:.1f}" if first else "" for s in cold), *(f"{s:.1f}" for s in later)])
        print_table(
            [f"Seconds, with `{REGION}`", "First, CPU", "First, wall", "Later, CPU", "Later, wall"], rows
        )
        if sys.platform == "linux":
            _memory(environment)


def _seconds(start: Callable[[Environment], None], environment: Environment) -> tuple[float, float]:
    def cpu() -> float:
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])

    cpu_before, before = cpu(), time.perf_counter()
    start(environment)
    return cpu() - cpu_before, time.perf_counter() - before


def _memory(environment: Environment) -> None:
    """Each process reads before the next starts, so what one adds is told apart from what all grow by."""
    rows, processes = [], []
    with ExitStack() as stack:
        for number in range(1, PROCESSES + 1):
            before = sum(process.megabytes for process in processes)
            processes.append(newest := stack.enter_context(running(environment)))
            added = [sum(process.megabytes for process in processes) - before]
            for layout in SCANS:
                newest.read(layout)
                added.append(sum(process.megabytes for process in processes) - before)
            time.sleep(2 * REST_SECONDS)
            added.append(sum(process.megabytes for process in processes) - before)
            rows.append([number, *(f"{megabytes:.0f}" for megabytes in added)])
    stages = "When ready", "Reading names", "Reading addresses", "Reading pieces", "At rest again"
    print_table(["MB added by process", *stages], rows)


if __name__ == "__main__":
    main()
