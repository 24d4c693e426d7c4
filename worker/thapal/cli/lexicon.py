"""`thapal lexicon check`: what is wrong with a lexicon, and which of its names will give trouble."""

import json
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import click

if TYPE_CHECKING:
    from thapal.lexicon import Lexicon
    from thapal.lexicon.checking import Findings
    from thapal.lexicon.likeness import Written

SHOWN = 20  # of each kind of finding
SHOWN_ROUTES = 6  # of each name
EXIT_PROBLEMS = 1

Finding = TypeVar("Finding")


@click.group()
def command() -> None:
    """Check a lexicon file."""


@command.command()
@click.argument("source", metavar="FILE")
@click.option(
    "--all", "show_all", is_flag=True, help=f"List every finding, not the first {SHOWN} of each kind."
)
@click.option("--json", "as_json", is_flag=True, help="Print every finding as one JSON object.")
@click.option("--strict", is_flag=True, help="Exit with 1 if any line has a problem.")
def check(source: str, show_all: bool, as_json: bool, strict: bool) -> None:
    """Report the problems, homonyms and confusable names of FILE, or of a bundled region."""
    from thapal.lexicon import bundled_lexicon, bundled_regions, load_lexicon
    from thapal.lexicon.checking import check_lexicon

    is_region = source in bundled_regions() and not Path(source).is_file()
    lexicon = bundled_lexicon(source) if is_region else load_lexicon(source)
    findings = check_lexicon(lexicon)
    if as_json:
        click.echo(json.dumps(_as_dict(lexicon, findings), ensure_ascii=False))
    else:
        _print(source, lexicon, findings, None if show_all else SHOWN)
    if strict and findings.problems:
        raise SystemExit(EXIT_PROBLEMS)


def _print(source: str, lexicon: "Lexicon", findings: "Findings", limit: int | None) -> None:
    names = ", ".join(f"{count:,} {script.title()}" for script, count in findings.names.items())
    click.echo(f"{source} ({lexicon.version})")
    click.echo(f"Places: {len(lexicon.places):,}. Routes: {len(lexicon.route_keys):,}. Names: {names}.")
    _section(
        "Problems", "the rest still loads", findings.problems, limit, lambda p: f"line {p.line}: {p.message}"
    )
    _section("Homonyms", "ambiguous without a postcode hint", findings.homonyms, limit, _described)
    _section(
        "Confusable names",
        "one written unit apart, on different routes",
        findings.look_alikes,
        limit,
        lambda pair: "  ~  ".join(map(_described, pair)),
    )


def _section(
    title: str, meaning: str, found: Sequence[Finding], limit: int | None, describe: Callable[[Finding], str]
) -> None:
    click.secho(f"\n{title}: {len(found):,} ({meaning})" if found else f"\n{title}: none", bold=True)
    for finding in found[:limit]:
        click.echo(f"  {describe(finding)}")
    if limit and len(found) > limit:
        click.echo(f"  and {len(found) - limit:,} more; --all lists them")


def _described(name: "Written") -> str:
    first_on_route = {place.route: place for place in reversed(name.places)}
    routes = [
        f"{place.route}, line {place.line}"
        if place.district or place.route != name.text
        else f"line {place.line}"
        for place in sorted(first_on_route.values(), key=lambda place: place.line)
    ]
    more = f"; {len(routes) - SHOWN_ROUTES} more" if len(routes) > SHOWN_ROUTES else ""
    return f"{name.text} ({'; '.join(routes[:SHOWN_ROUTES])}{more})"


def _as_dict(lexicon: "Lexicon", findings: "Findings") -> dict[str, Any]:
    def written(name: "Written") -> dict[str, Any]:
        places = [{"line": p.line, "postcode": p.postcode, "route": p.route} for p in name.places]
        return {"name": name.text, "places": places}

    return {
        "lexicon": lexicon.version,
        "places": len(lexicon.places),
        "routes": len(lexicon.route_keys),
        "names": findings.names,
        "problems": [{"line": problem.line, "message": problem.message} for problem in findings.problems],
        "homonyms": [written(name) for name in findings.homonyms],
        "confusable": [[written(name) for name in pair] for pair in findings.look_alikes],
    }
