import asyncio
from unittest.mock import AsyncMock, Mock

from thapal.broker.channel import Depth
from thapal.broker.failures import Missing
from thapal.service import queue_monitor
from thapal.service.metrics import Metrics


def test_a_missing_scan_queue_is_declared_only_by_subscribing_anew(monkeypatch):
    """The race with the broker's cancel is too rare to wait for on a real one."""

    def depth(queue):
        if queue == "thapal.scans.lk":
            raise Missing(queue)
        return Depth(0, 0)

    async def watch():
        resubscribed = asyncio.Event()
        region.resubscribe = resubscribed.set
        watching = asyncio.create_task(
            queue_monitor.QueueMonitor([region], connection, Metrics(["lk"])).run()
        )
        await asyncio.wait_for(resubscribed.wait(), 60)
        watching.cancel()

    monkeypatch.setattr(queue_monitor, "POLL_SECONDS", 0)
    region, connection = Mock(repair=AsyncMock()), AsyncMock()
    region.name, connection.channel.return_value.depth.side_effect = "lk", depth
    asyncio.run(watch())
    region.repair.assert_not_awaited()
