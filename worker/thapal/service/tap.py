"""The worker's end of the tap. `thapal.broker.tap` describes the messages."""

import asyncio
import secrets
from collections.abc import Iterable
from functools import partial
from typing import Any

import structlog
from pika.spec import BasicProperties

from thapal.broker.answers import Answer
from thapal.broker.backoff import Backoff
from thapal.broker.channel import Channel, Message, PublishOutcome
from thapal.broker.failures import Interrupted, Refused
from thapal.broker.reconnecting import ReconnectingConnection
from thapal.broker.tap import BEACON_SECONDS, SCAN_HEADERS, TAP_VERSION
from thapal.broker.topology import TAP
from thapal.service.metrics import Metrics

log = structlog.get_logger()

MAX_UNCONFIRMED_BYTES = 32 * 2**20


class Tap:
    def __init__(self, regions: Iterable[str], connection: ReconnectingConnection, metrics: Metrics) -> None:
        self._connection = connection
        self._copies = metrics.tap_copies
        self._worker = secrets.token_hex(6)
        self._sequences = dict.fromkeys(regions, 0)
        self._heard: set[str] = set()
        self._channel: Channel | None = None
        self._unconfirmed_bytes = 0

    def copy(self, answer: Answer) -> None:
        region, scan = answer.verdict.region, answer.scan
        self._sequences[region] += 1
        if region not in self._heard:
            return
        size = len(scan.image) + len(answer.body)
        if not self._channel or self._unconfirmed_bytes + size > MAX_UNCONFIRMED_BYTES:
            self._copies.labels(region, "dropped").inc()
            return
        headers = {name: value for name in SCAN_HEADERS if (value := getattr(scan, name)) is not None}
        headers |= {"received_unix_ms": answer.received * 1000, "verdict": answer.body.decode()}
        self._unconfirmed_bytes += size
        self._channel.publish(
            self._message("copy", region, scan.image, headers), partial(self._on_copy, region, size)
        )

    async def run(self) -> None:
        backoff = Backoff(longest=30)
        complaint = None
        while True:
            try:
                channel = await self._connection.channel()
                await channel.use_confirms()
                self._channel = channel
                while not channel.closed.done():
                    self.send_beacons()
                    await asyncio.wait([channel.closed], timeout=BEACON_SECONDS)
                raise channel.closed.result()
            except (Interrupted, Refused) as error:
                if self._connection.up and str(error) != complaint:
                    log.warning("tap_unavailable", error=(complaint := str(error)))
            await backoff.wait()

    def send_beacons(self) -> None:
        if self._channel and not self._connection.blocked:
            for region in self._sequences:
                self._channel.publish(
                    self._message("beacon", region, b"", {}), partial(self._on_beacon, region)
                )

    def _message(self, kind: str, region: str, body: bytes, headers: dict[str, Any]) -> Message:
        origin = {"worker": self._worker, "region": region, "sequence": self._sequences[region]}
        properties = BasicProperties(type=kind, headers={"tap_version": TAP_VERSION, **origin, **headers})
        return Message(TAP, region, body, properties)

    def _on_copy(self, region: str, size: int, outcome: PublishOutcome) -> None:
        self._unconfirmed_bytes -= size
        self._copies.labels(region, "sent" if outcome is PublishOutcome.CONFIRMED else "dropped").inc()

    def _on_beacon(self, region: str, outcome: PublishOutcome) -> None:
        heard = outcome is not PublishOutcome.RETURNED  # a full queue nacks, but somebody is there
        if outcome is not PublishOutcome.UNKNOWN and heard != (region in self._heard):
            self._heard ^= {region}
            log.info("tap_on" if heard else "tap_off", region=region)
