import asyncio
import time
from collections import deque
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import click

from thapal.broker.channel import PublishOutcome
from thapal.broker.connection import connect
from thapal.broker.failures import Interrupted
from thapal.broker.scans import MAX_TEXT_BYTES
from thapal.broker.sorter import Sent, Sorter
from thapal.cli.options import BROKER, layout_option, one_region, postcode_option, settings_options
from thapal.cli.verdicts import json_option, print_verdict
from thapal.errors import BrokerError
from thapal.presentation.printable import printable
from thapal.settings import Settings
from thapal.tables import read_bytes

_WINDOW = 100  # files in memory at once


@click.command()
@click.argument(
    "images", metavar="IMAGE...", nargs=-1, required=True, type=click.Path(exists=True, dir_okay=False)
)
@settings_options("region", *BROKER)
@layout_option
@postcode_option
@click.option("--line", metavar="NAME", help="The sorter to send as.")
@click.option(
    "--deadline-ms", type=click.IntRange(1, 10**12), metavar="MS", help="Time allowed for each scan."
)
@click.option("--wait", is_flag=True, help="Wait for the verdicts, and print them.")
@click.option(
    "--timeout",
    type=click.FloatRange(0, min_open=True),
    default=30.0,
    show_default=True,
    metavar="SECONDS",
    help="How long to wait for each.",
)
@json_option
def command(
    images: tuple[str, ...],
    settings: Settings,
    layout: str,
    postcode: str | None,
    line: str | None,
    deadline_ms: int | None,
    wait: bool,
    timeout: float,
    as_json: bool,
) -> None:
    """Publish image files as live scans, each with its path as its id. --json implies --wait."""
    headers = {
        "layout": layout,
        "postcode": postcode and printable(postcode),
        "line": line and printable(line),
    }
    errand = _Errand(images, headers, deadline_ms, wait or as_json, timeout, as_json)
    asyncio.run(errand.run(settings))


@dataclass(frozen=True)
class _Errand:
    images: tuple[str, ...]
    headers: Mapping[str, object]
    deadline_ms: int | None
    wait: bool
    timeout: float
    as_json: bool

    async def run(self, settings: Settings) -> None:
        region, width = one_region(settings), max(map(len, self.images))
        async with connect(settings, "send") as connection:
            sorter = await Sorter.open(connection, region, replies=self.wait)
            under_way: deque[tuple[str, Sent]] = deque()
            for number, image in enumerate(self.images, start=1):
                under_way.append((image, self._send(sorter, image)))
                while under_way and (len(under_way) >= _WINDOW or number == len(self.images)):
                    if verdict := await self._finish(sorter, *under_way.popleft()):
                        print_verdict(verdict, self.as_json, width)
        if not self.wait:
            click.echo(f"Sent {len(self.images)} to {region}.")

    def _send(self, sorter: Sorter, image: str) -> Sent:
        id = printable(image).encode()[-MAX_TEXT_BYTES:].decode(errors="ignore")
        deadline = self.deadline_ms and round(time.time() * 1000) + self.deadline_ms
        return sorter.send(id, read_bytes(image), {**self.headers, "deadline_unix_ms": deadline})

    async def _finish(self, sorter: Sorter, image: str, sent: Sent) -> dict[str, Any] | None:
        outcome = await sorter.channel.wait_for(sent.outcome, self.timeout + sent.upload_seconds)
        if outcome is not PublishOutcome.CONFIRMED:
            why = "its queue is full or unbound" if sorter.channel.is_open else sorter.channel.closed.result()
            raise BrokerError(f"the broker did not take {image}: {why}. The files before it were sent")
        if not self.wait:
            return None
        try:
            verdict: dict[str, Any] = await sorter.channel.wait_for(sent.verdict, self.timeout)
        except Interrupted:
            raise BrokerError(
                f"no verdict came for {image}, which stays queued. Is `thapal work` running?"
            ) from None
        return verdict
