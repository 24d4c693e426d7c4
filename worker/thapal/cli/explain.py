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
    from thapal.engines import DEFAULT_ENGINE
    from thapal.explanation.explain import explain
    from thapal.recognition.recogniser import recognisers_for

    reader = make_reader(settings)
    verdict = reader.read(image, postcode=postcode, layout=layout)
    recognisers = recognisers_for(reader.lexicon, settings.engine or DEFAULT_ENGINE, settings.model)
    picture = explain(image.read_bytes(), verdict, recognisers, layout)
    output = output or Path(f"{image.stem}-explained.png")
    try:
        picture.save(output)
    except (OSError, ValueError) as error:
        raise DataError(f"cannot write {output}: {error}") from error
    click.echo(
        f"{verdict.status}: {verdict.place.route if verdict.place else verdict.detail}\nWrote {output}"
    )
