import atexit
import gc
from pathlib import Path

import click

from thapal.cli.options import layout_option, make_reader, postcode_option, recognition_options
from thapal.cli.verdicts import json_option, print_verdict
from thapal.garbage import seldom_collected
from thapal.settings import Settings

_PROBLEMS_SHOWN = 5
_COMPILING = "Compiling routines for this processor. This can take 15 seconds. Later runs reuse them."


@click.command()
@click.argument(
    "images", metavar="IMAGE...", nargs=-1, required=True, type=click.Path(exists=True, dir_okay=False)
)
@recognition_options
@layout_option
@postcode_option
@json_option
@seldom_collected()
def command(
    images: tuple[str, ...], settings: Settings, layout: str, postcode: str | None, as_json: bool
) -> None:
    """Read image files, with no broker. A rejection is a result, not an error."""
    from thapal.compiled import watching  # `--help` must not wait for numba
    from thapal.image.sources import file_bytes

    atexit.register(gc.freeze)  # or Python spends a tenth of the run on taking numba apart
    reader = make_reader(settings)
    for problem in reader.problems[:_PROBLEMS_SHOWN]:
        click.echo(f"Warning: {problem}", err=True)
    if (more := len(reader.problems) - _PROBLEMS_SHOWN) > 0:
        click.echo(f"Warning: `thapal lexicon check` lists {more} more", err=True)
    width = max(map(len, images))
    with watching(lambda: click.echo(_COMPILING, err=True)) as watch:
        for number, image in enumerate(images):
            content, before = file_bytes(Path(image)), watch.kernels
            verdict = reader.read(content, postcode=postcode, layout=layout)
            if not number or watch.kernels > before:  # or its elapsed_ms would be the time to load
                verdict = reader.read(content, postcode=postcode, layout=layout)
            print_verdict(verdict.to_dict(image), as_json, width)
