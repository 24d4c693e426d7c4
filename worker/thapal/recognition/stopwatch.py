"""Adds up the time that one scan spends in each stage."""

from collections import defaultdict
from time import perf_counter


class Stopwatch:
    def __init__(self) -> None:
        self.seconds: dict[str, float] = defaultdict(float)
        self._start = self._last = perf_counter()

    def lap(self, stage: str) -> None:
        """Charges `stage` with the time since the last lap."""
        now = perf_counter()
        self.seconds[stage] += now - self._last
        self._last = now

    @property
    def elapsed_ms(self) -> float:
        return round((perf_counter() - self._start) * 1000, 2)
