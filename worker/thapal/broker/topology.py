"""The exchanges, queues and bindings of the contract: as values, and on a broker."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from thapal.broker.channel import Channel
from thapal.broker.connection import Connection
from thapal.broker.failures import Missing

SCANS = "thapal.scans"
VERDICTS = "thapal.verdicts"
UNROUTED = "thapal.unrouted"
DEAD = "thapal.dead"
TAP = "thapal.tap"

_QUORUM = {"x-queue-type": "quorum"}
_SCAN_QUEUE = {
    **_QUORUM,
    "x-delivery-limit": 20,
    "x-dead-letter-exchange": DEAD,
    "x-dead-letter-strategy": "at-least-once",
    "x-overflow": "reject-publish",
}


@dataclass(frozen=True)
class Exchange:
    name: str
    type: str
    arguments: Mapping[str, object] = field(default_factory=dict)


@dataclass(frozen=True)
class Queue:
    """A durable queue and its one binding."""

    name: str
    exchange: str
    binding_key: str = ""
    arguments: Mapping[str, object] = field(default_factory=_QUORUM.copy)


EXCHANGES = (
    Exchange(UNROUTED, "fanout"),
    Exchange(DEAD, "fanout"),
    Exchange(SCANS, "topic", {"alternate-exchange": UNROUTED}),
    Exchange(VERDICTS, "topic", {"alternate-exchange": UNROUTED}),
    Exchange(TAP, "topic"),
)
SHARED_QUEUES = (Queue(UNROUTED, UNROUTED), Queue(DEAD, DEAD))


def scan_queue(region: str) -> Queue:
    return Queue(f"{SCANS}.{region}", SCANS, region, _SCAN_QUEUE)


def rejected_queue(region: str) -> Queue:
    return Queue(f"thapal.rejected.{region}", VERDICTS, f"rejected.{region}.*")


def accepted_queues(region: str, route_keys: Iterable[str], queue_per_route: bool) -> list[Queue]:
    if not queue_per_route:
        return [Queue(f"thapal.accepted.{region}", VERDICTS, f"accepted.{region}.*")]
    return [
        Queue(f"thapal.accepted.{region}.{key}", VERDICTS, f"accepted.{region}.{key}") for key in route_keys
    ]


def region_queues(region: str, route_keys: Iterable[str] = (), queue_per_route: bool = False) -> list[Queue]:
    return [*accepted_queues(region, route_keys, queue_per_route), rejected_queue(region), scan_queue(region)]


def is_contract_queue(name: str) -> bool:
    return name in (DEAD, UNROUTED) or name.startswith((f"{SCANS}.", "thapal.accepted.", "thapal.rejected."))


async def declare(channel: Channel, queues: Iterable[Queue]) -> None:
    """Declares the exchanges, the shared queues and these. Repeating it changes nothing."""
    raw = channel.raw
    for exchange in EXCHANGES:
        await channel.call(
            raw.exchange_declare,
            exchange.name,
            exchange.type,
            durable=True,
            arguments=dict(exchange.arguments),
        )
    for queue in (*SHARED_QUEUES, *queues):
        await channel.call(raw.queue_declare, queue.name, durable=True, arguments=dict(queue.arguments))
        await channel.call(raw.queue_bind, queue.name, queue.exchange, queue.binding_key)


async def verify(channel: Channel, queues: Iterable[Queue]) -> None:
    """Raises `Missing` unless they exist. It needs no right to declare, and cannot see bindings."""
    await channel.call(channel.raw.exchange_declare, VERDICTS, passive=True)
    for queue in queues:
        await channel.depth(queue.name)


async def unbind(connection: Connection, queues: Iterable[Queue]) -> list[Queue]:
    """Stops new messages from reaching those of the queues that exist, and returns them."""
    unbound = []
    channel = await connection.channel()
    for queue in queues:
        try:
            await channel.depth(queue.name)
        except Missing:
            channel = await connection.channel()
        else:
            await channel.call(channel.raw.queue_unbind, queue.name, queue.exchange, queue.binding_key)
            unbound.append(queue)
    channel.close()
    return unbound
