import click

from thapal.cli.options import EVERY_SETTING, settings_options
from thapal.service.worker import run_worker
from thapal.settings import Settings


@click.command()
@settings_options(*EVERY_SETTING)
def command(settings: Settings) -> None:
    """Answer scans from RabbitMQ, whose address is THAPAL_AMQP_URL.

    SIGTERM finishes the scans in hand and stops. SIGHUP reloads the lexicons, plans and models.
    SIGUSR1 does so even if the new files lose many places or routes.
    """
    run_worker(settings)
