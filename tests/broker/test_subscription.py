import asyncio

import pytest

from thapal.broker import topology
from thapal.broker.connection import connect
from thapal.broker.subscription import Subscription


@pytest.mark.parametrize("batches", [[[2, 1, 4, 6]], [[6], [4, 2], [1]], [[1, 2], [4, 6]]], ids=str)
def test_acknowledging_in_batches_never_covers_a_scan_that_is_unanswered(broker, floor, batches):
    floor.thapal("topology", "apply", "--region", floor.region, "--lexicon", floor.lexicon)
    floor.send_many(6)

    async def answer_some():
        async with connect(broker.settings, "test") as connection:
            subscription, arrived = Subscription(channel := await connection.channel()), asyncio.Queue()
            queue = topology.scan_queue(floor.region).name
            await channel.call(channel.raw.basic_consume, queue, lambda *scan: arrived.put_nowait(scan[1]))
            for _ in range(6):
                subscription.receive((await arrived.get()).delivery_tag)
            for batch in batches:
                for tag in batch:
                    subscription.settle(tag, answered=True)
                await channel.depth(queue)  # a tag that is acknowledged twice would close the channel
            await channel.depth(queue)
            assert subscription.in_hand == 2

    asyncio.run(answer_some())
    floor.start()
    assert set(floor.verdicts(["piece-2", "piece-4"])) == {"piece-2", "piece-4"}
    assert floor.workers[0].stop() == 0
    assert floor.client.depth(floor.accepted) == floor.client.depth(floor.scans) == 0
