"""From the cost of one scan to the size of a network. Everything here is calculated."""

import math
from collections.abc import Callable
from dataclasses import dataclass

LOAD = 0.5  # of the highest rate: the load at which latency was measured
SORTER_RATES = (10, 14)  # pieces a second, of a slow sorter and of a fast one
NETWORKS = (1, 10, 50, 250)  # sorters
NETWORK_HEADINGS = ("Sorters", "Pieces a second", "Worker cores", "Workers", "Broker cores", "MB a second in")


@dataclass(frozen=True)
class Costs:
    """Milliseconds of CPU a scan."""

    recognition: float
    connection: float
    broker: float
    load: float  # the benchmark's own sorter and bins


def cores(rate: float, milliseconds: float) -> float:
    return rate * milliseconds / 1000 / LOAD


def networks(flat_out: Costs, paced: Costs, scan_bytes: float) -> list[list[str]]:
    """The broker is sized by its paced cost: sorters send one scan at a time, however many they are."""
    columns: list[Callable[[float], str]] = [
        lambda rate: f"{rate:,}",
        lambda rate: f"{math.ceil(cores(rate, flat_out.recognition + flat_out.connection)):,}",
        lambda rate: f"{max(1, math.ceil(cores(rate, flat_out.connection))):,}",
        lambda rate: f"{max(0.1, cores(rate, paced.broker)):,.1f}",
        lambda rate: f"{rate * scan_bytes / 1e6:,.1f}",
    ]
    return [
        [f"{sorters:,}", *(_span(*(column(sorters * rate) for rate in SORTER_RATES)) for column in columns)]
        for sorters in NETWORKS
    ]


def _span(least: str, most: str) -> str:
    return least if least == most else f"{least} to {most}"
