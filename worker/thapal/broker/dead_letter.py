"""One message from `thapal.dead` or `thapal.unrouted`: what it is, and how to save it or send it again."""

import contextlib
import copy
import hashlib
import json
import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from pika.spec import BasicProperties

from thapal.broker.channel import Message
from thapal.broker.lenient_headers import encodable
from thapal.broker.scans import Scan, is_json, json_document, parse_scan
from thapal.broker.topology import DEAD, SCANS, VERDICTS
from thapal.errors import DataError, UnreadableScan

SAVED_FORMAT = 1
# Each look counts as a delivery, and RabbitMQ 4 drops a message at 20 unless a policy says otherwise.
RENEW_AFTER_DELIVERIES = 10
_FIRST_EXCHANGE = "x-thapal-exchange"  # on a fresh copy
_DEADLINE = "deadline_unix_ms"
_BROKERS_HEADERS = ("x-death", "x-first-death-", "x-last-death-", "x-delivery-count", "x-acquired-count")
_VERDICT_KEY = re.compile(r"(accepted|rejected)\.[^.]+\.")
_SIGNATURES = {b"\x89PNG": ".png", b"\xff\xd8": ".jpg", b"II*\0": ".tif", b"MM\0*": ".tif", b"BM": ".bmp"}


@dataclass(frozen=True)
class DeadLetter:
    queue: str
    exchange: str  # where it was last published
    routing_key: str
    properties: BasicProperties
    body: bytes

    @cached_property
    def scan(self) -> Scan:
        """Also gives a verdict's id and line, as those are in the same places."""
        return parse_scan(self.properties, self.body)

    @property
    def is_verdict(self) -> bool:
        """Judged by the exchange, since a sender may give a scan any routing key, body or header."""
        return self.queue != DEAD and self._first_exchange == VERDICTS

    @property
    def is_worn(self) -> bool:
        """Whether handing it back could take it past the queue's delivery limit."""
        count = self._headers.get("x-delivery-count")
        exhausted = self._headers.get("x-first-death-reason") == "delivery_limit"
        if exhausted and _FIRST_EXCHANGE not in self._headers:
            return True
        return isinstance(count, int) and count >= RENEW_AFTER_DELIVERIES

    def summary(self) -> dict[str, Any]:
        cause = self._headers.get("x-first-death-reason") if self.queue == DEAD else "unrouted"
        return {
            "queue": self.queue,
            "id": self.scan.id,
            "kind": "verdict" if self.is_verdict else "scan",
            "routing_key": self.routing_key,
            "line": self.scan.line,
            "cause": cause if isinstance(cause, str) else "unknown",
            "bytes": len(self.body),
        }

    def save(self, folder: Path) -> Path:
        """Writes the body, and beside it what is known of it. The name cannot leave the folder, or clash."""
        digest = hashlib.sha256(self.scan.id.encode() + self.body).hexdigest()[:12]
        stem = f"{re.sub('[^A-Za-z0-9_-]+', '_', self.scan.id)[:80].lstrip('-')}_{digest}"
        known = next((suffix for start, suffix in _SIGNATURES.items() if self.body.startswith(start)), ".bin")
        path = folder / (stem + (".json" if is_json(self.properties) else known))
        headers = {
            str(name): value if _is_plain(value) else repr(value) for name, value in self._headers.items()
        }
        about = {"format": SAVED_FORMAT, **self.summary(), "file": path.name, "headers": headers}
        try:
            folder.mkdir(parents=True, exist_ok=True)
            path.write_bytes(self.body)
            (folder / f"{stem}.about.json").write_text(
                json.dumps(about, ensure_ascii=False, indent=1), "utf-8"
            )
        except OSError as error:
            raise DataError(f"cannot write to {folder}: {error.strerror}") from error
        return path

    def requeued(self) -> Message:
        """As first sent, less its deadline, which has long passed."""
        properties = self._properties_without(_DEADLINE, _FIRST_EXCHANGE, *_BROKERS_HEADERS)
        if self.is_verdict:
            return Message(VERDICTS, self.routing_key, self.body, properties)
        body = self.body
        if is_json(properties):
            with contextlib.suppress(UnreadableScan, RecursionError, KeyError):
                document = json_document(body)
                del document[_DEADLINE]
                body = json.dumps(document).encode()
        return Message(SCANS, self.routing_key, body, properties)

    def renewed(self) -> Message:
        """For the queue that it is in, with its count of deliveries back at nought."""
        properties = self._properties_without("x-delivery-count", "x-acquired-count")
        properties.headers = {**(properties.headers or {}), _FIRST_EXCHANGE: self._first_exchange}
        return Message(self.queue, self.routing_key, self.body, properties)

    @property
    def _first_exchange(self) -> str:
        if self.exchange != self.queue:
            return self.exchange
        # Only a fresh copy is published to the queue's own exchange. Those of 0.1.0 have no such header.
        guess = VERDICTS if _VERDICT_KEY.match(self.routing_key) else SCANS
        return str(self._headers.get(_FIRST_EXCHANGE, guess))

    @property
    def _headers(self) -> dict[Any, Any]:
        return self.properties.headers or {}

    def _properties_without(self, *prefixes: str) -> BasicProperties:
        properties = copy.copy(self.properties)
        properties.headers = {
            name: value
            for name, value in encodable(self._headers).items()
            if not str(name).startswith(prefixes)
            and name not in ("CC", "BCC")  # these would route more copies
        }
        properties.expiration = None
        properties.user_id = None  # the broker refuses any but the publisher's own
        return properties


def _is_plain(value: object) -> bool:
    return value is None or isinstance(value, str | int)
