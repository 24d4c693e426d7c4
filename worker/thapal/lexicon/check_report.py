"""The findings of a check, in sections that can be printed as text or as JSON."""

from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from typing import Any, Generic, TypeVar

from thapal.lexicon.changes import Change, Changes, Spot
from thapal.lexicon.checking import Findings
from thapal.lexicon.likeness import WrittenName
from thapal.lexicon.places import Place, Problem
from thapal.lexicon.plan_checking import DividedCity, Gap, Overlap, PlanFindings
from thapal.lexicon.plans import Rule

_NAMED = 6  # routes or places, on one line
_LEAST_SHOWN = 0.0001  # of the mail

Finding = TypeVar("Finding")


@dataclass(frozen=True)
class ReportSection(Generic[Finding]):
    key: str  # in the JSON
    title: str
    meaning: str
    found: Sequence[Finding]
    as_text: Callable[[Finding], str]
    as_json: Callable[[Finding], Any]


def lexicon_sections(findings: Findings, plan: PlanFindings | None, source: str) -> list[ReportSection[Any]]:
    def problem_text(problem: Problem) -> str:
        return f"line {problem.line}: {problem.message}" if problem.source == source else str(problem)

    def problem_json(problem: Problem) -> dict[str, Any]:
        elsewhere = {} if problem.source == source else {"file": problem.source}
        return {"line": problem.line, "message": problem.message, **elsewhere}

    problems = [*(plan.problems if plan else ()), *findings.problems]
    return [
        ReportSection("problems", "Problems", "the rest still loads", problems, problem_text, problem_json),
        *(_plan_sections(plan) if plan else ()),
        ReportSection(
            "homonyms",
            "Homonyms",
            "ambiguous without a postcode",
            findings.homonyms,
            lambda name: _name_text(name) + _mail(name.mail),
            _name_json,
        ),
        ReportSection(
            "confusable",
            "Confusable names",
            "one written unit apart, on different routes",
            findings.look_alikes,
            lambda pair: "  ~  ".join(map(_name_text, pair)) + _mail(pair[0].mail + pair[1].mail),
            lambda pair: list(map(_name_json, pair)),
        ),
    ]


def change_sections(found: Changes) -> list[ReportSection[Any]]:
    def move_json(move: Change) -> dict[str, Any]:
        places = [spot._asdict() for spot in move.places]
        return {"before": move.before, "after": move.after, "mail": move.mail, "places": places}

    return [
        ReportSection("routes_added", "Routes added", "each needs a bin", found.routes_added, str, str),
        ReportSection(
            "routes_removed", "Routes removed", "their bins get no mail", found.routes_removed, str, str
        ),
        ReportSection(
            "places_added", "Places added", "newly listed", found.places_added, _spot, Spot._asdict
        ),
        ReportSection(
            "places_removed", "Places removed", "not listed", found.places_removed, _spot, Spot._asdict
        ),
        ReportSection("moves", "Moves", "places that change route", found.moves, _move_text, move_json),
    ]


def _plan_sections(plan: PlanFindings) -> list[ReportSection[Any]]:
    def divided_json(city: DividedCity) -> dict[str, Any]:
        return {"name": city.place.name, "route": city.place.route, "routes": city.routes, "mail": city.mail}

    return [
        ReportSection(
            "gaps", "Gaps", "no row covers them, so they keep their routes", plan.gaps, _gap_text, asdict
        ),
        ReportSection("overlaps", "Overlaps", "the narrower row wins", plan.overlaps, _overlap_text, asdict),
        ReportSection(
            "divided", "Divided towns", "send whole addresses", plan.divided, _divided_text, divided_json
        ),
    ]


def _name_text(name: WrittenName) -> str:
    first_on_route = {place.route: place for place in reversed(name.places)}
    routes = [
        _where(place, name) for place in sorted(first_on_route.values(), key=lambda p: (p.line, p.route))
    ]
    return f"{name.text} ({_some(routes, '; ')})"


def _where(place: Place, name: WrittenName) -> str:
    source = f"line {place.line}" if place.line else str(place.postcode)
    return f"{place.route}, {source}" if place.district or place.route != name.text else source


def _name_json(name: WrittenName) -> dict[str, Any]:
    places = [{"line": p.line, "postcode": p.postcode, "route": p.route} for p in name.places]
    return {"name": name.text, "places": places, "mail": name.mail}


def _gap_text(gap: Gap) -> str:
    codes = gap.first if gap.postcodes == 1 else f"{gap.first}-{gap.last} ({gap.postcodes:,} postcodes)"
    hole = ", beside codes that the plan covers" if gap.is_hole else ""
    return f"{codes}{hole} -> {_some(gap.routes) or 'no route'}{_mail(gap.mail)}"


def _overlap_text(overlap: Overlap) -> str:
    def row(rule: Rule) -> str:
        return f"{rule} ({rule.route}, line {rule.line})"

    how = "crosses one end of" if overlap.is_crossing else "lies within"
    return f"{row(overlap.winner)} {how} {row(overlap.loser)}{_mail(overlap.mail)}"


def _divided_text(city: DividedCity) -> str:
    place = city.place
    return f"{place.name} is on {city.routes} routes; its name alone goes to {place.route}{_mail(city.mail)}"


def _move_text(move: Change) -> str:
    routes = f"{move.before or 'no route'} -> {move.after or 'no route'}"
    return f"{routes}: {_some(list(map(_spot, move.places)))}{_mail(move.mail)}"


def _spot(spot: Spot) -> str:
    return " ".join(filter(None, spot))


def _some(texts: Sequence[str], between: str = ", ") -> str:
    more = [f"{len(texts) - _NAMED:,} more"] if len(texts) > _NAMED else []
    return between.join([*texts[:_NAMED], *more])


def _mail(share: float) -> str:
    return f"  [{min(share, 1):.2%} of mail]" if share >= _LEAST_SHOWN else ""
