"""Lets an event loop's input gather, so that it wakes once for many messages.

On a core that also reads scans, a wake-up finds the caches cold, and costs many times what a scan's own
messages do. The broker gains as much, since it gets its messages in batches too.
"""

import asyncio
import selectors
import time
from collections.abc import Coroutine
from typing import Any


class CoalescingSelector(selectors.DefaultSelector):
    def __init__(self) -> None:
        super().__init__()
        self._resume_at = 0.0
        self._draining: set[int] = set()  # descriptors that have had input at every look since the wake-up

    def run(self, main: Coroutine[Any, Any, None]) -> None:
        """As `asyncio.run`, on a loop that waits with this selector."""
        with asyncio.Runner(loop_factory=lambda: asyncio.SelectorEventLoop(self)) as runner:
            runner.run(main)

    def rest(self, seconds: float) -> None:
        """The loop finishes what it is reading and sending, and then sleeps until this long from now.

        Its timers and signals wait too, so keep it short. A later call can only shorten a rest.
        """
        now = time.monotonic()
        self._resume_at = min(self._resume_at, now + seconds) if self._resume_at > now else now + seconds

    def select(self, timeout: float | None = None) -> list[tuple[selectors.SelectorKey, int]]:
        if (left := self._resume_at - time.monotonic()) > 0:
            events = [
                (key, mask)
                for key, mask in super().select(0)
                if mask & selectors.EVENT_WRITE or key.fd in self._draining
            ]
            self._draining &= {key.fd for key, _ in events}
            if events or timeout == 0:
                return events
            time.sleep(left)
            timeout = 0
        events = super().select(timeout)
        self._draining = {key.fd for key, _ in events}
        return events
