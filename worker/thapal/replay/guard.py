"""Keeps a load test from delaying real mail."""

import asyncio
import time
from collections.abc import Callable

from thapal.broker.channel import Channel, Depth
from thapal.broker.failures import Forbidden
from thapal.broker.tap import Beacon
from thapal.broker.topology import scan_queue
from thapal.errors import BrokerError, SettingsError
from thapal.replay.listening import listen
from thapal.replay.plan import ReplayPlan

POLL_SECONDS = 0.1
ROLL_CALL_SECONDS = 10.0  # a worker sends two beacons a second, unless its machine is starved


class Guard:
    """Workers' beacons say how much live mail each has answered since it started."""

    def __init__(self, channel: Channel, region: str, plan: ReplayPlan) -> None:
        self._channel = channel
        self._region = region
        self._plan = plan
        self._live_pieces: dict[str, int] = {}  # by worker

    async def check(self) -> None:
        """Raises unless the replay may begin."""
        depth = await self._depth()
        if not depth.consumers:
            raise BrokerError(f"no worker serves {self._region}; start `thapal work --region {self._region}`")
        if not self._plan.live and (doubt := await self._doubt(depth)):
            raise SettingsError(
                f"{doubt}, and a load test would delay live mail. Replay to a region of its own, "
                "or give --live, which stops when the backlog passes --max-backlog"
            )
        if depth.messages > self._plan.backlog_limit:
            raise BrokerError(f"{self._backlog(depth)}, so nothing was sent; try again when it has cleared")

    async def watch(self, stop: Callable[[str], None]) -> None:
        """Calls `stop` with the reason, once the replay must end."""
        try:
            while not self._live_mail:
                if (depth := await self._depth()).messages > self._plan.backlog_limit:
                    return stop(self._backlog(depth))
                await asyncio.sleep(POLL_SECONDS)
            stop(f"live mail arrived in {self._region}, and --live was not given")
        except BrokerError as error:
            stop(str(error))
        return None

    async def _doubt(self, depth: Depth) -> str | None:
        await listen(self._channel, self._region, self._hear)
        patience = time.monotonic() + ROLL_CALL_SECONDS
        while len(self._live_pieces) < depth.consumers and not self._live_mail and not depth.messages:
            if time.monotonic() > patience:
                return f"a worker of {self._region} does not say whether it has live mail (see its --no-tap)"
            await asyncio.sleep(POLL_SECONDS)
            depth = await self._depth()
        if self._live_mail:
            return f"{self._region} carries live mail ({self._live_mail:,} pieces since its workers started)"
        return f"{depth.messages:,} scans are waiting in {self._region}" if depth.messages else None

    def _hear(self, message: Beacon) -> None:
        self._live_pieces[message.worker] = message.sequence

    @property
    def _live_mail(self) -> int:
        return sum(self._live_pieces.values())

    async def _depth(self) -> Depth:
        queue = scan_queue(self._region).name
        try:
            return await self._channel.depth(queue)
        except Forbidden:  # RabbitMQ 4.2.6 and later
            raise BrokerError(
                f"this user may not see the backlog of {queue}, which a replay must watch. "
                "Grant it the configure permission on that queue"
            ) from None

    def _backlog(self, depth: Depth) -> str:
        return f"the backlog of {depth.messages:,} is past the limit of {self._plan.backlog_limit:,}"
