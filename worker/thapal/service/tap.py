"""Copies of live scans and their verdicts, for a recorder that binds a queue to `thapal.tap`.

Twice a second a worker publishes a beacon for each region. While the broker returns it nobody is listening,
and nothing is copied. A worker numbers a region's live verdicts whether it copies them or not, and a beacon
repeats the latest number, so a recorder can count every copy that it missed, the last ones included.
"""

import asyncio
import json
import secrets
from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial
from typing import Any

import structlog
from pika.spec import BasicProperties

from thapal.errors import DataError
from thapal.service.answers import Answer
from thapal.service.channel import Channel, Message, Outcome
from thapal.service.failures import Interrupted, Refused
from thapal.service.link import Backoff, Link
from thapal.service.metrics import Metrics
from thapal.service.topology import TAP

log = structlog.get_logger()

TAP_VERSION = 1
BEACON_SECONDS = 0.5
MAX_UNCONFIRMED_BYTES = 32 * 2**20
_SCAN_HEADERS = ("line", "postcode", "layout", "deadline_unix_ms")


@dataclass(frozen=True)
class Beacon:
    worker: str  # new at each start
    region: str
    sequence: int  # live verdicts so far


@dataclass(frozen=True)
class Copy(Beacon):
    received_unix_ms: float
    headers: dict[str, Any]  # the scan's, as the worker understood them
    image: bytes
    verdict: dict[str, Any]


def parse_tapped(properties: BasicProperties, body: bytes) -> Beacon | Copy:
    """For a recorder: a message from the tap."""
    headers: dict[Any, Any] = properties.headers or {}
    try:
        if headers["tap_version"] != TAP_VERSION:
            raise DataError(f"the tap speaks version {headers['tap_version']}; upgrade Thapal")
        origin = headers["worker"], headers["region"], int(headers["sequence"])
        if properties.type == "beacon":
            return Beacon(*origin)
        scan = {name: headers[name] for name in _SCAN_HEADERS if name in headers}
        return Copy(*origin, float(headers["received_unix_ms"]), scan, body, json.loads(headers["verdict"]))
    except (KeyError, TypeError, ValueError) as error:
        raise DataError(f"a message on {TAP} did not come from a worker") from error


class Tap:
    def __init__(self, regions: Iterable[str], link: Link, metrics: Metrics) -> None:
        self._link = link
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
        headers = {name: value for name in _SCAN_HEADERS if (value := getattr(scan, name)) is not None}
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
                channel = await self._link.channel()
                await channel.use_confirms()
                self._channel = channel
                while not channel.closed.done():
                    self.send_beacons()
                    await asyncio.wait([channel.closed], timeout=BEACON_SECONDS)
                raise channel.closed.result()
            except (Interrupted, Refused) as error:
                if self._link.up and str(error) != complaint:
                    log.warning("tap_unavailable", error=(complaint := str(error)))
            await backoff.wait()

    def send_beacons(self) -> None:
        if self._channel and not self._link.blocked:
            for region in self._sequences:
                self._channel.publish(
                    self._message("beacon", region, b"", {}), partial(self._on_beacon, region)
                )

    def _message(self, kind: str, region: str, body: bytes, headers: dict[str, Any]) -> Message:
        origin = {"worker": self._worker, "region": region, "sequence": self._sequences[region]}
        properties = BasicProperties(type=kind, headers={"tap_version": TAP_VERSION, **origin, **headers})
        return Message(TAP, region, body, properties)

    def _on_copy(self, region: str, size: int, outcome: Outcome) -> None:
        self._unconfirmed_bytes -= size
        self._copies.labels(region, "sent" if outcome is Outcome.CONFIRMED else "dropped").inc()

    def _on_beacon(self, region: str, outcome: Outcome) -> None:
        heard = outcome is not Outcome.RETURNED  # a full queue nacks, but somebody is there
        if outcome is not Outcome.UNKNOWN and heard != (region in self._heard):
            self._heard ^= {region}
            log.info("tap_on" if heard else "tap_off", region=region)
