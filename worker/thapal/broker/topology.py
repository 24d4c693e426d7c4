"""The exchanges, queues and bindings of the contract: as values, and on a broker."""

import contextlib
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field

from thapal.broker.channel import Channel
from thapal.broker.connection import Connection
from thapal.broker.failures import Forbidden, Missing
from thapal.broker.reconnecting import ReconnectingConnection

SCANS = "thapal.scans"
VERDICTS = "thapal.verdicts"
UNROUTED = "thapal.unrouted"
DEAD = "thapal.dead"
TAP = "thapal.tap"
JOURNAL = "thapal.journal"

_QUORUM = {"x-queue-type": "quorum"}
_SCAN_QUEUE = {
    **_QUORUM,
    "x-delivery-limit": 20,
    "x-dead-letter-exchange": DEAD,
    "x-dead-letter-strategy": "at-least-once",
    "x-overflow": "reject-publish",
}

# Bounded with no policy, since a desk that stays down would otherwise fill the disk and stop every line.
_JOURNAL_QUEUE = {
    **_QUORUM,
    "x-max-length-bytes": 4_000_000_000,
    "x-overflow": "reject-publish",
    "x-delivery-limit": 1_000_000,  # RabbitMQ 4 would drop an entry at its 20th delivery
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
JOURNAL_QUEUE = Queue(JOURNAL, JOURNAL, "", _JOURNAL_QUEUE)


def exchanges_for(queues: Collection[Queue]) -> list[Exchange]:
    """The journal's exchange exists only where its queue does."""
    return [*EXCHANGES, *([Exchange(JOURNAL, "fanout")] if JOURNAL_QUEUE in queues else [])]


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
    return name in (DEAD, UNROUTED, JOURNAL) or name.startswith(
        (f"{SCANS}.", "thapal.accepted.", "thapal.rejected.")
    )


async def declare(channel: Channel, queues: Collection[Queue]) -> None:
    """Declares the exchanges, the shared queues and these. Repeating it changes nothing."""
    raw = channel.raw
    for exchange in exchanges_for(queues):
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


async def verify(connection: Connection | ReconnectingConnection, queues: Iterable[Queue]) -> None:
    """Raises `Missing` if the verdicts' exchange or one of the queues is known not to exist."""
    with contextlib.closing(await connection.channel()) as channel, contextlib.suppress(Forbidden):
        await channel.call(channel.raw.exchange_declare, VERDICTS, passive=True)
    for queue in queues:
        await require_queue(connection, queue.name)


async def require_queue(connection: Connection | ReconnectingConnection, name: str) -> None:
    """Raises `Missing` if it is known not to exist.

    From RabbitMQ 4.2.6, asking needs a permission on the queue. A refusal only means that we cannot tell.
    """
    with contextlib.closing(await connection.channel()) as channel, contextlib.suppress(Forbidden):
        await channel.depth(name)


async def unbind(connection: Connection, queues: Iterable[Queue]) -> list[Queue]:
    """Stops new messages from reaching those of the queues that exist, and returns them."""
    unbound = []
    with contextlib.closing(await connection.channel()) as channel:
        for queue in queues:
            with contextlib.suppress(Missing):
                await require_queue(connection, queue.name)
                await channel.call(channel.raw.queue_unbind, queue.name, queue.exchange, queue.binding_key)
                unbound.append(queue)
    return unbound
