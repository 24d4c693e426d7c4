"""`thapal explain`."""

from pathlib import Path

import click

from thapal.cli.options import layout_option, make_reader, postcode_option, recognition_options
from thapal.errors import DataError
from thapal.settings import Settings


@click.command()
@click.argument("image", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@recognition_options
@layout_option
@postcode_option
@click.option(
    "-o",
    "--output",
    type=click.Path(dir_okay=False, path_type=Path),
    help="[default: IMAGE-explained.png, here]",
)
def command(image: Path, settings: Settings, layout: str, postcode: str | None, output: Path | None) -> None:
    """Draw each stage of reading IMAGE: ink, slant, cuts, the winning segmentation and the candidates."""
    from thapal.explanation.explain import explain
    from thapal.recognition.trace import Trace

    output = output or Path(f"{image.stem}-explained.png")
    if output.exists() and output.samefile(image):
        raise DataError(f"{output} is the scan itself. Give the picture another name with --output")
    pipeline, trace = make_reader(settings).pipeline, Trace()
    verdict = pipeline.read(image, layout, postcode, trace)
    picture = explain(trace, verdict)
    try:
        picture.save(output)
    except (OSError, ValueError) as error:
        raise DataError(f"cannot write {output}: {error}") from error
    click.echo(
        f"{verdict.status}: {verdict.place.route if verdict.place else verdict.detail}\nWrote {output}"
    )
