"""`thapal replay`."""

import gc
import os
from pathlib import Path
from typing import Any

import click

from thapal.cli.grids import grid
from thapal.cli.options import BROKER, one_region, settings_options
from thapal.cli.verdicts import print_json
from thapal.cli.watching import Positive, plain_console, watch
from thapal.errors import DataError
from thapal.lexicon import Lexicon, bundled_regions
from thapal.limits import LAYOUTS
from thapal.presentation.printable import printable
from thapal.presentation.report_page import new_plot
from thapal.replay.plan import LIVE_BACKLOG, RAMP_GOAL_MS, STEP_SECONDS, ReplayPlan
from thapal.replay.player import Player
from thapal.replay.run import replay
from thapal.replay.sources import open_source
from thapal.replay.summary import Summary
from thapal.replay.timing import percentiles
from thapal.settings import Settings
from thapal.settings.lexicons import region_lexicon

_BAR = 20  # characters
_RECENT = 500  # pieces behind the running p99


@click.command()
@click.argument("source", type=click.Path(exists=True, path_type=Path))
@settings_options("region", "lexicon", *BROKER)
@click.option(
    "--labels",
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
    help="For a recording: a table of id, and the true text, postcode or route.",
)
@click.option("--speed", type=Positive(), metavar="X", help="Times the recorded pace.")
@click.option("--rate", type=Positive(), metavar="N", help="Pieces a second, evenly; where a ramp starts.")
@click.option("--ramp", is_flag=True, help="Find the highest rate that holds the goal.")
@click.option("--count", type=click.IntRange(1), metavar="N", help="Send this many, repeating the source.")
@click.option(
    "--duration",
    type=Positive(),
    metavar="SECONDS",
    help=f"Send for this long, repeating the source; in a ramp, each step.  [ramp: {STEP_SECONDS:g}]",
)
@click.option(
    "--goal-ms", type=Positive(), metavar="MS", help=f"Fail if p99 is above it.  [ramp: {RAMP_GOAL_MS:g}]"
)
@click.option(
    "--deadline-ms", type=click.IntRange(1, 10**12), metavar="MS", help="In place of the recorded allowance."
)
@click.option("--layout", type=click.Choice(LAYOUTS), help="In place of the recorded layout, or `name`.")
@click.option("--live", is_flag=True, help="Go ahead although the region carries live mail.")
@click.option(
    "--max-backlog",
    type=click.IntRange(1),
    metavar="N",
    help=f"Stop when more scans are waiting.  [--live: {LIVE_BACKLOG}]",
)
@click.option(
    "--timeout",
    type=Positive(),
    default=ReplayPlan.timeout,
    show_default=True,
    metavar="SECONDS",
    help="After this long with no verdict, the rest are lost.",
)
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object in place of the tables.")
@click.option("--report", type=click.Path(dir_okay=False, path_type=Path), help="Also write an HTML page.")
def command(
    source: Path, settings: Settings, labels: Path | None, as_json: bool, report: Path | None, **flags: Any
) -> None:
    """Play SOURCE, a recording or a labelled set, to a region's workers, and time the verdicts.

    They come back here alone, and steer no mail. It exits with 1 on a loss, late verdicts, a missed goal or
    an early stop.
    """
    region, plan = one_region(settings), ReplayPlan(**flags)
    if report:
        _check_report(report, source)
    pieces = open_source(source, region, labels)
    lexicon = _lexicon(settings, region) if pieces.labelled else None
    player, expected = Player(plan), plan.expected(pieces)
    gc.freeze()  # a collection that walked every imported module would show as latency
    job = replay(settings, region, pieces, plan, player)
    watch(job, plain_console(stderr=True), lambda: _progress(player, expected), player.interrupt)

    summary = Summary(region, pieces, plan, player, lexicon)
    if as_json:
        print_json(summary.to_dict())
    else:
        _print(summary)
    if report:
        from thapal.replay.report import write_report

        write_report(summary, report)
    if summary.failures:
        raise click.ClickException(" ".join(summary.failures))


def _check_report(report: Path, source: Path) -> None:
    """Now, not after an hour's test."""
    new_plot("", "", "")
    if not os.access(report if report.exists() else report.parent, os.W_OK):
        raise DataError(f"cannot write {report}; check that its folder exists and may be written to")
    if report.exists() and report.samefile(source):
        raise DataError(f"the report would overwrite {source}; give it another name")


def _lexicon(settings: Settings, region: str) -> Lexicon | None:
    file = settings.regions()[region]
    return region_lexicon(settings, region) if file or region in bundled_regions() else None


def _progress(player: Player, expected: int) -> str:
    if not player.stretches:
        return "Checking the region"
    stretch = player.stretches[-1]
    share = min(1, player.answered / expected)
    head = f"{'━' * round(share * _BAR):┄<{_BAR}} {share:4.0%}"
    if stretch.rate:
        head = f"Step {len(player.stretches)}, {stretch.rate:,.0f} a second:"
    p99 = percentiles(stretch.latency_ms[-_RECENT - player.waiting :])["p99"]
    return f"{head} {player.sent:,} sent, {player.waiting:,} waiting" + (
        f", p99 {p99:,.0f} ms" if p99 else ""
    )


def _print(summary: Summary) -> None:
    console = plain_console()
    console.width = max(console.width, 110)
    console.print(printable(summary.title), *map(printable, summary.notes), sep="\n", soft_wrap=True)
    for table in (*summary.tables(), summary.differences()):
        if table.rows:
            console.print(f"\n{table.title}", style="bold")
            console.print(grid(table.headings, (map(printable, cells) for cells in table.cells)))
