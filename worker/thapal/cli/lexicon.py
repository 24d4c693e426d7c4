"""`thapal lexicon check`: what is wrong with a lexicon or a sort plan, and what it would change."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from thapal.errors import LexiconError
from thapal.presentation.printable import printable

if TYPE_CHECKING:
    from thapal.lexicon import Lexicon, Plan
    from thapal.lexicon.check_report import ReportSection

SHOWN = 20  # of each kind of finding
SHOWN_AS_JSON = 20_000  # a whole country has half a million
EXIT_PROBLEMS = 1
_REGION_BY_CODE_LENGTH = {5: "lk"}  # for a plan that is checked alone; otherwise India


@click.group()
def command() -> None:
    """Check a lexicon file or a sort plan."""


@command.command()
@click.argument("source", metavar="[FILE]", required=False)
@click.option("--plan", "plan_file", metavar="FILE", help="Apply this sort plan, and check it too.")
@click.option("--against", metavar="FILE", help="Show what changes from this lexicon or region.")
@click.option("--against-plan", metavar="FILE", help="Show what changes from this sort plan.")
@click.option(
    "--all", "show_all", is_flag=True, help=f"List every finding, not the first {SHOWN} of each kind."
)
@click.option("--json", "as_json", is_flag=True, help="Print the findings as one JSON object.")
@click.option("--strict", is_flag=True, help="Exit with 1 if a line has a problem, or rows of a plan cross.")
def check(
    source: str | None,
    plan_file: str | None,
    against: str | None,
    against_plan: str | None,
    show_all: bool,
    as_json: bool,
    strict: bool,
) -> None:
    """Report the problems, homonyms and confusable names of FILE, or of a bundled region.

    Findings that touch most mail come first. A sort plan alone is checked against its country's directory.
    """
    from thapal.lexicon.changes import changes
    from thapal.lexicon.check_report import change_sections, lexicon_sections
    from thapal.lexicon.checking import check_lexicon
    from thapal.lexicon.plan_checking import check_plan

    if not source and not plan_file:
        raise click.UsageError("give a lexicon file, a bundled region or a --plan")
    base, plan = _opened(source, plan_file)
    base = base or _country_of(plan)
    lexicon = _planned(base, plan)
    findings, of_plan = check_lexicon(lexicon), check_plan(plan, lexicon) if plan else None
    sections = lexicon_sections(findings, of_plan, lexicon.source)
    facts: dict[str, Any] = {
        "lexicon": lexicon.version,
        "places": len(lexicon.places),
        "routes": len(lexicon.route_keys),
        "names": findings.names,
        "unread_columns": lexicon.unread_columns,
    }
    if of_plan:
        facts["plan"] = {"rows": of_plan.rows, "postcodes": lexicon.planned_postcodes}
    if against or against_plan:
        old_base, old_plan = _opened(against, against_plan)
        old = _planned(old_base or base, old_plan)
        facts["against"] = old.version
        sections += change_sections(changes(old, lexicon))
    if as_json:
        _print_json(facts, sections, None if show_all else SHOWN_AS_JSON)
    else:
        _print(str(source or plan_file), facts, sections, None if show_all else SHOWN)
    crossing = of_plan and any(overlap.is_crossing for overlap in of_plan.overlaps)
    if strict and (sections[0].found or crossing):
        raise SystemExit(EXIT_PROBLEMS)


def _opened(source: str | None, plan_file: str | None) -> "tuple[Lexicon | None, Plan | None]":
    """A file that was given as a lexicon may turn out to be a plan."""
    from thapal.lexicon import bundled_lexicon, bundled_regions, load_lexicon, load_plan
    from thapal.lexicon.plans import looks_like_a_plan

    plan = load_plan(plan_file) if plan_file else None
    if source is None:
        return None, plan
    if source in bundled_regions() and not Path(source).is_file():
        return bundled_lexicon(source), plan
    try:
        return load_lexicon(source), plan
    except LexiconError:
        if plan or not looks_like_a_plan(source):
            raise
    return None, load_plan(source)


def _country_of(plan: "Plan | None") -> "Lexicon":
    from thapal.lexicon import bundled_lexicon

    longest = max(len(rule.first) for rule in plan.rules) if plan else 0
    return bundled_lexicon(_REGION_BY_CODE_LENGTH.get(longest, "in"))


def _planned(lexicon: "Lexicon", plan: "Plan | None") -> "Lexicon":
    from thapal.lexicon import apply_plan

    return apply_plan(lexicon, plan) if plan else lexicon


def _print_json(facts: dict[str, Any], sections: "list[ReportSection[Any]]", limit: int | None) -> None:
    counts = {section.key: len(section.found) for section in sections}
    lists = {section.key: list(map(section.as_json, section.found[:limit])) for section in sections}
    click.echo(json.dumps({**facts, "counts": counts, **lists}, ensure_ascii=False))


def _print(
    source: str, facts: dict[str, Any], sections: "list[ReportSection[Any]]", limit: int | None
) -> None:
    names = ", ".join(f"{count:,} {script.title()}" for script, count in facts["names"].items())
    click.echo(
        f"{source} ({facts['lexicon']}{', against ' + facts['against'] if 'against' in facts else ''})"
    )
    click.echo(f"Places: {facts['places']:,}. Routes: {facts['routes']:,}. Names: {names}.")
    if plan := facts.get("plan"):
        click.echo(f"Rows in the plan: {plan['rows']:,}. Postcodes that it routes: {plan['postcodes']:,}.")
    if facts["unread_columns"]:
        click.echo(printable(f"Columns not read: {', '.join(facts['unread_columns'])}."))
    for section in sections:
        count = len(section.found)
        click.secho(
            f"\n{section.title}: " + (f"{count:,} ({section.meaning})" if count else "none"), bold=True
        )
        for finding in section.found[:limit]:
            click.echo(f"  {printable(section.as_text(finding))}")
        if limit and count > limit:
            click.echo(f"  and {count - limit:,} more; --all lists them")
