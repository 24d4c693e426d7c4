"""`thapal record`."""

import math
from pathlib import Path

import click

from thapal.cli.options import BROKER, one_region, settings_options
from thapal.cli.verdicts import print_json
from thapal.cli.watching import Positive, plain_console, watch
from thapal.errors import BrokerError
from thapal.replay import RecordingWriter
from thapal.replay.recorder import Limits, Recorder
from thapal.settings import Settings

_MEGABYTE = 10**6


@click.command()
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path))
@settings_options("region", *BROKER)
@click.option("--count", type=click.IntRange(1), metavar="N", help="Stop after this many pieces.")
@click.option("--duration", type=Positive(), metavar="SECONDS", help="Stop after this long.")
@click.option("--max-mb", type=Positive(), metavar="MB", help="Stop when the file is this large.")
@click.option("--json", "as_json", is_flag=True, help="Print the totals as one JSON object.")
def command(
    file: Path,
    settings: Settings,
    count: int | None,
    duration: float | None,
    max_mb: float | None,
    as_json: bool,
) -> None:
    """Copy a region's live scans and their verdicts to FILE, until Ctrl-C or a limit.

    It can never hold up the line. What it is too slow to take is dropped, and counted.
    """
    region, console = one_region(settings), plain_console(stderr=True)
    limits = Limits(count or math.inf, duration or math.inf, (max_mb or math.inf) * _MEGABYTE)
    recorder = Recorder(settings, region, limits, console.print)
    writer = watch(recorder.run(file), console, lambda: _totals(recorder.writer), recorder.stop)
    if not recorder.heard:
        file.unlink()
        raise BrokerError(
            f"no worker of {region} was heard, so nothing was recorded. Start one without --no-tap"
        )
    if as_json:
        print_json(
            {"file": str(file), "pieces": writer.pieces, "missed": writer.missed, "bytes": writer.size}
        )
    else:
        click.echo(f"{click.format_filename(file)}: {_totals(writer)}.")


def _totals(writer: RecordingWriter | None) -> str:
    if writer is None:
        return "Connecting"
    return f"{writer.pieces:,} pieces, {writer.missed:,} missed, {writer.size / _MEGABYTE:,.1f} MB"
