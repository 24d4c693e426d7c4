"""What the desk's commands share. Their `--help` works without the desk's libraries."""

import contextlib
from collections.abc import Iterator
from typing import TYPE_CHECKING

import click

from thapal.errors import SettingsError
from thapal.settings import Settings

if TYPE_CHECKING:
    from thapal.desk.store import Store

# Not the `region` setting: a machine's THAPAL_REGION should not hide the other regions' pieces.
region_filter = click.option("--region", "only_region", metavar="NAME", help="Only this region's pieces.")
end_option = click.option("--to", "end", metavar="TIME", help="The end. A day is included.  [default: now]")
TIMES = "2026-03-31, 2026-03-31T06:00, or a time ago such as 8h or 7d"


@contextlib.contextmanager
def needs_desk_extra() -> Iterator[None]:
    try:
        yield
    except ModuleNotFoundError as error:
        raise SettingsError(f"the desk needs {error.name}; install it with: pip install '.[desk]'") from None


def store_of(settings: Settings, create: bool = False) -> "contextlib.closing[Store]":
    with needs_desk_extra():
        from thapal.desk.store import open_store

        return contextlib.closing(open_store(settings.database, create=create))
