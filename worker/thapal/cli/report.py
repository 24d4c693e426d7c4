import json

import click
from rich.console import Console

from thapal.cli.desk_extra import TIMES, end_option, region_filter, store_of
from thapal.cli.grids import grid
from thapal.cli.options import settings_options
from thapal.presentation.printable import printable
from thapal.settings import Settings


@click.command()
@click.option(
    "--from", "start", metavar="TIME", help=f"The start: {TIMES}.  [default: 8 hours before the end]"
)
@end_option
@region_filter
@click.option("--json", "as_json", is_flag=True, help="Print JSON.")
@click.option("--csv", "as_csv", is_flag=True, help="Print CSV, for a spreadsheet.")
@settings_options("database")
def command(
    settings: Settings,
    start: str | None,
    end: str | None,
    only_region: str | None,
    as_json: bool,
    as_csv: bool,
) -> None:
    """Give a period's figures: pieces by route, read rate by line, reasons, backlog, operators and audits."""
    if as_json and as_csv:
        raise click.UsageError("choose one of --json and --csv")
    with store_of(settings) as store, store.reading() as connection:
        from thapal.desk.ledger import layout, report, times

        figures = report.report(
            connection, only_region, times.Period.between(start, end, store.now()), store.now()
        )
    if as_json or as_csv:
        click.echo(layout.as_csv(figures) if as_csv else json.dumps(figures, ensure_ascii=False), nl=as_json)
        return
    click.secho(f"{only_region or 'All regions'}, from {figures['from']} to {figures['to']}", bold=True)
    click.echo(
        f"{figures['pieces']:,} pieces: {figures['read']:,} read ({layout.percent(figures['read_rate'])}), "
        f"{figures['keyed']:,} keyed, {figures['unrouted']:,} not routed."
    )
    if figures["pieces"] and not figures["read"]:
        click.echo(layout.NO_JOURNAL)
    click.echo(
        f"Now: {layout.backlog_in_words(figures['backlog'])}\n{layout.audit_in_words(figures['audit'])}"
    )
    console = Console(markup=False, emoji=False, highlight=False)
    for table in layout.grids(figures):
        console.print()
        console.print(grid(table.headings, (map(printable, row) for row in table.rows)))
