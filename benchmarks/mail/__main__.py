"""Makes made-up sets, with no reading: `python -m benchmarks.mail hand --count 100`."""

from pathlib import Path

import click

from benchmarks.mail import sets
from benchmarks.real_words import data_option


@click.command(help=__doc__)
@data_option
@click.option(
    "--folder", default="build/mail", type=click.Path(file_okay=False, path_type=Path), show_default=True
)
@click.option("--count", type=click.IntRange(1), help="Of each set.  [default: as in the reported figures]")
@click.option("--development", is_flag=True, help="The sets whose failures may be studied.")
@click.argument("names", nargs=-1, type=click.Choice(list(sets.RECIPES)))
def main(names: tuple[str, ...], count: int | None, folder: Path, data: Path, development: bool) -> None:
    for name in names or sets.RECIPES:
        items = sets.cached(name, count, folder=folder, data=data, development=development)
        click.echo(f"{len(items)} samples in {items[0].path.parent}")


if __name__ == "__main__":
    main()
