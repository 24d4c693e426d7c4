"""`thapal search`."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from thapal.cli.options import chosen_lexicon, layout_option, settings_options
from thapal.cli.verdicts import print_json
from thapal.errors import DataError, UnreadableScan
from thapal.presentation.printable import printable
from thapal.settings import Settings

if TYPE_CHECKING:
    from thapal.search import Finder, Sighting
    from thapal.search.pile import PileScan

JSON_VERSION = 1

Hit = tuple["PileScan", "list[Sighting]"]


@click.command()
@click.argument(
    "sources", metavar="SOURCE...", nargs=-1, required=True, type=click.Path(exists=True, path_type=Path)
)
@click.option("--text", metavar="WORD", help="The word to find.")
@click.option(
    "--image", type=click.Path(exists=True, dir_okay=False, path_type=Path), help="Or a picture of it."
)
@settings_options("region", "lexicon", "engine", "model")
@layout_option
@click.option(
    "--min-score", type=click.FloatRange(0, 1), default=0.5, show_default=True, help="Lower it to miss fewer."
)
@click.option("--top", type=click.IntRange(1), metavar="N", help="Print only the best N scans.")
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object for each scan found.")
def command(
    sources: tuple[Path, ...],
    text: str | None,
    image: Path | None,
    settings: Settings,
    layout: str,
    min_score: float,
    top: int | None,
    as_json: bool,
) -> None:
    """Find the scans that show a word, best first. A SOURCE is a folder, a zip, a recording or an image.

    With a region or lexicon, a town is found under all its names, and similar towns are kept out.
    """
    from rich.console import Console
    from rich.progress import track

    from thapal.search.pile import scans_in

    finder, console = _finder(text, image, settings), Console(stderr=True)
    scans = (scan for source in sources for scan in scans_in(source, _warn))
    hits: list[Hit] = []
    searched = unread = 0
    for scan in track(scans, "Searching", console=console, transient=True, disable=not console.is_terminal):
        try:
            sightings = finder.find(scan.read(), scan.layout or layout, min_score)
        except (DataError, UnreadableScan) as error:
            click.echo(f"{scan.id}: not searched: {error}", err=True)
            unread += 1
        else:
            searched += 1
            hits += [(scan._replace(read=bytes), sightings)] if sightings else []  # lets its image go
    if unread and not searched:
        raise DataError("no scan could be searched")
    hits.sort(key=lambda hit: -hit[1][0].score)
    for hit in hits[:top]:
        if as_json:
            print_json(_as_dict(*hit))
        else:
            click.echo(printable(_as_line(*hit)))
    click.echo(
        f"Found in {len(hits):,} of {searched:,} scans" + f"; {unread:,} not searched" * bool(unread),
        err=True,
    )


def _warn(text: str) -> None:
    click.echo(f"Warning: {text}", err=True)


def _finder(text: str | None, image: Path | None, settings: Settings) -> "Finder":
    from thapal.search import Finder
    from thapal.search.pile import image_bytes

    if (text is None) == (image is None):
        raise click.UsageError("give the word either as --text WORD or as --image FILE")
    query = image_bytes(image) if image else str(text)
    lexicon = chosen_lexicon(settings) if settings.region or settings.lexicon else None
    try:
        return Finder(query, lexicon=lexicon, engine=settings.engine, models=settings.model)
    except (DataError, UnreadableScan) as error:
        raise DataError(f"cannot search for {image or text}: {error}") from error


def _as_line(scan: "PileScan", sightings: "list[Sighting]") -> str:
    boxes = " ".join("{},{} {}x{}".format(*sighting.box) for sighting in sightings)
    line = f"{sightings[0].score:.3f}  {scan.id}  at {boxes}"
    if scan.verdict is None:
        return line
    place = scan.verdict.place
    return f"{line}  sent to {place.route}" if place else f"{line}  rejected: {scan.verdict.reason}"


def _as_dict(scan: "PileScan", sightings: "list[Sighting]") -> dict[str, Any]:
    return {
        "schema": JSON_VERSION,
        "id": scan.id,
        "score": round(sightings[0].score, 6),
        "sightings": [{"score": round(score, 6), "box": box._asdict()} for score, box in sightings],
        "verdict": scan.verdict and scan.verdict.to_dict(scan.id),
    }
