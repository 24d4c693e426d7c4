"""How long every retry waits."""

import asyncio
import random
import time

FIRST_DELAY = 0.1
LONGEST_DELAY = 3.0  # a sorter waits about this long, so a longer pause costs mail after the fault is over


class Backoff:
    """Delays that double, with jitter. They start afresh once things have gone well for a while."""

    def __init__(self, longest: float = LONGEST_DELAY) -> None:
        self._longest = longest
        self._delay = FIRST_DELAY
        self._last_wait = 0.0

    async def wait(self) -> None:
        if time.monotonic() - self._last_wait > 2 * self._longest + 10:
            self._delay = FIRST_DELAY
        await asyncio.sleep(random.uniform(self._delay / 2, self._delay))
        self._delay = min(2 * self._delay, self._longest)
        self._last_wait = time.monotonic()
