"""From the cost of one scan to the size of a network. Everything here is calculated."""

import math
from dataclasses import dataclass

from thapal.replay.sources import SORTER_RATE

LOAD = 0.5  # of the highest rate: the load at which latency was measured
NETWORKS = (1, 10, 50, 250, 1000)  # lines
BROKER_CORES = 4


@dataclass(frozen=True)
class Costs:
    """Milliseconds of CPU a scan."""

    recognition: float
    connection: float
    broker: float
    load: float  # the benchmark's own sorter and bins


def lines_a_core(milliseconds: float) -> float:
    return LOAD * 1000 / milliseconds / SORTER_RATE


def networks(costs: Costs, scan_bytes: float) -> list[list[str]]:
    def needed(lines: int, milliseconds: float) -> str:
        return str(math.ceil(lines / lines_a_core(milliseconds)))

    return [
        [
            f"{lines:,}",
            f"{lines * SORTER_RATE:,.0f}",
            needed(lines, costs.recognition + costs.connection),
            needed(lines, costs.connection),
            f"{lines / lines_a_core(costs.broker):.2f}",
            f"{lines * SORTER_RATE * scan_bytes / 1e6:,.1f}",
        ]
        for lines in NETWORKS
    ]


def limits(costs: Costs, unread_rate: float) -> list[list[str]]:
    rows = [
        ("A core of a worker", lines_a_core(costs.recognition + costs.connection), "its CPU a scan"),
        (
            "One worker, however many cores",
            lines_a_core(costs.connection),
            "its connection process's one core",
        ),
        ("One region's queues, at least", LOAD * unread_rate / SORTER_RATE, "the rate with no recognition"),
        (f"A broker of {BROKER_CORES} cores", BROKER_CORES * lines_a_core(costs.broker), "its CPU a scan"),
    ]
    return [[name, f"{math.floor(lines):,}", basis] for name, lines, basis in rows]
