"""Copies of live scans and their verdicts, for a recorder that binds a queue to `thapal.tap`.

Twice a second a worker publishes a beacon for each region. While the broker returns it nobody is listening,
and nothing is copied. A worker numbers a region's live verdicts whether it copies them or not, and a beacon
repeats the latest number, so a recorder can count every copy that it missed, the last ones included.
"""

import json
from dataclasses import dataclass
from typing import Any

from pika.spec import BasicProperties

from thapal.broker.topology import TAP
from thapal.errors import DataError

TAP_VERSION = 1
BEACON_SECONDS = 0.5
SCAN_HEADERS = ("line", "postcode", "layout", "deadline_unix_ms")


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
        scan = {name: headers[name] for name in SCAN_HEADERS if name in headers}
        return Copy(*origin, float(headers["received_unix_ms"]), scan, body, json.loads(headers["verdict"]))
    except (KeyError, TypeError, ValueError) as error:
        raise DataError(f"a message on {TAP} did not come from a worker") from error
