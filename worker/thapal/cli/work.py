import click

from thapal.cli.options import EVERY_SETTING, settings_options
from thapal.service.worker import run_worker
from thapal.settings import Settings


@click.command()
@settings_options(*EVERY_SETTING)
def command(settings: Settings) -> None:
    """Answer scans from RabbitMQ, whose address is THAPAL_AMQP_URL.

    SIGTERM finishes the scans in hand and stops. SIGHUP reloads the lexicons and models.
    """
    run_worker(settings)
