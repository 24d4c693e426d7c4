import asyncio
from collections import Counter
from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from functools import wraps
from pathlib import Path
from typing import Any

import click

from thapal.broker.connection import Connection, connect
from thapal.broker.dead_letter import DeadLetter
from thapal.broker.dead_letters import Publisher, visit
from thapal.broker.topology import DEAD, UNROUTED
from thapal.cli.options import BROKER, Command, settings_options
from thapal.cli.verdicts import json_option, print_json
from thapal.errors import BrokerError
from thapal.presentation.printable import printable
from thapal.settings import Settings

_QUEUES = {"dead": DEAD, "unrouted": UNROUTED}


@dataclass
class _Selection:
    connection: Connection
    queues: tuple[str, ...]
    ids: tuple[str, ...]
    limit: int | None
    limit_lifted: bool
    passed_over: int = 0  # messages with other ids

    async def each(self, act: Callable[[DeadLetter], Awaitable[bool | None]]) -> int:
        """Returns how many there were. A message is removed if `act` returns True."""
        found: Counter[str] = Counter()

        async def visitor(letter: DeadLetter) -> bool:
            if self.ids and letter.scan.id not in self.ids:
                self.passed_over += 1
                return False
            found[letter.scan.id] += 1
            return bool(await act(letter))

        for queue in self.queues:
            if worn := await visit(self.connection, queue, visitor, self.limit, self.limit_lifted):
                click.echo(
                    f"Warning: {worn} in {queue} could not be replaced by a fresh copy. RabbitMQ 4 drops a "
                    "message at its 20th look, unless a policy lifts the queue's delivery-limit.",
                    err=True,
                )
        if missing := [id for id in self.ids if id not in found]:
            others = f"{self.passed_over:,} with other ids {'was' if self.passed_over == 1 else 'were'} found"
            click.echo(printable(f"No dead letter has the id {' or '.join(missing)}; {others}."), err=True)
        return found.total()


def _selecting(function: Command) -> Command:
    @settings_options(*BROKER)
    @click.option("--queue", type=click.Choice(list(_QUEUES)), help="Only this one.  [default: both]")
    @click.option("--id", "ids", metavar="ID", multiple=True, help="Only the messages with this id.")
    @click.option("--limit", type=click.IntRange(1), metavar="N", help="Look at only the first N of a queue.")
    @click.option(
        "--limit-lifted", is_flag=True, help="A policy lifts the delivery limit, so that looking is safe."
    )
    @wraps(function)
    def run(
        settings: Settings,
        queue: str | None,
        ids: tuple[str, ...],
        limit: int | None,
        limit_lifted: bool,
        **rest: Any,
    ) -> None:
        async def connected() -> None:
            queues = (_QUEUES[queue],) if queue else tuple(_QUEUES.values())
            async with connect(settings, "dead-letters") as connection:
                await function(_Selection(connection, queues, ids, limit, limit_lifted), **rest)

        asyncio.run(connected())

    return run


@click.group()
def command() -> None:
    """List, save or requeue what is in thapal.dead and thapal.unrouted."""


@command.command("list")
@_selecting
@json_option
async def list_(selection: _Selection, as_json: bool) -> None:
    """Print a line for each message, and leave them all where they are."""

    async def show(letter: DeadLetter) -> None:
        if as_json:
            print_json(letter.summary())
        else:
            click.echo(
                printable(
                    "{queue:15}  {kind:7}  {id}  {routing_key}  {cause}  {bytes:,} bytes".format_map(
                        letter.summary()
                    )
                )
            )

    if not await selection.each(show) and not selection.ids:
        click.echo("There are no dead letters.", err=True)


@command.command()
@click.argument("folder", type=click.Path(file_okay=False, path_type=Path))
@_selecting
async def save(selection: _Selection, folder: Path) -> None:
    """Write each message to FOLDER, and leave them all where they are."""

    async def write(letter: DeadLetter) -> None:
        letter.save(folder)

    click.echo(f"Saved {await selection.each(write)} to {folder}.")


@command.command()
@_selecting
async def requeue(selection: _Selection) -> None:
    """Publish each message again, without its deadline. Mend the cause first, or it will come back."""
    publisher = Publisher(selection.connection)
    obstacles: Counter[str] = Counter()

    async def send(letter: DeadLetter) -> bool:
        if obstacle := await publisher.requeue(letter):
            obstacles[obstacle] += 1
        return not obstacle

    click.echo(f"Requeued {await selection.each(send) - obstacles.total()}.")
    if obstacles:
        raise BrokerError(
            "\n".join(f"{count} left in place: {printable(why)}" for why, count in obstacles.items())
        )
