import json

import click

from thapal.cli.desk_extra import region_filter, store_of
from thapal.cli.options import settings_options
from thapal.presentation.printable import printable
from thapal.settings import Settings


@click.command()
@click.argument("id")
@region_filter
@click.option("--json", "as_json", is_flag=True, help="Print JSON.")
@settings_options("database")
def command(settings: Settings, id: str, only_region: str | None, as_json: bool) -> None:
    """Show what became of the piece with this ID or barcode. The exit status is 1 if there is none."""
    with store_of(settings) as store, store.reading() as connection:
        from thapal.desk.ledger import trace
        from thapal.desk.ledger.times import local_time

        pieces = trace.trace(connection, id, only_region)
    if not pieces:
        raise click.ClickException(
            f"no piece has the id or barcode {printable(id)}. "
            "Accepted pieces are kept only while the workers have `journal` on"
        )
    if as_json:
        click.echo(
            json.dumps({"format": trace.FORMAT, **pieces[0], "earlier": pieces[1:]}, ensure_ascii=False)
        )
        return
    for piece in pieces:
        about = (piece["id"], piece["region"], piece["line"] and f"line {piece['line']}", *piece["barcodes"])
        click.secho(printable(", ".join(filter(None, about))), bold=True)
        click.echo(printable(trace.summary_in_words(piece)))
        for event in piece["events"]:
            versions = ", ".join(filter(None, (event.get("model"), event.get("lexicon"))))
            words = trace.event_in_words(event) + (f" [{versions}]" if versions else "")
            click.echo(f"  {local_time(event['unix_ms'])}  {printable(words)}")
