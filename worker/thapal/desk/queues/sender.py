"""Publishes keyed verdicts to the bins, again and again until the broker confirms them."""

import asyncio
import contextlib
import json
from collections.abc import Awaitable, Callable

import structlog
from pika.spec import PERSISTENT_DELIVERY_MODE, BasicProperties

from thapal.broker.backoff import Backoff
from thapal.broker.channel import Channel, Message, PublishOutcome
from thapal.broker.failures import Interrupted, Refused
from thapal.broker.reconnecting import ReconnectingConnection
from thapal.broker.scans import JSON, MAX_TEXT_BYTES
from thapal.broker.topology import VERDICTS
from thapal.desk.desk import Desk
from thapal.desk.keying import outbox
from thapal.desk.keying.outbox import Keyed
from thapal.desk.store import StoreUnavailable

log = structlog.get_logger()

CONFIRM_SECONDS = 10  # shorter than a claim
LOOK_SECONDS = 1  # for what another desk has left behind


class Sender:
    def __init__(
        self,
        desk: Desk,
        verdicts: ReconnectingConnection,
        replies: ReconnectingConnection,
        prepare: Callable[[], Awaitable[None]],
    ) -> None:
        self.has_work = asyncio.Event()
        self.is_refused = False  # a bin is full, or missing
        self._desk = desk
        self._verdicts = verdicts
        self._replies = replies  # its own connection, as a bad reply name can make the broker close it
        self._prepare = prepare
        self._reply_channel: Channel | None = None

    async def run(self) -> None:
        backoff = Backoff()
        while True:
            try:
                await self._prepare()
                channel = await self._verdicts.channel()
                await channel.use_confirms()
                await self._send_all(channel)
            except Interrupted as error:
                if self._verdicts.up:
                    log.warning("verdict_channel_closed", error=str(error))
            await backoff.wait()

    async def keep_replying(self) -> None:
        backoff = Backoff()
        while True:
            try:
                self._reply_channel = await self._replies.channel()
                raise await asyncio.shield(self._reply_channel.closed)
            except (Interrupted, Refused) as error:
                if self._replies.up:
                    log.warning("reply_failed", error=str(error))
            await backoff.wait()

    async def _send_all(self, channel: Channel) -> None:
        desk = self._desk
        while channel.is_open:
            self.has_work.clear()
            with contextlib.suppress(StoreUnavailable):
                grace = desk.settings.deadline_grace_ms
                if not self._verdicts.blocked and (
                    batch := await asyncio.to_thread(outbox.claim, desk.store, desk.region, grace)
                ):
                    await self._send(channel, batch)
                    continue
            with contextlib.suppress(TimeoutError):
                await asyncio.wait_for(self.has_work.wait(), LOOK_SECONDS)
        raise await asyncio.shield(channel.closed)

    async def _send(self, channel: Channel, batch: list[Keyed]) -> None:
        outcomes: dict[int, asyncio.Future[PublishOutcome]] = {}
        for keyed in batch:
            self._reply(keyed)
            outcomes[keyed.task] = asyncio.get_running_loop().create_future()
            key = f"accepted.{self._desk.region}.{keyed.verdict['place']['route_key']}"
            message = Message(VERDICTS, key, _body(keyed), _properties(keyed, PERSISTENT_DELIVERY_MODE))
            channel.publish(message, outcomes[keyed.task].set_result)
        await asyncio.wait(outcomes.values(), timeout=CONFIRM_SECONDS)
        confirmed = {t for t, o in outcomes.items() if o.done() and o.result() is PublishOutcome.CONFIRMED}
        refused = outcomes.keys() - confirmed
        self.is_refused = bool(refused)
        self._desk.metrics.sent.inc(len(confirmed))
        if refused:  # a quorum queue that has refused a channel can go on refusing it
            channel.close(f"the broker did not take {len(refused)} keyed verdicts")
        await asyncio.to_thread(outbox.finish, self._desk.store, confirmed, refused)

    def _reply(self, keyed: Keyed) -> None:
        channel = self._reply_channel
        if keyed.reply_to and channel and channel.is_open:
            # Never mandatory: a direct reply would come back even though it was delivered.
            channel.raw.basic_publish("", keyed.reply_to, _body(keyed), _properties(keyed, None))


def _body(keyed: Keyed) -> bytes:
    return json.dumps(keyed.verdict, ensure_ascii=False, separators=(",", ":")).encode()


def _properties(keyed: Keyed, delivery_mode: int | None) -> BasicProperties:
    line = keyed.verdict["line"]
    return BasicProperties(
        content_type=JSON,
        delivery_mode=delivery_mode,
        message_id=keyed.verdict["id"].encode()[:MAX_TEXT_BYTES].decode(errors="ignore"),
        correlation_id=keyed.correlation_id,
        headers={"line": line} if line else None,
    )
