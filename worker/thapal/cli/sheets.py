"""`thapal sheets make` and `thapal sheets cut`."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

import click

from thapal.alphabets import SCRIPTS
from thapal.cli.options import chosen_lexicon, settings_options
from thapal.errors import ThapalError
from thapal.settings import Settings

if TYPE_CHECKING:
    from thapal.sheets.collection import Collection, Harvest

EXIT_SOME_LEFT = 1


@click.group()
def command() -> None:
    """Collect your own handwriting: print sheets of boxes, and cut the filled ones into a labelled set."""


@command.command()
@click.argument("pdf", type=click.Path(dir_okay=False, path_type=Path))
@settings_options("region", "lexicon")
@click.option(
    "--writers", type=click.IntRange(1), default=1, show_default=True, help="Numbered sets to print."
)
@click.option(
    "--first-writer", type=click.IntRange(1), default=1, show_default=True, help="The first's number."
)
@click.option("--script", type=click.Choice(SCRIPTS), help="Ask for the places' names in this script.")
def make(pdf: Path, settings: Settings, writers: int, first_writer: int, script: str | None) -> None:
    """Write PDF: A4 sheets with a box for each name."""
    from thapal.presentation.typeface import can_shape
    from thapal.sheets.pdf import write_pdf
    from thapal.sheets.printing import DPI, draw_sheets, names_to_collect, page_count

    lexicon = chosen_lexicon(settings)
    names = names_to_collect(lexicon, script)
    if not can_shape() and not "".join(names).isascii():
        click.echo(
            "Warning: Indian letters will be ill joined. Install FriBiDi (Debian: libfribidi0)", err=True
        )
    numbers = range(first_writer, first_writer + writers)
    write_pdf(draw_sheets(names, numbers, f"Place names: {lexicon.region}"), DPI, pdf)
    click.echo(f"Wrote {pdf}. Names: {len(names)}. Writers: {writers}. Pages each: {page_count(names)}.")


@command.command()
@click.argument("scans", nargs=-1, required=True, type=click.Path(exists=True, path_type=Path))
@settings_options("region", "lexicon")
@click.option(
    "--out", required=True, type=click.Path(file_okay=False, path_type=Path), help="The set to add to."
)
def cut(scans: tuple[Path, ...], settings: Settings, out: Path) -> None:
    """Cut filled sheets into a labelled set. SCANS are image files, or folders of them."""
    from thapal.sheets.collection import Collection

    collection = Collection(out, chosen_lexicon(settings))
    files = [file for path in scans for file in _files(path, out)]
    if not files:
        raise click.UsageError(f"there are no scans in {', '.join(map(str, scans))}")
    words = faults = 0
    for file in files:
        for where, result in _harvests(file, collection):
            if isinstance(result, ThapalError):
                click.echo(f"{where}: not cut: {result}", err=True)
                faults += 1
            else:
                _report(where, result)
                words, faults = words + result.cut, faults + bool(result.unlisted)
    click.echo(
        f"Words cut into {out}: {words}." + (f" Sheets that need attention: {faults}." if faults else "")
    )
    if faults:
        raise SystemExit(EXIT_SOME_LEFT)


def _files(path: Path, out: Path) -> list[Path]:
    if not path.is_dir():
        return [path]
    found = (file for file in sorted(path.iterdir()) if file.is_file() and not file.name.startswith("."))
    return [file for file in found if file != out / "labels.tsv"]


def _harvests(file: Path, collection: "Collection") -> Iterator[tuple[str, "Harvest | ThapalError"]]:
    """One bad sheet does not stop the rest. The blank backs of a two-sided scan are passed over."""
    from thapal.image.decode.blank import is_blank
    from thapal.sheets.scans import pages_in

    try:
        for number, page in enumerate(pages_in(file), 1):
            where = f"{file}, image {number}" if number > 1 else str(file)
            try:
                yield where, collection.add(page)
            except ThapalError as error:
                if is_blank(page):
                    click.echo(f"{where}: blank")
                else:
                    yield where, error
    except ThapalError as error:
        yield str(file), error


def _report(where: str, harvest: "Harvest") -> None:
    click.echo(
        f"{where}: writer {harvest.writer}, page {harvest.page}: {harvest.cut} cut, {harvest.empty} empty"
    )
    if harvest.unlisted:
        boxes = ", ".join(map(str, harvest.unlisted))
        click.echo(
            f"{where}: the lexicon lacks the names over boxes {boxes}. Give the one it was printed from",
            err=True,
        )
    if harvest.seen_before:
        click.echo(f"{where}: another scan of this page is already in the set; both are kept", err=True)
