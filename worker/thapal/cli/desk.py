import click

from thapal.cli.desk_extra import needs_desk_extra
from thapal.cli.options import BROKER, DESK, chosen_lexicon, one_region, settings_options
from thapal.settings import Settings

_SHARED = ("max_error_rate", "queue_per_route", "declare", "journal", "deadline_grace_ms", "log_level")


@click.command()
@settings_options("region", "lexicon", *DESK, *BROKER, *_SHARED, "max_reload_loss")
def command(settings: Settings) -> None:
    """Serve the keying desk, where people route what the workers reject.

    Give it the same region, lexicon, plan and broker as the workers. It also keeps the ledger that
    `thapal trace` and `thapal report` read. Add its first login with `thapal users add`.

    SIGHUP reloads the lexicon and the plan.
    """
    one_region(settings)
    with needs_desk_extra():
        from thapal.desk.server import run_desk
    run_desk(settings, lambda: chosen_lexicon(settings))
