"""`thapal evaluate`."""

import json
from pathlib import Path
from typing import TYPE_CHECKING

import click
from click.core import ParameterSource

from thapal.cli.options import chosen_lexicon, layout_option, recognition_options, with_plan
from thapal.errors import DataError
from thapal.settings import Settings

if TYPE_CHECKING:
    from thapal.evaluation.run import Evaluation
    from thapal.labelled import Sample
    from thapal.lexicon import Lexicon

JSON_VERSION = 1


@click.command()
@click.argument("data", type=click.Path(exists=True, path_type=Path))
@recognition_options
@layout_option
@click.option(
    "--where", metavar="COLUMN=VALUE", multiple=True, help="Only these samples; commas part values."
)
@click.option("--by", metavar="COLUMN", help="Summarise by a column of the labels, such as writer.")
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object in place of the tables.")
@click.option("--report", type=click.Path(dir_okay=False, path_type=Path), help="Also write an HTML page.")
def command(
    data: Path,
    settings: Settings,
    layout: str,
    where: tuple[str, ...],
    by: str | None,
    as_json: bool,
    report: Path | None,
) -> None:
    """Measure accuracy on DATA, a labelled folder or zip.

    A label is a name, a postcode or a route. With no region or lexicon, the names are those of
    DATA/lexicon.csv, or else the labels themselves.
    """
    from rich.console import Console
    from rich.progress import Progress

    from thapal.evaluation.report import write_report
    from thapal.evaluation.run import SIZE_STEPS, evaluate, is_read_by_size
    from thapal.labelled import open_labelled
    from thapal.presentation.report_page import new_plot
    from thapal.reader import Reader

    if report:
        new_plot("", "", "")
    samples = open_labelled(data, for_scoring=True)
    lexicon = _lexicon(settings, data, samples)
    samples = _chosen(samples, where)

    def reader(places: "Lexicon") -> Reader:
        return Reader(
            lexicon=places,
            engine=settings.engine,
            models=settings.model,
            max_error_rate=settings.max_error_rate,
        )

    is_given = click.get_current_context().get_parameter_source("layout") is not ParameterSource.DEFAULT
    whole = reader(lexicon)
    for problem in whole.problems:
        click.echo(f"Warning: {problem}", err=True)
    console = Console(stderr=True)
    with Progress(console=console, transient=True, disable=not console.is_terminal) as progress:
        readings = len(samples) * (SIZE_STEPS if is_read_by_size(samples, lexicon) else 1)
        task = progress.add_task("Reading", total=readings)
        evaluation = evaluate(
            samples,
            lexicon,
            lambda part: whole if part is lexicon else reader(part),
            layout=layout if is_given else None,
            by=by,
            advance=lambda: progress.advance(task),
        )
    if as_json:
        tables = {table.key: table.to_list() for table in evaluation.tables}
        click.echo(
            json.dumps({"schema": JSON_VERSION, "title": evaluation.title, **tables}, ensure_ascii=False)
        )
    else:
        _print(evaluation)
    if report:
        write_report(evaluation, report)


def _lexicon(settings: Settings, data: Path, samples: "list[Sample]") -> "Lexicon":
    from thapal.alphabets import has_letters
    from thapal.lexicon import lexicon_of, load_lexicon

    if settings.region or settings.lexicon:
        return chosen_lexicon(settings)
    if (data / "lexicon.csv").is_file():
        return with_plan(load_lexicon(data / "lexicon.csv"), settings)
    if not all(has_letters(sample.text) for sample in samples if sample.truth.postcode or sample.truth.route):
        raise DataError(
            "the labels give postcodes or routes, so say whose they are with --region or --lexicon"
        )
    return with_plan(lexicon_of(dict.fromkeys(sample.text for sample in samples), "labels"), settings)


def _chosen(samples: "list[Sample]", conditions: tuple[str, ...]) -> "list[Sample]":
    from thapal.evaluation.run import column_of

    for condition in conditions:
        column, equals, values = condition.partition("=")
        if not equals:
            raise click.BadParameter(f"{condition!r} should be like kind=regular", param_hint="--where")
        samples = [sample for sample in samples if column_of(sample, column) in values.split(",")]
        if not samples:
            raise DataError(f"no sample is left with {condition}")
    return samples


def _print(evaluation: "Evaluation") -> None:
    from rich.console import Console

    from thapal.cli.grids import grid

    console = Console(markup=False, highlight=False, emoji=False)
    console.width = max(console.width, 100)  # a figure cut short is worse than a wrapped line
    console.print(f"{evaluation.title}\nFigures in brackets are 95% intervals.")
    for table in evaluation.tables:
        if table.rows:
            console.print(f"\n{table.title}", style="bold")
            console.print(grid(table.headings, table.cells))
