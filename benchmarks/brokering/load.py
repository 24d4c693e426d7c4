"""A sorter and its bins. It sends live scans, as a replayed one's verdict skips the routing queues."""

import asyncio
import contextlib
import itertools
import secrets
import time
from collections import Counter
from collections.abc import Callable
from typing import Any

from pika.spec import PERSISTENT_DELIVERY_MODE, BasicProperties

from benchmarks.brokering.mail import Mail
from thapal.broker import topology
from thapal.broker.channel import Channel, Message, PublishOutcome
from thapal.broker.connection import Connection

STALL_SECONDS = 120
_ACK_EVERY = 50


class Load:
    def __init__(self, sending: Channel, receiving: Channel, mail: Mail) -> None:
        self.window = 1  # scans under way, when flat out
        self._sending, self._receiving, self._region = sending, receiving, mail.region
        self._images = itertools.cycle(mail.images)
        self._headers = {"line": "bench", "layout": mail.layout}
        run = secrets.token_hex(4)  # the last verdicts of an earlier load come again
        self._ids = (f"{run}-{number}" for number in itertools.count())
        self._due: dict[str | None, float] = {}  # of the scans with no verdict yet
        self._answers: list[tuple[float, float]] = []  # when each was due, and when its verdict came
        self._outcomes: Counter[PublishOutcome] = Counter()
        self._refill_until = 0.0
        self._all_answered = asyncio.Event()

    @classmethod
    async def open(cls, sorter: Connection, bins: Connection, mail: Mail) -> "Load":
        load = cls(sending := await sorter.channel(), receiving := await bins.channel(), mail)
        await sending.use_confirms()
        await receiving.call(receiving.raw.basic_qos, prefetch_count=20 * _ACK_EVERY)
        for queue in topology.region_queues(mail.region):
            if queue.exchange == topology.VERDICTS:
                await receiving.call(receiving.raw.basic_consume, queue.name, load._on_verdict)
        return load

    async def paced(self, rate: float, seconds: float) -> list[float]:
        """Each scan's milliseconds from its scheduled time to its verdict. Sending waits for no answer."""
        start = time.monotonic()
        for number in range(max(1, round(rate * seconds))):
            await asyncio.sleep(start + number / rate - time.monotonic())
            self._send(start + number / rate)
        return [1000 * (answered - due) for due, answered in await self._finish()]

    async def flat_out(self, seconds: float) -> tuple[float, int]:
        """The rate with `window` scans always under way, and how many that took."""
        start = time.monotonic()
        self._refill_until = start + seconds
        for _ in range(self.window):
            self._send(start)
        answers = await self._finish()
        return len(answers) / (answers[-1][1] - start), len(answers)

    async def _finish(self) -> list[tuple[float, float]]:
        await self._wait_until(lambda: not self._due and self._sending.oldest_unconfirmed is None)
        if set(self._outcomes) != {PublishOutcome.CONFIRMED}:
            raise RuntimeError(f"the broker did not take every scan: {dict(self._outcomes)}")
        answers, self._answers = self._answers, []
        return answers

    async def _wait_until(self, condition: Callable[[], bool]) -> None:
        start = time.monotonic()
        while not condition():
            if time.monotonic() - (self._answers[-1][1] if self._answers else start) > STALL_SECONDS:
                raise RuntimeError(f"{len(self._due)} scans got no verdict")
            self._all_answered.clear()
            with contextlib.suppress(TimeoutError):  # seldom, as its wake-ups would count against the broker
                await asyncio.wait_for(self._all_answered.wait(), 1 if self._due else 0.01)

    def _send(self, due: float) -> None:
        self._due[id := next(self._ids)] = due
        properties = BasicProperties(
            message_id=id, delivery_mode=PERSISTENT_DELIVERY_MODE, headers=self._headers
        )
        self._sending.publish(
            Message(topology.SCANS, self._region, next(self._images), properties), self._count
        )

    def _count(self, outcome: PublishOutcome) -> None:
        self._outcomes[outcome] += 1

    def _on_verdict(self, _: object, method: Any, properties: BasicProperties, __: bytes) -> None:
        now = time.monotonic()
        if method.delivery_tag % _ACK_EVERY == 0:
            self._receiving.raw.basic_ack(method.delivery_tag, multiple=True)
        if (due := self._due.pop(properties.message_id, None)) is not None:
            self._answers.append((due, now))
            if now < self._refill_until:
                self._send(now)
            elif not self._due:
                self._all_answered.set()
