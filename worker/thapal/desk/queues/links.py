"""The desk's three connections, and what runs on each."""

from collections import defaultdict
from collections.abc import Awaitable, Sequence
from functools import partial

import structlog

from thapal.broker import topology
from thapal.broker.failures import Forbidden, Missing
from thapal.broker.reconnecting import ReconnectingConnection
from thapal.desk.desk import Desk
from thapal.desk.keying.arrivals import Arrival, take_in
from thapal.desk.keying.matching import Matcher
from thapal.desk.queues.intake import Delivery, Intake
from thapal.desk.queues.messages import parse_arrival
from thapal.desk.queues.sender import Sender
from thapal.desk.store import StoreUnavailable
from thapal.lexicon import route_key

log = structlog.get_logger()

# Messages in one commit. A rejection may hold 14 MB, and few of the journal's have an image.
REJECTIONS_AT_ONCE = 10
ENTRIES_AT_ONCE = 200


class Links:
    def __init__(self, desk: Desk) -> None:
        self._desk = desk
        self._incoming, self._verdicts, replies = self._connections = [
            ReconnectingConnection(f"desk {name}", desk.settings)
            for name in ("intake", "verdicts", "replies")
        ]
        self._is_unwritable = False
        self.sender = Sender(desk, self._verdicts, replies, self.declare)
        intake = partial(Intake, connection=self._incoming, prepare=self.declare)
        self._intakes = [
            intake(
                topology.rejected_queue(desk.region).name,
                batch=REJECTIONS_AT_ONCE,
                gather_seconds=0,  # a sorter may be waiting
                is_required=True,
                keep=partial(self._keep, False),
            ),
            # It is read even with `journal` off here, since it is the workers' setting that fills it.
            intake(
                topology.JOURNAL_QUEUE.name,
                batch=ENTRIES_AT_ONCE,
                gather_seconds=0.1,  # a commit costs as much as thirty entries
                is_required=desk.settings.journal or desk.settings.declare,
                keep=partial(self._keep, True),
            ),
        ]

    def jobs(self) -> list[Awaitable[None]]:
        return [
            *(connection.run() for connection in self._connections),
            *(intake.run() for intake in self._intakes),
            self.sender.run(),
            self.sender.keep_replying(),
        ]

    def troubles(self) -> list[str]:
        if not (self._incoming.up and self._verdicts.up):
            return ["there is no connection to the broker"]
        troubles = {
            "the broker is short of memory or disk": self._verdicts.blocked,
            "the broker refuses keyed verdicts": self.sender.is_refused,
            "the database cannot be written": self._is_unwritable,
            **{f"it is not reading {i.queue}": i.is_required and not i.is_consuming for i in self._intakes},
        }
        return [trouble for trouble, is_so in troubles.items() if is_so]

    async def declare(self, matcher: Matcher | None = None) -> None:
        settings, region = self._desk.settings, self._desk.region
        if not settings.declare:
            return
        own_routes = filter(None, (settings.foreign_route, settings.unreadable_route))
        keys = (*(matcher or self._desk.matcher).route_keys, *map(route_key, own_routes))
        # Beside the workers' queues for each route, one for all routes would get a copy of every verdict.
        (first,) = topology.accepted_queues(region, self._desk.matcher.route_keys[:1], queue_per_route=True)
        queue_per_route = settings.queue_per_route or await self._exists(first.name)
        queues = topology.region_queues(region, keys, queue_per_route)
        channel = await self._incoming.channel()
        try:
            await topology.declare(channel, [*queues, topology.JOURNAL_QUEUE])
        finally:
            channel.close()

    async def close(self) -> None:
        for connection in self._connections:
            await connection.close()

    async def _exists(self, queue: str) -> bool:
        channel = await self._incoming.channel()
        try:
            await channel.depth(queue)
        except (Missing, Forbidden):
            return False
        channel.close()
        return True

    def _keep(self, from_journal: bool, deliveries: Sequence[Delivery]) -> None:
        desk = self._desk
        by_region: defaultdict[str, list[Arrival]] = defaultdict(list)
        for properties, body in deliveries:
            arrival = parse_arrival(properties, body, from_journal, desk.settings.max_error_rate)
            by_region[(from_journal and arrival.verdict.region) or desk.region].append(arrival)
        try:
            with desk.store.writing() as connection:
                for region, arrivals in by_region.items():
                    take_in(connection, region, arrivals, desk.store.now())
        except StoreUnavailable as error:
            if not self._is_unwritable:
                log.warning("database_unwritable", error=str(error))
            self._is_unwritable = True
            raise
        self._is_unwritable = False
        desk.metrics.entries.inc(len(deliveries))
