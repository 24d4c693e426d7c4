"""The receiving end of the workers' tap."""

import secrets
from collections.abc import Callable
from typing import Any

from pika.spec import BasicProperties

from thapal.broker.channel import Channel
from thapal.broker.connection import Connection
from thapal.broker.sorter import require_region
from thapal.broker.tap import Beacon, parse_tapped
from thapal.broker.topology import TAP
from thapal.errors import BrokerError, DataError

# A listener that stalls costs the broker this much and no more: the oldest copies are dropped.
_BOUNDS = {"x-max-length": 5000, "x-max-length-bytes": 32 * 2**20, "x-overflow": "drop-head"}
_PREFETCH = 32


async def region_channel(connection: Connection, region: str) -> Channel:
    """A new channel, once it is clear that the broker knows the region."""
    await require_region(connection, region, f"Check its name, or start `thapal work --region {region}`")
    return await connection.channel()


async def listen(channel: Channel, region: str, on_message: Callable[[Beacon], None]) -> None:
    """Passes on each beacon and copy until the channel closes. An error in doing so closes it."""
    queue = f"{TAP}.{secrets.token_hex(6)}"

    def deliver(_: object, method: Any, properties: BasicProperties, body: bytes) -> None:
        if channel.is_open:
            try:
                on_message(parse_tapped(properties, body))
            except DataError as error:
                channel.closed.set_result(BrokerError(str(error)))
            else:
                channel.raw.basic_ack(method.delivery_tag)

    raw = channel.raw
    await channel.call(raw.queue_declare, queue, exclusive=True, auto_delete=True, arguments=dict(_BOUNDS))
    await channel.call(raw.queue_bind, queue, TAP, region)
    await channel.call(raw.basic_qos, prefetch_count=_PREFETCH)
    raw.add_on_cancel_callback(lambda _: channel.close(f"{queue} was deleted"))
    await channel.call(raw.basic_consume, queue, deliver)
