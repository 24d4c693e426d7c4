"""Writes the log from a thread, so that a reader who is slow or gone costs lines and never mail."""

import atexit
import os
import queue
import select
import threading
import time
from collections.abc import Callable

MAX_WAITING_BYTES = 2**20  # about five minutes of one line's verdicts
_GATHER_SECONDS = 0.01  # waking for every line would take the interpreter from the event loop as often
_EXIT_SECONDS = 0.3


class LogWriter:
    """A logger for structlog. `notice` renders the line that says how many were dropped."""

    def __init__(self, descriptor: int | None, notice: Callable[[int], str]) -> None:
        self._descriptor = descriptor
        self._notice = notice
        self._lines: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        self._changed = threading.Condition()
        self._waiting_bytes = 0
        self._reported = 0
        self._mid_line = False
        self.dropped = 0
        threading.Thread(target=self._run, name="log", daemon=True).start()
        atexit.register(self.flush)

    def msg(self, line: str) -> None:
        encoded = f"{line}\n".encode(errors="backslashreplace")
        with self._changed:
            if self._waiting_bytes > MAX_WAITING_BYTES:
                self.dropped += 1
                return
            self._waiting_bytes += len(encoded)
        self._lines.put(encoded)

    debug = info = warning = error = critical = exception = msg

    def flush(self, timeout: float = _EXIT_SECONDS) -> bool:
        """Whether every line was written or dropped in that time."""
        with self._changed:
            return self._changed.wait_for(lambda: not self._waiting_bytes, timeout)

    def _run(self) -> None:
        while True:
            lines = [self._lines.get()]
            lines += [self._lines.get() for _ in range(self._lines.qsize())]
            text = b"".join(lines)
            lost = self._write(text).count(b"\n")
            if not lost and (unreported := self.dropped - self._reported):
                self._reported += unreported
                self._write(f"{self._notice(unreported)}\n".encode())
            with self._changed:
                self.dropped += lost
                self._waiting_bytes -= len(text)
                self._changed.notify_all()
            time.sleep(_GATHER_SECONDS)

    def _write(self, text: bytes) -> bytes:
        """Returns what could not be written."""
        if self._mid_line:  # a full disk cut the last line short
            text = b"\n" + text
        while text and self._descriptor is not None:
            try:
                written = os.write(self._descriptor, text)
            except BlockingIOError:
                select.select([], [self._descriptor], [])
            except OSError:
                break
            else:
                self._mid_line, text = text[written - 1 : written] != b"\n", text[written:]
        return text.removeprefix(b"\n") if self._mid_line else text
