"""The messages that answer a scan."""

import base64
import json
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from pika.spec import PERSISTENT_DELIVERY_MODE, BasicProperties

from thapal.broker.channel import Message
from thapal.broker.scans import JSON, MAX_TEXT_BYTES, Scan
from thapal.broker.topology import VERDICTS
from thapal.verdict import Reason, Verdict

_encode: Callable[[Any], str] = json.JSONEncoder(ensure_ascii=False, separators=(",", ":")).encode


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

    def routed(self) -> Message:
        """For the bins, or with its image for the keying desk."""
        verdict, body = self.verdict, self.body
        if verdict.place:
            key = f"accepted.{verdict.region}.{verdict.place.route_key}"
        else:
            key = f"rejected.{verdict.region}.{verdict.reason}"
            if verdict.reason is not Reason.TOO_LARGE:
                body = b'%s,"image":"%s"}' % (body[:-1], base64.b64encode(self.scan.image))
        return Message(VERDICTS, key, body, self._properties(PERSISTENT_DELIVERY_MODE))

    def reply(self) -> Message | None:
        """For the sorter that asked."""
        if self.scan.reply_to is None:
            return None
        return Message("", self.scan.reply_to, self.body, self._properties(None))

    def _properties(self, delivery_mode: int | None) -> BasicProperties:
        scan = self.scan
        headers = {name: value for name, value in (("line", scan.line), ("replay", scan.replay)) if value}
        return BasicProperties(
            content_type=JSON,
            delivery_mode=delivery_mode,
            message_id=scan.id.encode()[:MAX_TEXT_BYTES].decode(errors="ignore"),  # escapes can lengthen it
            correlation_id=scan.correlation_id,
            headers=headers or None,
        )
