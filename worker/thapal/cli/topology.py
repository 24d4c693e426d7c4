import asyncio
from collections.abc import Mapping
from dataclasses import asdict

import click

from thapal.broker import topology
from thapal.broker.connection import connect
from thapal.broker.topology import Queue
from thapal.cli.options import BROKER, settings_options
from thapal.cli.verdicts import print_json
from thapal.presentation.printable import printable
from thapal.settings import Settings
from thapal.settings.lexicons import region_lexicon

_LAYOUT = ("region", "lexicon", "queue_per_route", "journal")


@click.group()
def command() -> None:
    """Show, apply or switch the exchanges and queues."""


@command.command()
@settings_options(*_LAYOUT)
@click.option("--json", "as_json", is_flag=True, help="Print it as JSON.")
def show(settings: Settings, as_json: bool) -> None:
    """Print what a worker with these settings declares. It needs no broker."""
    queues = [*topology.SHARED_QUEUES, *_queues(settings)]
    exchanges = topology.exchanges_for(queues)
    if as_json:
        print_json({"exchanges": list(map(asdict, exchanges)), "queues": list(map(asdict, queues))})
        return
    for exchange in exchanges:
        click.echo(f"{exchange.name} ({exchange.type}{_arguments(exchange.arguments)})")
        for queue in queues:
            if queue.exchange == exchange.name:
                shown = (
                    f"{queue.binding_key or '(all)'} -> {queue.name} (durable{_arguments(queue.arguments)})"
                )
                click.echo(f"  {printable(shown)}")


@command.command()
@settings_options(*_LAYOUT, *BROKER)
def apply(settings: Settings) -> None:
    """Declare and bind it all. Nothing is unbound or deleted."""
    asyncio.run(_apply(settings, []))


@command.command()
@settings_options(*_LAYOUT, *BROKER)
def switch(settings: Settings) -> None:
    """Change to or from --queue-per-route: apply this layout, and unbind the other.

    Stop the workers first, or they will bind their old layout again. Scans wait in their queue meanwhile.
    """
    other = [
        queue
        for region in settings.regions()
        for queue in topology.accepted_queues(
            region, region_lexicon(settings, region).route_keys, not settings.queue_per_route
        )
    ]
    asyncio.run(_apply(settings, other))


async def _apply(settings: Settings, obsolete: list[Queue]) -> None:
    queues = _queues(settings)
    async with connect(settings, "topology") as connection:
        await topology.declare(await connection.channel(), queues)
        click.echo(f"Declared {len(topology.SHARED_QUEUES) + len(queues)} queues on {connection.node}.")
        for queue in await topology.unbind(connection, obsolete):
            click.echo(f"Unbound {printable(queue.name)}; delete it once it is empty.")


def _queues(settings: Settings) -> list[Queue]:
    return ([topology.JOURNAL_QUEUE] if settings.journal else []) + [
        queue
        for region in settings.regions()
        for queue in topology.region_queues(
            region, region_lexicon(settings, region).route_keys, settings.queue_per_route
        )
    ]


def _arguments(arguments: Mapping[str, object]) -> str:
    return "".join(f", {name}={value}" for name, value in arguments.items())
