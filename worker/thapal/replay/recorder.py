"""Writes what the tap brings to a recording, and counts what it did not bring."""

import asyncio
import contextlib
import math
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from thapal.broker.backoff import Backoff
from thapal.broker.connection import connect
from thapal.broker.failures import Interrupted
from thapal.broker.tap import BEACON_SECONDS, Beacon, Copy
from thapal.replay.listening import listen, region_channel
from thapal.replay.recording import RecordingWriter
from thapal.settings import Settings

SYNC_SECONDS = 1.0  # what a power cut can cost
ROLL_CALL_SECONDS = 10 * BEACON_SECONDS  # by then, every worker that was running has been heard


@dataclass(frozen=True)
class Limits:
    pieces: float = math.inf
    seconds: float = math.inf
    size: float = math.inf  # bytes


class Gaps:
    """Each worker numbers its live verdicts, so a jump in its numbers is what was missed."""

    def __init__(self) -> None:
        self._latest: dict[str, int] = {}

    def before(self, message: Beacon, newcomer: bool) -> int:
        """What a worker answered before the recording began is no gap, unless it began later itself."""
        earlier = message.sequence - isinstance(message, Copy)
        seen = self._latest.get(message.worker, 0 if newcomer else earlier)
        self._latest[message.worker] = max(seen, message.sequence)
        return max(0, earlier - seen)


class Recorder:
    def __init__(self, settings: Settings, region: str, limits: Limits, say: Callable[[str], None]) -> None:
        self.writer: RecordingWriter | None = None
        self.heard = False  # from any worker
        self._settings = settings
        self._region = region
        self._limits = limits
        self._say = say
        self._gaps = Gaps()
        self._began = math.inf
        self._stop = asyncio.Event()

    def stop(self) -> None:
        self._stop.set()

    async def run(self, path: Path) -> RecordingWriter:
        """Until a limit or `stop`. Only the first connection must succeed: later ones are tried for ever."""
        async with connect(self._settings, "record") as connection:
            await region_channel(connection, self._region)
        writer = self.writer = RecordingWriter(path, self._region)
        self._began = time.monotonic()
        jobs = [asyncio.create_task(job) for job in (self._keep_listening(writer), self._keep_time(writer))]
        try:
            done, _ = await asyncio.wait(jobs, return_when=asyncio.FIRST_COMPLETED)
            done.pop().result()
        finally:
            self.stop()
            for job in jobs:
                job.cancel()
            await asyncio.gather(*jobs, return_exceptions=True)
            writer.close()
        return writer

    async def _keep_listening(self, writer: RecordingWriter) -> None:
        backoff, connected = Backoff(), True
        while True:
            try:
                async with connect(self._settings, "record") as connection:
                    channel = await connection.channel()
                    await listen(channel, self._region, lambda message: self._keep(writer, message))
                    if not connected:
                        self._say("Connected again.")
                    connected = True
                    raise await asyncio.shield(channel.closed)
            except Interrupted as error:
                if connected:
                    self._say(f"Interrupted ({error}). Trying again; what is missed will be counted.")
                connected = False
            await backoff.wait()

    async def _keep_time(self, writer: RecordingWriter) -> None:
        warned = False
        while not self._stop.is_set() and (left := self._limits.seconds - self._elapsed) > 0:
            with contextlib.suppress(TimeoutError):
                await asyncio.wait_for(self._stop.wait(), min(left, SYNC_SECONDS))
            writer.sync()
            if not (self.heard or warned) and self._elapsed > ROLL_CALL_SECONDS:
                self._say(f"No worker of {self._region} is heard yet. Is one running, without --no-tap?")
                warned = True

    def _keep(self, writer: RecordingWriter, message: Beacon) -> None:
        if self._stop.is_set():
            return
        if not self.heard:
            self.heard = True
            self._say(f"Recording {self._region} to {writer.path}. Ctrl-C ends it.")
        if missed := self._gaps.before(message, newcomer=self._elapsed > ROLL_CALL_SECONDS):
            writer.add_gap(missed)
        if isinstance(message, Copy):
            writer.add_piece(message.received_unix_ms, message.headers, message.image, message.verdict)
        if writer.pieces >= self._limits.pieces or writer.size >= self._limits.size:
            self.stop()

    @property
    def _elapsed(self) -> float:
        return time.monotonic() - self._began
