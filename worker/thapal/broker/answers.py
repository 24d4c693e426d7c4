"""The messages that answer a scan."""

import base64
import json
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from pika.spec import PERSISTENT_DELIVERY_MODE, BasicProperties

from thapal.broker.channel import Message
from thapal.broker.journal import journal_message
from thapal.broker.scans import JSON, MAX_TEXT_BYTES, Scan
from thapal.broker.topology import VERDICTS
from thapal.verdict import Reason, Verdict

_encode: Callable[[Any], str] = json.JSONEncoder(ensure_ascii=False, separators=(",", ":")).encode

# What the keying desk must know of a scan to read it as the worker did, and to answer its sorter in time.
_FOR_THE_LEDGER = ("layout", "postcode")
_FOR_KEYING = (*_FOR_THE_LEDGER, "deadline_unix_ms", "reply_to", "correlation_id")


@dataclass(slots=True, eq=False)
class Answer:
    scan: Scan
    verdict: Verdict
    received: float  # when the scan arrived, by the wall clock
    answered: float = field(default_factory=time.time)
    body: bytes = field(init=False)  # the verdict as JSON, with no image

    def __post_init__(self) -> None:
        document = self.verdict.to_dict(self.scan.id, self.scan.line)
        if self.scan.redelivered:
            document["redelivered"] = True
        if self.scan.id_generated:
            document["id_generated"] = True
        self.body = _encode(document).encode(errors="replace")

    @property
    def routing_key(self) -> str:
        verdict = self.verdict
        if verdict.place:
            return f"accepted.{verdict.region}.{verdict.place.route_key}"
        return f"rejected.{verdict.region}.{verdict.reason}"

    def routed(self) -> Message:
        """For the bins, or with its image for the keying desk."""
        if self.verdict.accepted:
            return Message(VERDICTS, self.routing_key, self.body, self._properties(PERSISTENT_DELIVERY_MODE))
        body = self.body if self.verdict.reason is Reason.TOO_LARGE else self._with_image()
        properties = self._properties(PERSISTENT_DELIVERY_MODE, *_FOR_KEYING)
        return Message(VERDICTS, self.routing_key, body, properties)

    def reply(self) -> Message | None:
        """For the sorter that asked."""
        if self.scan.reply_to is None:
            return None
        return Message("", self.scan.reply_to, self.body, self._properties(None))

    def journal_entry(self, audit: bool = False) -> Message:
        """For the ledger. Only a piece that is to be audited carries its image."""
        properties = self._properties(PERSISTENT_DELIVERY_MODE, *_FOR_THE_LEDGER)
        if audit:
            properties.headers = {**(properties.headers or {}), "audit": True}
        return journal_message(self.routing_key, self._with_image() if audit else self.body, properties)

    def _with_image(self) -> bytes:
        return b'%s,"image":"%s"}' % (self.body[:-1], base64.b64encode(self.scan.image))

    def _properties(self, delivery_mode: int | None, *scan_fields: str) -> BasicProperties:
        scan = self.scan
        headers = {name: value for name in ("line", "replay", *scan_fields) if (value := getattr(scan, name))}
        return BasicProperties(
            content_type=JSON,
            delivery_mode=delivery_mode,
            message_id=scan.id.encode()[:MAX_TEXT_BYTES].decode(errors="ignore"),  # escapes can lengthen it
            correlation_id=scan.correlation_id,
            headers=headers or None,
        )
