"""What a replay is asked to do, and the schedule that follows from it."""

import itertools
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from thapal.errors import SettingsError
from thapal.replay.sources import SORTER_RATE, Item, Source

LIVE_BACKLOG = 100  # a third of a second's work for one core, of a sorter's three
RAMP_GOAL_MS = 100.0
STEP_SECONDS = 5.0
_RAMP_PRECISION = 1.1  # the search ends when a rate that held and one that did not are this close
_RAMP_HALVINGS = 2  # of the first rate, before the goal is taken to be out of reach

Schedule = Iterator[tuple[float, Item]]  # each piece, behind the second at which it is due


@dataclass(frozen=True, kw_only=True)
class ReplayPlan:
    """`docs/replay.md` says what each one means."""

    speed: float | None = None
    rate: float | None = None
    ramp: bool = False
    count: int | None = None
    duration: float | None = None
    goal_ms: float | None = None
    deadline_ms: int | None = None
    layout: str | None = None
    live: bool = False
    max_backlog: int | None = None
    timeout: float = 10.0

    def __post_init__(self) -> None:
        if self.speed and (self.rate or self.ramp):
            raise SettingsError(
                "--speed keeps the recorded rhythm, so it goes with neither --rate nor --ramp"
            )
        if self.ramp and self.count:
            raise SettingsError(
                "--ramp ends by itself; leave out --count, and size its steps with --duration"
            )

    @property
    def goal(self) -> float | None:
        return self.goal_ms or (RAMP_GOAL_MS if self.ramp else None)

    @property
    def backlog_limit(self) -> float:
        return self.max_backlog or (LIVE_BACKLOG if self.live else math.inf)

    def schedule(self, source: Source) -> Schedule:
        """One lap of the source, unless a count or a duration is given."""
        items = itertools.islice(source.repeated(), self.count or (None if self.duration else source.count))
        timed = evenly(items, self.rate) if self.rate else ((i.at / (self.speed or 1), i) for i in items)
        return itertools.takewhile(lambda entry: entry[0] < (self.duration or math.inf), timed)

    def expected(self, source: Source) -> int:
        """About how many pieces `schedule` has."""
        if not self.duration:
            return self.count or source.count
        rate = self.rate or source.count / source.seconds * (self.speed or 1)
        return int(min(self.count or math.inf, math.ceil(rate * self.duration)))

    def next_rate(self, held: Mapping[float, bool]) -> float | None:
        """A ramp doubles until a rate fails, then closes in from both sides. None when it is over."""
        best = max((rate for rate, good in held.items() if good), default=None)
        worst = min((rate for rate, good in held.items() if not good), default=None)
        if worst is None:
            return 2 * best if best else self.rate or SORTER_RATE
        if best is None:
            return worst / 2 if len(held) <= _RAMP_HALVINGS else None
        return math.sqrt(best * worst) if worst / best > _RAMP_PRECISION else None


def evenly(items: Iterator[Item], rate: float) -> Schedule:
    return ((number / rate, item) for number, item in enumerate(items))
