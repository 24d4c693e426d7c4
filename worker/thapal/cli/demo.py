import contextlib
import signal

import click

from thapal.cli.desk_extra import needs_desk_extra
from thapal.cli.verdicts import print_verdict
from thapal.demo.finder import NoBroker, find_broker
from thapal.demo.sorting import Sorted, samples, sort_directly, sort_through


@click.command()
@click.option("--desk", is_flag=True, help="Open the keying desk on a trickle of sample mail, until Ctrl-C.")
def command(desk: bool) -> None:
    """Sort the bundled sample scans through a throwaway broker and worker.

    It uses THAPAL_TEST_AMQP_URL, else a private node of the installed rabbitmq-server, else Docker.
    THAPAL_AMQP_URL and settings files are ignored, so it cannot touch a live line.
    """
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # cleans up, as Ctrl-C does
    click.echo("Finding a broker...")
    if desk:
        with needs_desk_extra():
            from thapal.demo.desk import open_desk
        with contextlib.suppress(KeyboardInterrupt), find_broker() as broker:
            open_desk(broker, click.echo)
        return
    with contextlib.ExitStack() as stack:
        try:
            broker = stack.enter_context(find_broker())
        except NoBroker as error:
            click.echo(f"Reading the samples without a broker, as {error}")
            pieces = sort_directly()
        else:
            click.echo(f"Sending {len(samples())} synthetic scans to a worker, through {broker.origin}.")
            click.echo("A first run takes a minute longer, to compile the recognition loops.")
            pieces = sort_through(broker)
    _print(pieces)


def _print(pieces: list[Sorted]) -> None:
    width = max(len(piece.verdict["id"]) for piece in pieces)
    for queue in sorted({piece.queue for piece in pieces}, key=str):
        click.secho(f"\n{queue}" if queue else "", bold=True)
        for piece in pieces:
            if piece.queue == queue:
                print_verdict(piece.verdict, as_json=False, id_width=width)
    accepted = sum(piece.verdict["status"] == "accepted" for piece in pieces)
    click.echo(f"\n{accepted} routed, {len(pieces) - accepted} rejected for a person to key.")
