"""One replay, from the guard's check to the last verdict."""

import asyncio
import itertools
import math

from thapal.broker.connection import connect
from thapal.broker.sorter import Sorter
from thapal.replay.guard import Guard
from thapal.replay.listening import region_channel
from thapal.replay.plan import STEP_SECONDS, ReplayPlan, evenly
from thapal.replay.player import Player
from thapal.replay.sources import Source
from thapal.replay.timing import TimedStretch
from thapal.settings import Settings


async def replay(settings: Settings, region: str, source: Source, plan: ReplayPlan, player: Player) -> None:
    """What came of it is left in `player`."""
    # The broker slows a connection that publishes too much, and the guard must not be slowed with it.
    async with connect(settings, "replay guard") as watching, connect(settings, "replay") as sending:
        guard = Guard(await region_channel(watching, region), region, plan)
        await guard.check()
        sorter = await Sorter.open(sending, region)
        watch = asyncio.create_task(guard.watch(player.stop))
        try:
            if plan.ramp:
                await _ramp(sorter, source, plan, player)
            else:
                await player.play(sorter, plan.schedule(source), TimedStretch(plan.goal))
        finally:
            watch.cancel()


async def _ramp(sorter: Sorter, source: Source, plan: ReplayPlan, player: Player) -> None:
    """Each step starts from an empty queue, so that it does not pay for the one before."""
    items = source.repeated()
    held: dict[float, bool] = {}
    while (rate := plan.next_rate(held)) and not (player.stopped or player.waiting):
        stretch, pieces = TimedStretch(plan.goal, rate), math.ceil(rate * (plan.duration or STEP_SECONDS))
        await player.play(sorter, evenly(itertools.islice(items, pieces), rate), stretch, step=pieces)
        stretch.whole = stretch.sent == pieces
        held[rate] = stretch.held
