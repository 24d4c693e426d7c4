"""Flags that several commands share. A decorated command receives them merged, as `settings`.

@click.command()
@recognition_options
def command(settings: Settings) -> None:
    reader = make_reader(settings)
"""

import functools
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from thapal.errors import SettingsError
from thapal.limits import LAYOUTS
from thapal.settings import Settings, load_settings

if TYPE_CHECKING:
    from thapal.lexicon import Lexicon
    from thapal.reader import Reader

Command = Callable[..., Any]
Decorator = Callable[[Command], Command]


def _value(name: str, metavar: str, help: str, *, multiple: bool = False) -> Decorator:
    # Values stay text here: `Settings` checks them, so a flag, a variable and the file obey one rule.
    default = Settings.model_fields[name].default
    shown = f"  [default: {default}]" if isinstance(default, str | int | float) else ""
    return click.option(f"--{name.replace('_', '-')}", metavar=metavar, multiple=multiple, help=help + shown)


def _switch(name: str, help: str) -> Decorator:
    flag = name.replace("_", "-")
    shown = f"  [default: {'on' if Settings.model_fields[name].default else 'off'}]"
    return click.option(f"--{flag}/--no-{flag}", default=None, help=help + shown)


_FLAGS = {
    "region": _value("region", "NAME", "A bundled region (in, lk, in-tn, in-pb) or your own.", multiple=True),
    "lexicon": _value("lexicon", "FILE", "Your own list of places."),
    "plan": _value("plan", "FILE", "A sort plan: postcodes, prefixes and ranges, each with its route."),
    "engine": _value("engine", "NAME", "The recognition method.  [default: fused]"),
    "model": _value(
        "model", "FILE", "A model in place of the bundled one: a script's, or the line model.", multiple=True
    ),
    "max_error_rate": _value(
        "max_error_rate", "P", "The chance of a wrong route to allow.  [default: 0.001; 0.01 for an address]"
    ),
    "amqp_url": _value("amqp_url", "URL", "The broker, or each of its nodes.", multiple=True),
    "amqp_password_file": _value("amqp_password_file", "FILE", "Holds the broker password."),
    "tls_ca": _value("tls_ca", "FILE", "Authorities to trust for amqps://, in place of the system's."),
    "tls_cert": _value("tls_cert", "FILE", "A client certificate."),
    "tls_key": _value("tls_key", "FILE", "The client certificate's key."),
    "queue_per_route": _switch("queue_per_route", "A queue of accepted verdicts for each route."),
    "declare": _switch("declare", "Declare the exchanges and queues."),
    "tap": _switch("tap", "Copy scans and verdicts to a recorder that asks."),
    "journal": _switch("journal", "Also send every live verdict to the ledger's queue."),
    "audit_share": _value("audit_share", "P", "The share of accepted pieces that the desk keys as a check."),
    "deadlines": _switch("deadlines", "Answer a scan past its deadline as expired."),
    "deadline_grace_ms": _value("deadline_grace_ms", "MS", "Allowance for clock skew."),
    "processes": _value("processes", "N", "Recognition processes.  [default: the usable CPUs]"),
    "prefetch": _value("prefetch", "N", "Scans held at once, a region.  [default: 64 a process]"),
    "scan_timeout": _value("scan_timeout", "SECONDS", "Reject a scan that takes longer."),
    "drain_timeout": _value("drain_timeout", "SECONDS", "Time to finish the scans in hand on SIGTERM."),
    "max_reload_loss": _value(
        "max_reload_loss", "P", "The share of places or routes that a reload may lose."
    ),
    "metrics_host": _value("metrics_host", "HOST", "Where /metrics, /healthz and /readyz listen."),
    "metrics_port": _value("metrics_port", "PORT", "Their port; 0 takes any free one."),
    "log_level": _value("log_level", "LEVEL", "debug, info, warning or error."),
}
_DESK_FLAGS = {
    "database": _value("database", "URL", "The desk's store.  [default: ~/.local/share/thapal/desk.db]"),
    "host": _value("host", "HOST", "Where the desk listens."),
    "port": _value("port", "PORT", "Its port; 0 takes any free one."),
    "https_cert": _value("https_cert", "FILE", "A certificate, to serve HTTPS."),
    "https_key": _value("https_key", "FILE", "That certificate's key."),
    "undo_seconds": _value("undo_seconds", "SECONDS", "How long an answer waits, so that it can be undone."),
    "foreign_route": _value("foreign_route", "ROUTE", "For pieces keyed as foreign.  [default: list them]"),
    "unreadable_route": _value("unreadable_route", "ROUTE", "For unreadable pieces.  [default: list them]"),
    "image_days": _value("image_days", "DAYS", "Delete images after this long."),
    "ledger_days": _value("ledger_days", "DAYS", "Delete histories after this long.  [default: never]"),
}
_SETTINGS_FILE = click.option(
    "--settings",
    "settings_file",
    type=click.Path(path_type=Path),
    metavar="FILE",
    help="A TOML settings file.",
)

RECOGNITION = ("region", "lexicon", "engine", "model", "max_error_rate")
BROKER = ("amqp_url", "amqp_password_file", "tls_ca", "tls_cert", "tls_key")
EVERY_SETTING = tuple(_FLAGS)
DESK = tuple(_DESK_FLAGS)


def settings_options(*names: str) -> Decorator:
    """Adds the flags of the named settings, and `--settings`. `--lexicon` always brings `--plan`."""
    if "lexicon" in names and "plan" not in names:
        after = names.index("lexicon") + 1
        names = (*names[:after], "plan", *names[after:])

    def decorate(function: Command) -> Command:
        @functools.wraps(function)
        def command(settings_file: Path | None, **arguments: Any) -> Any:
            flags = {name: arguments.pop(name) for name in names}
            return function(settings=load_settings(flags, settings_file), **arguments)

        decorated: Command = _SETTINGS_FILE(command)
        for name in reversed(names):
            decorated = (_FLAGS | _DESK_FLAGS)[name](decorated)
        return decorated

    return decorate


recognition_options = settings_options(*RECOGNITION)
layout_option = click.option(
    "--layout",
    type=click.Choice(LAYOUTS),
    default=LAYOUTS[0],
    show_default=True,
    help="What an image shows: a town's name, an address, a postcode, or the whole face of a piece.",
)
postcode_option = click.option("--postcode", metavar="CODE", help="A hint: the postcode or its first digits.")


def one_region(settings: Settings) -> str:
    regions = list(settings.regions())
    if len(regions) > 1:
        raise SettingsError(f"this command takes one region; choose among {', '.join(regions)} with --region")
    return regions[0]


def chosen_lexicon(settings: Settings) -> "Lexicon":
    from thapal.lexicon import load_lexicon
    from thapal.settings.lexicons import region_lexicon

    if settings.lexicon and not settings.region:
        return with_plan(load_lexicon(settings.lexicon), settings)
    return region_lexicon(settings, one_region(settings))


def with_plan(lexicon: "Lexicon", settings: Settings) -> "Lexicon":
    from thapal.lexicon import apply_plan

    plan = settings.plan_for(lexicon.region)
    return apply_plan(lexicon, plan) if plan else lexicon


def make_reader(settings: Settings) -> "Reader":
    from thapal.reader import Reader

    return Reader(
        lexicon=chosen_lexicon(settings),
        engine=settings.engine,
        models=settings.model,
        max_error_rate=settings.max_error_rate,
    )
