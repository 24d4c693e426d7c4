"""When each piece of an unbroken stretch of sending was due, and how long its verdict took."""

import math
from array import array
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from thapal.arrays import Floats

GOAL_SHARE = 0.99  # a goal is on the 99th percentile
PERCENTILES = {"p50": 50, "p90": 90, "p99": 99, "max": 100}
_MAX_CREEP = 0.05  # seconds of latency gained a second; more means that the queue is growing


@dataclass
class TimedStretch:
    goal_ms: float | None = None
    rate: float | None = None  # asked for, in a ramp
    due: "array[float]" = field(default_factory=lambda: array("d"))  # seconds into the replay
    lag_ms: "array[float]" = field(default_factory=lambda: array("d"))  # from due to sent
    latency_ms: "array[float]" = field(default_factory=lambda: array("d"))  # from due to answered, or inf
    whole: bool = True  # False if it was given up or stopped
    answered: int = 0
    missed_goal: int = 0  # answered too slowly, or only as expired

    def add_sent(self, due: float, lag_ms: float) -> int:
        self.due.append(due)
        self.lag_ms.append(lag_ms)
        self.latency_ms.append(math.inf)
        return self.sent - 1

    def add_answer(self, number: int, latency_ms: float, expired: bool) -> None:
        self.latency_ms[number] = latency_ms
        self.answered += 1
        self.missed_goal += expired or latency_ms > (self.goal_ms or math.inf)

    @property
    def sent(self) -> int:
        return len(self.due)

    @property
    def lost(self) -> int:
        return self.sent - self.answered

    @property
    def answer_times(self) -> Floats:
        return finite(np.array(self.due) + np.array(self.latency_ms) / 1000)

    @property
    def seconds(self) -> float:
        return float(self.answer_times.max()) - self.due[0] if self.answered else 0.0

    def can_meet_goal(self, pieces: int) -> bool:
        """If it ends with this many."""
        return self.missed_goal <= pieces - math.ceil(GOAL_SHARE * pieces)

    @property
    def held(self) -> bool:
        """A short step can meet a loose goal while its queue grows, which a longer one would not."""
        if self.lost or not (self.whole and self.sent and self.can_meet_goal(self.sent)):
            return False
        part = max(1, self.sent // 4)
        creep_ms = np.median(self.latency_ms[-part:]) - np.median(self.latency_ms[:part])
        return self.sent < 2 or bool(creep_ms / 1000 <= _MAX_CREEP * (self.due[-part] - self.due[0]))


def finite(values: Iterable[float]) -> Floats:
    return np.fromiter(filter(math.isfinite, values), np.float64)


def percentiles(milliseconds: Iterable[float]) -> dict[str, float | None]:
    """By nearest rank, so each is a time that some piece really took."""
    values = finite(milliseconds)
    return {
        name: round(float(np.percentile(values, rank, method="inverted_cdf")), 2) if len(values) else None
        for name, rank in PERCENTILES.items()
    }
