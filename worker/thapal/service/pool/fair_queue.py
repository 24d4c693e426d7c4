"""Scans that wait for a process. Regions get equal shares of the reading time, whatever their scans cost."""

from collections import deque
from typing import Generic, TypeVar

Item = TypeVar("Item")


class FairQueue(Generic[Item]):
    """Start-time fair queueing (Goyal, Vin and Cheng, 1996). A region that was quiet is served next."""

    def __init__(self) -> None:
        self._lines: dict[str, deque[Item]] = {}  # by region; none is empty
        self._served: dict[str, float] = {}  # seconds of reading, by region
        self._clock = 0.0  # what the region that was served last had been given before

    def __bool__(self) -> bool:
        return bool(self._lines)

    def add(self, region: str, item: Item, first: bool = False) -> None:
        if region not in self._lines:
            self._lines[region] = deque()
            self._served[region] = max(self._served.get(region, 0), self._clock)  # a rest earns no credit
        (self._lines[region].appendleft if first else self._lines[region].append)(item)

    def peek(self) -> Item:
        return self._lines[self._next_region()][0]

    def pop(self) -> Item:
        line = self._lines[region := self._next_region()]
        if len(line) == 1:
            del self._lines[region]
        return line.popleft()

    def charge(self, region: str, seconds: float) -> None:
        """For an item that was popped and will be read."""
        self._clock = self._served[region]
        self._served[region] += seconds

    def _next_region(self) -> str:
        return min(self._lines, key=self._served.__getitem__)
