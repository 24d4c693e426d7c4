"""A record of one reading as it happens: the time in each stage, and what each step saw."""

from collections import defaultdict
from collections.abc import Callable
from time import perf_counter
from typing import NamedTuple

from thapal.arrays import Grey
from thapal.image.page.lines import Line
from thapal.image.page.sheet import Sheet
from thapal.recognition.evidence import Factor, LinesRead
from thapal.recognition.recogniser import WordRead


class Decoded(NamedTuple):
    grey: Grey


class LinesFound(NamedTuple):
    grey: Grey
    sheet: Sheet
    lines: list[Line]


class Weighing(NamedTuple):
    factors: Callable[[], list[Factor]]  # worked out only if they are asked for


Step = Decoded | LinesFound | LinesRead | WordRead | Weighing


class Trace:
    """Steps only refer to arrays that the reading made anyway, so every reading keeps a trace."""

    def __init__(self) -> None:
        self.steps: list[Step] = []  # those that the verdict rests on, in order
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
