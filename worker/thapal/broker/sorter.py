"""The sending side, as a sorter would be: publishes scans and gets their verdicts back directly."""

import asyncio
import itertools
import json
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

from pika.spec import PERSISTENT_DELIVERY_MODE, BasicProperties

from thapal.broker.channel import SLOWEST_UPLOAD, Channel, Message, PublishOutcome
from thapal.broker.connection import Connection
from thapal.broker.failures import Missing
from thapal.broker.topology import SCANS, require_queue, scan_queue
from thapal.errors import BrokerError

DIRECT_REPLY = "amq.rabbitmq.reply-to"


@dataclass(frozen=True)
class Sent:
    outcome: asyncio.Future[PublishOutcome]  # whether the broker took the scan
    verdict: asyncio.Future[dict[str, Any]]  # never done if no reply comes
    upload_seconds: float = 0.0  # the longest that the scan may take to reach the broker


class Sorter:
    def __init__(self, channel: Channel, region: str, replies: bool) -> None:
        self.channel = channel
        self._region = region
        self._reply_to = DIRECT_REPLY if replies else None
        self._numbers = itertools.count()
        self._awaited: dict[object, asyncio.Future[dict[str, Any]]] = {}

    @classmethod
    async def open(cls, connection: Connection, region: str, replies: bool = True) -> "Sorter":
        advice = f"Start `thapal work --region {region}`, or run `thapal topology apply`"
        await require_region(connection, region, advice)
        sorter = cls(channel := await connection.channel(), region, replies)
        await channel.use_confirms()
        if replies:
            await channel.call(channel.raw.basic_consume, DIRECT_REPLY, sorter._on_reply, auto_ack=True)
        return sorter

    def send(self, id: str, image: bytes, headers: Mapping[str, object] | None = None) -> Sent:
        """Returns at once. Headers that are None are left out."""
        loop = asyncio.get_running_loop()
        sent = Sent(loop.create_future(), loop.create_future(), len(image) / SLOWEST_UPLOAD)
        number = str(next(self._numbers))
        if self._reply_to:
            self._awaited[number] = sent.verdict
        properties = BasicProperties(
            message_id=id,
            delivery_mode=PERSISTENT_DELIVERY_MODE,
            reply_to=self._reply_to,
            correlation_id=number if self._reply_to else None,
            headers={name: value for name, value in (headers or {}).items() if value is not None},
        )
        self.channel.publish(Message(SCANS, self._region, image, properties), partial(_settle, sent.outcome))
        return sent

    def _on_reply(self, _: object, __: object, properties: BasicProperties, body: bytes) -> None:
        if awaited := self._awaited.pop(properties.correlation_id, None):
            _settle(awaited, json.loads(body))


def _settle(future: asyncio.Future[Any], result: object) -> None:
    if not future.done():
        future.set_result(result)


async def require_region(connection: Connection, region: str, advice: str) -> None:
    try:
        await require_queue(connection, scan_queue(region).name)
    except Missing:
        raise BrokerError(f"{connection.node} has no queue for the region {region}. {advice}") from None
