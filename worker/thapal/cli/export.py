from pathlib import Path

import click

from thapal.cli.desk_extra import TIMES, end_option, region_filter, store_of
from thapal.cli.options import settings_options
from thapal.settings import Settings


@click.command()
@click.argument("folder", type=click.Path(file_okay=False, path_type=Path))
@click.option("--from", "start", metavar="TIME", help=f"The start: {TIMES}.  [default: all that is kept]")
@end_option
@region_filter
@settings_options("database")
def command(
    settings: Settings, folder: Path, start: str | None, end: str | None, only_region: str | None
) -> None:
    """Write the desk's keyed and audited pieces to a new FOLDER, as a labelled set.

    The images show people's addresses, and the desk does not delete this copy.
    """
    with store_of(settings) as store:
        from thapal.desk.export import export
        from thapal.desk.ledger.times import Period

        counts = export(store, folder, only_region, Period.between(start, end, store.now(), store.now()))
    keyed, audited = counts.pop("keyed", 0), counts.pop("audited", 0)
    for reason, count in counts.items():
        click.echo(f"Left out {count:,}: {reason}.")
    if not keyed + audited:
        raise click.ClickException("there is no keyed or audited piece to export in that period")
    click.echo(f"Wrote {keyed:,} keyed and {audited:,} audited pieces to {folder}.")
