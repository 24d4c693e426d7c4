import click

from thapal.cli.options import layout_option, make_reader, postcode_option, recognition_options
from thapal.cli.verdicts import json_option, print_verdict
from thapal.settings import Settings

_PROBLEMS_SHOWN = 5


@click.command()
@click.argument(
    "images", metavar="IMAGE...", nargs=-1, required=True, type=click.Path(exists=True, dir_okay=False)
)
@recognition_options
@layout_option
@postcode_option
@json_option
def command(
    images: tuple[str, ...], settings: Settings, layout: str, postcode: str | None, as_json: bool
) -> None:
    """Read image files, with no broker. A rejection is a result, not an error."""
    reader = make_reader(settings)
    for problem in reader.problems[:_PROBLEMS_SHOWN]:
        click.echo(f"Warning: {problem}", err=True)
    if (more := len(reader.problems) - _PROBLEMS_SHOWN) > 0:
        click.echo(f"Warning: `thapal lexicon check` lists {more} more", err=True)
    reader.warm_up()  # or the first verdict's elapsed_ms would be the time to load
    width = max(map(len, images))
    for image in images:
        print_verdict(reader.read(image, postcode=postcode, layout=layout).to_dict(image), as_json, width)
